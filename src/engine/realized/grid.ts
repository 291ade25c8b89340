import type { Calendar, Session } from '../market/calendar.js';
import { MINUTE_MS, type EpochDay } from '../market/dates.js';
import {
  FIRST_IS_BAR_OPEN,
  firstRowFrom,
  LAST_IS_BAR_OPEN,
  type MinuteTable,
} from '../market/minute-table.js';
import type { SeriesOptions } from '../market/series-options.js';
import { logReturn } from './continuity.js';

/** The step of the intraday jump test. On 5-minute returns it flags twice as many days. */
export function jumpGridMinutes({ samplingMinutes }: SeriesOptions): number {
  return Math.max(15, samplingMinutes);
}

export function countSteps(sessions: readonly Session[], stepMinutes: number): number {
  return sessions.reduce(
    (steps, { open, close }) => steps + Math.ceil((close - open) / (stepMinutes * MINUTE_MS)),
    0,
  );
}

/** The start and end of a day's step `index`, counted from 0. A session's last step may be shorter. */
export function stepAt(
  sessions: readonly Session[],
  stepMinutes: number,
  index: number,
): { start: number; end: number } {
  let remaining = index;
  for (const session of sessions) {
    const start = session.open + remaining * stepMinutes * MINUTE_MS;
    if (start < session.close)
      return { start, end: Math.min(start + stepMinutes * MINUTE_MS, session.close) };
    remaining -= countSteps([session], stepMinutes);
  }
  throw new RangeError(`The day has no step ${index}`);
}

/** A session, with the rows of a minute table whose last price belongs to it: `start` to `end`, exclusive. */
export interface SessionRows extends Session {
  start: number;
  end: number;
}

export function findSessionRows(minutes: MinuteTable, date: EpochDay, calendar: Calendar): SessionRows[] {
  // A price on a boundary that two sessions share closes the earlier one.
  let taken = calendar.sessions(date - 1).at(-1)?.close ?? -Infinity;
  return calendar.sessions(date).map(({ open, close }) => {
    const start = firstRowFrom(minutes, Math.max(open, taken + 1));
    taken = close;
    return { open, close, start, end: firstRowFrom(minutes, close + 1) };
  });
}

export interface Grid {
  /** The day's last price at or before each step's end, as stored; NaN before its first. */
  prices: Float64Array;
  /** The number of steps that hold a price other than a bar's open. */
  covered: number;
}

/** Grid points are whole minutes, so each takes the last price of some minute. */
export function sampleGrid(
  minutes: MinuteTable,
  sessions: readonly SessionRows[],
  stepMinutes: number,
): Grid {
  const { firstTime, lastTime, lastPrice, flags } = minutes;
  const step = stepMinutes * MINUTE_MS;
  const prices = new Float64Array(countSteps(sessions, stepMinutes));
  let index = 0;
  let covered = 0;
  let priced = -1;
  for (const { open, close, start, end } of sessions) {
    let row = start;
    for (let from = open; from < close; from += step) {
      let holdsPrice = false;
      for (; row < end && lastTime[row] <= from + step; row++) {
        priced = row;
        holdsPrice ||=
          (flags[row] & LAST_IS_BAR_OPEN) === 0 ||
          ((flags[row] & FIRST_IS_BAR_OPEN) === 0 && firstTime[row] >= open);
      }
      if (holdsPrice) covered++;
      if (priced < 0) prices[index++] = NaN;
      else prices[index++] = lastPrice[priced];
    }
  }
  return { prices, covered };
}

/** The log returns from `open`, which is already adjusted, through the grid's prices times `factor`. */
export function gridReturns({ prices }: Grid, open: number, factor: number): Float64Array {
  const returns = new Float64Array(prices.length);
  let before = open;
  for (let index = 0; index < prices.length; index++) {
    if (Number.isNaN(prices[index])) continue;
    const price = prices[index] * factor;
    returns[index] = logReturn(before, price);
    before = price;
  }
  return returns;
}
