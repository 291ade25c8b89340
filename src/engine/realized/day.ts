import type { EpochDay } from '../market/dates.js';
import { MEASURE_FIELDS } from './measure-table.js';

export { MEASURE_FIELDS, type MeasureField } from './measure-table.js';

/** Stored with a day for the service's own use. */
export const INTERNAL_FIELDS = [
  'date', // an EpochDay
  'closeTime', // the instant at which the day's last session closes
  'sentTime', // the instant at which a daily row was sent, if that was before its day closed
  'fillsGap', // 1 for a daily row that was sent in place of a day that the prices lack
  // What the data-quality checks need from a day's prices. Times are instants, and moves are log returns.
  'firstPriceTime',
  'lastPriceTime',
  'openingGap', // from the previous close to the first price, on round-the-clock calendars too
  'closingMove', // into the last price, from the different one before it
  'spikeSize', // of the largest price that stood far from both its neighbours, if any did
  'spikeFrom',
  'spikeTo',
  'spikeOnGrid', // 1 when that price entered the measures, else 0
  'unchangedSteps', // the number of zero returns
  'frozenSteps', // their longest run
  'frozenFrom',
  'frozenTo',
] as const;

export const DAY_FIELDS = [...INTERNAL_FIELDS, ...MEASURE_FIELDS] as const;

export type DayField = (typeof DAY_FIELDS)[number];

/** One trading day. NaN marks a value that is unknown, which replies show as null. */
export type Day = Record<DayField, number>;

/** Days in date order, a column for each field. */
export type DayTable = { length: number } & Record<DayField, Float64Array>;

/** A day with less of its grid covered is thin: listed, but left out of models. */
export const MINIMUM_COVERAGE = 0.5;

/** Ready-made daily rows have no coverage, and are never thin. */
export function isThin(coverage: number): boolean {
  return coverage < MINIMUM_COVERAGE;
}

const BLANK_DAY = Object.fromEntries(DAY_FIELDS.map((field) => [field, NaN])) as Day;

export function blankDay(date: EpochDay): Day {
  return { ...BLANK_DAY, date };
}

/** Copied for each table, which is far faster than adding its fields one by one. Every refit makes several. */
const EMPTY_TABLE = {
  length: 0,
  ...Object.fromEntries(DAY_FIELDS.map((field) => [field, new Float64Array()])),
} as DayTable;

/** Builds a table from a function that gives each column. */
export function dayTable(length: number, column: (field: DayField) => Float64Array): DayTable {
  const table = { ...EMPTY_TABLE, length };
  for (const field of DAY_FIELDS) table[field] = column(field);
  return table;
}

/** A table of zeros. Its columns share one buffer, which costs far less to make and to collect than one each. */
export function allocateDays(length: number): DayTable {
  const buffer = new ArrayBuffer(8 * length * DAY_FIELDS.length);
  let column = 0;
  return dayTable(length, () => new Float64Array(buffer, 8 * length * column++, length));
}

export function tabulateDays(days: readonly Day[]): DayTable {
  const table = allocateDays(days.length);
  for (const field of DAY_FIELDS) {
    const values = table[field];
    for (let row = 0; row < days.length; row++) values[row] = days[row][field];
  }
  return table;
}

/** Joins tables that follow each other in time. */
export function concatDays(tables: readonly DayTable[]): DayTable {
  const joined = allocateDays(tables.reduce((total, table) => total + table.length, 0));
  let at = 0;
  for (const table of tables) {
    for (const field of DAY_FIELDS) joined[field].set(table[field], at);
    at += table.length;
  }
  return joined;
}

/** Whether a column has no value at all, as most have none in daily rows. */
export function isUnknown(column: Float64Array): boolean {
  for (let row = 0; row < column.length; row++) if (!Number.isNaN(column[row])) return false;
  return true;
}

export function copyDays(table: DayTable): DayTable {
  return concatDays([table]);
}

export function dayAt(table: DayTable, row: number): Day {
  const day = {} as Day;
  for (const field of DAY_FIELDS) day[field] = table[field][row];
  return day;
}

/** Rows `start` to `end` (exclusive), sharing the table's memory. */
export function sliceDays(table: DayTable, start: number, end: number): DayTable {
  return dayTable(end - start, (field) => table[field].subarray(start, end));
}

/** A copy of the given rows. */
export function pickDays(table: DayTable, rows: readonly number[]): DayTable {
  const picked = allocateDays(rows.length);
  for (const field of DAY_FIELDS) {
    const from = table[field];
    const values = picked[field];
    for (let at = 0; at < rows.length; at++) values[at] = from[rows[at]];
  }
  return picked;
}
