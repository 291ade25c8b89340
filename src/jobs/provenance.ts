// What a fit or a backtest was made from, so that it can say when those days have changed.
import type { EpochDay } from '../engine/market/dates.js';
import type { Warning } from '../engine/problem.js';
import type { DayTable } from '../engine/realized/day.js';
import { daysBetween } from '../store/series/day-edits.js';
import { historyThrough, loadSeries, type StoredSeries } from '../store/series/history.js';
import { historyVersion, type SeriesRecord } from '../store/series/record.js';
import type { Store } from '../store/store.js';
import { digest } from './digest.js';

export interface Provenance {
  dataVersion: number;
  from: EpochDay;
  through: EpochDay;
  /** A digest of the final days between those dates. */
  days: string;
}

/** No price level is among them, and they are taken in single precision, so an adjustment of a later date changes none. */
const FIELDS = ['date', 'return', 'overnightReturn', 'rv', 'bv', 'jump', 'rangeVariance'] as const;

export function digestOfDays(final: DayTable, from: EpochDay, through: EpochDay): string {
  const days = daysBetween(final, from, through);
  const values = new Float32Array(FIELDS.length * days.length);
  FIELDS.forEach((field, column) => {
    for (let row = 0; row < days.length; row++) values[column * days.length + row] = days[field][row] || 0;
  });
  return digest(new Uint8Array(values.buffer));
}

export function provenanceOf(
  { dataVersion }: SeriesRecord,
  final: DayTable,
  from: EpochDay,
  through: EpochDay,
): Provenance {
  return { dataVersion, from, through, days: digestOfDays(final, from, through) };
}

export function haveDaysChanged(series: StoredSeries, { from, through, days }: Provenance): boolean {
  return digestOfDays(historyThrough(series, through).days, from, through) !== days;
}

/** Both are absent from what an earlier release stored. */
export interface DataStanding {
  dataVersion?: number;
  dataChanged?: boolean;
}

/** Gives the function that judges a series' fits and backtests. It reads the days once at most, and only if versions do not settle it. */
export function dataStandings(
  store: Store,
  record: SeriesRecord,
): (made?: Provenance) => Promise<DataStanding> {
  let series: Promise<StoredSeries> | undefined;
  return async (made) => {
    if (!made) return {};
    const dataChanged =
      historyVersion(record, made.through) > made.dataVersion &&
      haveDaysChanged(await (series ??= loadSeries(store, record.symbol)), made);
    return { dataVersion: made.dataVersion, dataChanged };
  };
}

export function changedDataWarnings({ dataChanged }: DataStanding, what: 'fit' | 'backtest'): Warning[] {
  const detail = `Days that this ${what} was made from have been changed since. It still shows what they gave then: request it again for today's data.`;
  return dataChanged ? [{ code: 'data_changed', detail }] : [];
}
