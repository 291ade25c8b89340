import { MINUTE_MS } from './dates.js';

/** Bits of `MinuteTable.flags`. A bar's open is a price, but does not count toward coverage. */
export const FIRST_IS_BAR_OPEN = 1;
export const LAST_IS_BAR_OPEN = 2;

/**
 * The first and the last price of each minute that has one, in time order, as given (without adjustments).
 * Times are whole epoch milliseconds. A minute with one price has it as both. A bar's open stands one
 * millisecond after the bar's start, and its close one millisecond before its end.
 */
export interface MinuteTable {
  length: number;
  firstTime: Float64Array;
  firstPrice: Float64Array;
  lastTime: Float64Array;
  lastPrice: Float64Array;
  flags: Uint8Array;
}

/** The minute that holds an instant, counted from 1970. A minute includes its end, not its start. */
export function minuteOf(instant: number): number {
  return Math.ceil(instant / MINUTE_MS);
}

export function allocateMinutes(length: number): MinuteTable {
  const buffer = new ArrayBuffer(33 * length);
  return {
    length,
    firstTime: new Float64Array(buffer, 0, length),
    firstPrice: new Float64Array(buffer, 8 * length, length),
    lastTime: new Float64Array(buffer, 16 * length, length),
    lastPrice: new Float64Array(buffer, 24 * length, length),
    flags: new Uint8Array(buffer, 32 * length, length),
  };
}

/** Rows `start` to `end` (exclusive), sharing the table's memory. */
export function sliceMinutes(table: MinuteTable, start: number, end: number): MinuteTable {
  return {
    length: end - start,
    firstTime: table.firstTime.subarray(start, end),
    firstPrice: table.firstPrice.subarray(start, end),
    lastTime: table.lastTime.subarray(start, end),
    lastPrice: table.lastPrice.subarray(start, end),
    flags: table.flags.subarray(start, end),
  };
}

/** Joins tables that follow each other in time. */
export function concatMinutes(tables: readonly MinuteTable[]): MinuteTable {
  const joined = allocateMinutes(tables.reduce((total, table) => total + table.length, 0));
  let at = 0;
  for (const table of tables) {
    joined.firstTime.set(table.firstTime, at);
    joined.firstPrice.set(table.firstPrice, at);
    joined.lastTime.set(table.lastTime, at);
    joined.lastPrice.set(table.lastPrice, at);
    joined.flags.set(table.flags, at);
    at += table.length;
  }
  return joined;
}

/** The index of the first row whose last price is at or after the instant; `length` when there is none. */
export function firstRowFrom(table: MinuteTable, instant: number): number {
  let [low, high] = [0, table.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (table.lastTime[middle] < instant) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Each minute's earliest and latest price among both tables. At an equal time, `newer` replaces `older`. */
export function mergeMinutes(older: MinuteTable, newer: MinuteTable): MinuteTable {
  const merged = allocateMinutes(older.length + newer.length);
  let [i, j, row] = [0, 0, 0];
  for (; i < older.length || j < newer.length; row++) {
    const olderMinute = i < older.length ? minuteOf(older.lastTime[i]) : Infinity;
    const newerMinute = j < newer.length ? minuteOf(newer.lastTime[j]) : Infinity;
    const shared = olderMinute === newerMinute;
    const firstIsOlder = shared ? older.firstTime[i] < newer.firstTime[j] : olderMinute < newerMinute;
    const lastIsOlder = shared ? older.lastTime[i] > newer.lastTime[j] : olderMinute < newerMinute;
    const first = firstIsOlder ? older : newer;
    const firstRow = firstIsOlder ? i : j;
    const last = lastIsOlder ? older : newer;
    const lastRow = lastIsOlder ? i : j;
    merged.firstTime[row] = first.firstTime[firstRow];
    merged.firstPrice[row] = first.firstPrice[firstRow];
    merged.lastTime[row] = last.lastTime[lastRow];
    merged.lastPrice[row] = last.lastPrice[lastRow];
    merged.flags[row] =
      (first.flags[firstRow] & FIRST_IS_BAR_OPEN) | (last.flags[lastRow] & LAST_IS_BAR_OPEN);
    if (olderMinute <= newerMinute) i++;
    if (newerMinute <= olderMinute) j++;
  }
  return sliceMinutes(merged, 0, row);
}
