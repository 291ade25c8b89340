import { formatDate, formatTime, type EpochDay } from '../../engine/market/dates.js';
import { detectJumps } from '../../engine/realized/intraday-jumps.js';
import { describeMeasures } from '../../engine/realized/statistics.js';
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
  { symbol, from, to }: DateRange,
): Promise<{ date: string; time: string; size: number; statistic: number; pValue: number }[]> {
  const history = historyThrough(await loadSeries(store, symbol, true), to);
  return detectJumps(history)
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
  { symbol, from, to }: DateRange,
): Promise<ReturnType<typeof describeMeasures>> {
  const history = historyThrough(await loadSeries(store, symbol), to);
  return describeMeasures(daysBetween(history.days, from, to), history);
}
