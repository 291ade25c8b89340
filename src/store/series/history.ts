import { createCalendar } from '../../engine/market/calendars/create.js';
import type { EpochDay } from '../../engine/market/dates.js';
import type { SeriesOptions } from '../../engine/market/series-options.js';
import { completeDailyRows } from '../../engine/realized/daily-rows.js';
import {
  concatDays,
  isThin,
  MINIMUM_COVERAGE,
  pickDays,
  sliceDays,
  type DayTable,
} from '../../engine/realized/day.js';
import type { History, SeriesRules } from '../../engine/realized/history.js';
import { withCrashesAcrossHoles } from '../../engine/realized/holes.js';
import { decodeDays } from '../codec/days.js';
import { decodeIntradayReturns } from '../codec/intraday-returns.js';
import type { ChunkSelection, Store } from '../store.js';
import { backfill, lackingMeasures } from './backfill.js';
import { rowFrom } from './day-edits.js';
import { PriceCache } from './price-cache.js';
import { firstOpenDate, unknownSeries, type SeriesRecord } from './record.js';

/** A series as of one instant: all of its days, open and thin ones included. */
export interface StoredSeries extends SeriesRules {
  record: SeriesRecord;
  days: DayTable;
  /** The daily rows as they were sent, those that are no days included. */
  rows: DayTable;
  intradayReturns?: Map<EpochDay, Float64Array>;
}

export function rulesOf(options: SeriesOptions): SeriesRules {
  return { options, calendar: createCalendar(options) };
}

/** The date from which a series' days come from its prices. */
export function firstPricedDate(measured: DayTable): EpochDay {
  const row = measured.coverage.findIndex((coverage) => coverage >= MINIMUM_COVERAGE);
  return row < 0 ? Infinity : measured.date[row];
}

/**
 * Ready-made rows serve as the history before the first full day of prices. Those that fill gaps after it
 * are among the `measured` days already, since the next day's measures start from their close.
 */
export function combineDays(measured: DayTable, rows: DayTable, rules: SeriesRules): DayTable {
  const used = rowFrom(rows, firstPricedDate(measured));
  if (used === 0) return measured;
  const early = completeDailyRows(sliceDays(rows, 0, used), rules);
  const late = sliceDays(measured, rowFrom(measured, (early.date.at(-1) ?? -Infinity) + 1), measured.length);
  return late.length > 0 ? concatDays([early, late]) : early;
}

export async function loadSeries(
  store: Store,
  symbol: string,
  withIntradayReturns = false,
): Promise<StoredSeries> {
  const selection: ChunkSelection = {
    days: 'all',
    dailyRows: 'all',
    ...(withIntradayReturns && { intradayReturns: 'all' }),
  };
  let snapshot = await store.read(symbol, selection);
  // Until a series is stored with the newest measures, they come from its prices, read at the same instant as its days.
  if (snapshot && lackingMeasures(snapshot.record).length > 0)
    snapshot = await store.read(symbol, { ...selection, prices: 'all' });
  if (!snapshot) throw unknownSeries(symbol);
  const { record, chunks } = snapshot;
  const rules = rulesOf(record.options);
  const lacking = lackingMeasures(record);
  const rows = decodeDays(chunks.dailyRows);
  let measured = decodeDays(chunks.days);
  if (lacking.length > 0)
    measured = await backfill(measured, rows, lacking, new PriceCache(store, symbol, chunks.prices), rules);
  return {
    ...rules,
    record,
    rows,
    days: combineDays(measured, rows, rules),
    ...(withIntradayReturns && { intradayReturns: decodeIntradayReturns(chunks.intradayReturns.values()) }),
  };
}

/** All days but those that are still open. */
export function closedDays({ record, days }: Pick<StoredSeries, 'record' | 'days'>, now: number): DayTable {
  return sliceDays(days, 0, rowFrom(days, firstOpenDate(record.holdings, now)));
}

/** The final days up to `through`, a date that the caller knows to be closed. */
export function historyThrough(
  { days, options, calendar, intradayReturns }: StoredSeries,
  through: EpochDay,
): History {
  const rows: number[] = [];
  for (let row = 0, end = rowFrom(days, through + 1); row < end; row++)
    if (!isThin(days.coverage[row])) rows.push(row);
  const priced = (row: number): Float64Array | undefined =>
    Number.isNaN(days.coverage[row]) ? undefined : intradayReturns?.get(days.date[row]);
  const final = rows.at(-1) === rows.length - 1 ? sliceDays(days, 0, rows.length) : pickDays(days, rows);
  return {
    days: withCrashesAcrossHoles(final, { options, calendar }),
    options,
    calendar,
    ...(intradayReturns && { intradayReturns: rows.map((row) => priced(row) ?? new Float64Array()) }),
  };
}
