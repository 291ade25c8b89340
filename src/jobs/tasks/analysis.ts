import { formatDate, formatTime, type EpochDay } from '../../engine/market/dates.js';
import { jumpSizeDensities, type SizeDensities } from '../../engine/models/bivariate/size-densities.js';
import { firstAtLeast } from '../../engine/numerics/selection.js';
import { detectJumps } from '../../engine/realized/intraday-jumps.js';
import { periodicityProfile } from '../../engine/realized/periodicity-profile.js';
import {
  describeMeasures,
  describeSignedJumps,
  type MeasureStatistics,
} from '../../engine/realized/statistics.js';
import { daysBetween } from '../../store/series/day-edits.js';
import { historyThrough, loadSeries } from '../../store/series/history.js';
import type { TaskContext } from './index.js';

/** `to` is no later than the last final day. */
export interface DateRange {
  symbol: string;
  from: EpochDay;
  to: EpochDay;
}

export async function findJumps(
  { store }: TaskContext,
  { symbol, from, to, significance }: DateRange & { significance?: number },
): Promise<{ date: string; time: string; size: number; statistic: number; pValue: number }[]> {
  const history = historyThrough(await loadSeries(store, symbol, true), to);
  return detectJumps(history, 0, significance)
    .filter(({ row }) => history.days.date[row] >= from)
    .map(({ row, time, size, statistic, pValue }) => ({
      date: formatDate(history.days.date[row]),
      time: formatTime(time),
      size,
      statistic,
      pValue,
    }));
}

export async function describeSeries(
  { store }: TaskContext,
  {
    symbol,
    from,
    to,
    signedJumps = false,
    significance,
  }: DateRange & { signedJumps?: boolean; significance?: number },
): Promise<{ measures: MeasureStatistics[]; jumpSizeDensities?: SizeDensities | null }> {
  const history = historyThrough(await loadSeries(store, symbol, signedJumps), to);
  const measures = describeMeasures(daysBetween(history.days, from, to), history);
  if (!signedJumps) return { measures };
  const first = firstAtLeast(history.days.date, from);
  const daily = history.days.date.map((_, row) => (history.intradayReturns?.[row]?.length ? 0 : NaN));
  for (const { row, size } of detectJumps(history, first, significance)) daily[row] += size;
  const inRange = daily.subarray(first);
  return {
    measures: [...measures, ...describeSignedJumps(inRange)],
    jumpSizeDensities: jumpSizeDensities([...inRange.filter((jump) => Math.abs(jump) > 0)]),
  };
}

export async function findPeriodicity(
  { store }: TaskContext,
  { symbol, from, to }: DateRange,
): Promise<ReturnType<typeof periodicityProfile>> {
  const history = historyThrough(await loadSeries(store, symbol, true), to);
  return periodicityProfile(history, firstAtLeast(history.days.date, from));
}
