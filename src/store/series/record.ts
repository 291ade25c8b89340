import { randomBytes } from 'node:crypto';
import type { EpochDay } from '../../engine/market/dates.js';
import type { SeriesOptions } from '../../engine/market/series-options.js';
import { Problem } from '../../engine/problem.js';
import { MEASURES_VERSION } from '../../engine/realized/measure-table.js';
import type { Reviews } from '../../engine/realized/quality/review.js';
import { advise } from '../../engine/remedy.js';
import { quote } from '../../engine/wording.js';
import type { FileMemory, ReadOptions } from '../../ingest/contract.js';
import type { LoggedChange } from './changes/change-log.js';

/** What a series holds, in a form that the clock cannot outdate: it can close only one more day. */
export interface Holdings {
  /** Instants of the first and the last stored price. */
  earliestTime?: number;
  latestTime?: number;
  firstDate?: EpochDay;
  /** Among the days that a later price has closed, and ready-made rows. */
  finalDays: number;
  thinDays: number;
  lastFinalDate?: EpochDay;
  /** The first day that had not closed at the last change. The clock closes it, unless it is an `unfinished` daily row. */
  unclosed?: { date: EpochDay; closeTime: number; thin: boolean; unfinished?: boolean };
  /** The days after that one, whose prices lay in the future. They stay open until a later change finds them closed. */
  futureDays?: number;
}

/** The days from `date` on last changed at `dataVersion`. */
export interface Change {
  date: EpochDay;
  dataVersion: number;
}

/** All of a series but its bulk data. It is read on every request, so it stays small. */
export interface SeriesRecord extends Reviews {
  id: string;
  symbol: string;
  dataVersion: number;
  options: SeriesOptions;
  readOptions: ReadOptions;
  /** The length of the bars last posted. */
  barMinutes?: number;
  /** How its last files of prices and of daily rows were read. */
  lastFiles?: { prices?: FileMemory; daily?: FileMemory };
  /** The version of the table of measures that the stored days follow; 1 if absent. */
  measuresVersion?: number;
  holdings: Holdings;
  /** Ascending in date and version. */
  changes: Change[];
  /** The latest entry of its change log, while a feed's batches may extend that. */
  feedChange?: LoggedChange;
}

/** These two lie before and after every date, and are finite so that they survive JSON. */
export const EARLIEST_DATE: EpochDay = -1e9;
export const LATEST_DATE: EpochDay = 1e9;
const MOST_CHANGES = 8;

export function newRecord(symbol: string, options: SeriesOptions): SeriesRecord {
  return {
    id: randomBytes(9).toString('base64url'),
    symbol,
    dataVersion: 0,
    options,
    readOptions: {},
    measuresVersion: MEASURES_VERSION,
    holdings: { finalDays: 0, thinDays: 0 },
    changes: [{ date: EARLIEST_DATE, dataVersion: 0 }],
  };
}

/** Names one state of one life of a series. */
export function revisionOf(record: SeriesRecord): string {
  return `${record.id}.${record.dataVersion}`;
}

/**
 * A version that changes whenever a day up to `date` does. Results are keyed by it, so that prices which
 * stream into today leave yesterday's forecast in the cache.
 */
export function historyVersion(record: SeriesRecord, date: EpochDay): number {
  return record.changes.findLast((change) => change.date <= date)?.dataVersion ?? record.dataVersion;
}

/** Folding the two oldest entries into one costs old dates a recomputation, and never serves a stale result. */
export function withChange(changes: readonly Change[], change: Change): Change[] {
  const kept = [...changes.filter(({ date }) => date < change.date), change];
  return kept.length > MOST_CHANGES ? [{ ...kept[1], date: EARLIEST_DATE }, ...kept.slice(2)] : kept;
}

export interface DayCounts {
  final: number;
  thin: number;
  open: number;
}

/** The instant at which the clock closes the series' unclosed day; infinite if it never does. */
export function closingTime({ unclosed }: Holdings): number {
  return unclosed && !unclosed.unfinished ? unclosed.closeTime : Infinity;
}

/** The days from this date on are open; infinite when none is. */
export function firstOpenDate(holdings: Holdings, now: number): EpochDay {
  const { unclosed, futureDays } = holdings;
  if (unclosed && now < closingTime(holdings)) return unclosed.date;
  return unclosed && futureDays ? unclosed.date + 1 : Infinity;
}

export function countDays(holdings: Holdings, now: number): DayCounts {
  const { finalDays, thinDays, unclosed, futureDays = 0 } = holdings;
  const counts = { final: finalDays, thin: thinDays, open: futureDays };
  if (unclosed) counts[now < closingTime(holdings) ? 'open' : unclosed.thin ? 'thin' : 'final']++;
  return counts;
}

export function lastFinalDate(holdings: Holdings, now: number): EpochDay | undefined {
  const { unclosed } = holdings;
  return unclosed && !unclosed.thin && now >= closingTime(holdings) ? unclosed.date : holdings.lastFinalDate;
}

export function unknownSeries(symbol: string): Problem {
  return new Problem(
    'not-found',
    'series_not_found',
    advise`There is no series ${quote(symbol)}. ${{ action: 'create-series' }}.`,
  );
}
