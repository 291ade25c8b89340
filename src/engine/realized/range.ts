import { tradesNearlyAllDay, type Calendar } from '../market/calendar.js';
import type { MinuteTable } from '../market/minute-table.js';
import { logReturn } from './continuity.js';
import { isUnknown, type Day, type DayTable } from './day.js';
import type { SessionRows } from './grid.js';
import { stageOf } from './row-stage.js';
import { ASSUMED_DEVIATION, UsualVariance } from './quality/usual-moves.js';

/** Sets the high and the low from the day's open and its stored in-session prices, which `factor` adjusts. */
export function measureRange(
  day: Day,
  { firstTime, firstPrice, lastPrice }: MinuteTable,
  sessions: readonly SessionRows[],
  factor: number,
): void {
  let [high, low] = [0, Infinity];
  for (const { open, start, end } of sessions) {
    for (let row = start; row < end; row++) {
      const last = lastPrice[row];
      const first = firstTime[row] >= open ? firstPrice[row] : last;
      high = Math.max(high, first, last);
      low = Math.min(low, first, last);
    }
  }
  day.high = Math.max(day.open, high * factor);
  day.low = Math.min(day.open, low * factor);
}

/**
 * ½ log²(high/low) − (2 log 2 − 1) log²(close/open): the variance of the log return from the open to the close,
 * without the night (Garman and Klass 1980, their practical estimator).
 */
export function garmanKlass(open: number, high: number, low: number, close: number): number {
  return 0.5 * logReturn(low, high) ** 2 - (2 * Math.LN2 - 1) * logReturn(open, close) ** 2;
}

/** Prices that are this close, as a ratio, differ only by the rounding of an adjusted close. */
const ROUNDING = 1e-5;
/** A high or low is a stray print if it lies this many daily standard deviations, plus the day's move, beyond both closes. */
const STRAY_DEVIATIONS = 6;

function isSamePrice(first: number, second: number): boolean {
  return Math.abs(first / second - 1) < ROUNDING;
}

/** Whether the range holds the open and the close, and reaches beyond them. One that does not was made from them. */
function isWholeBar({ open, high, low, close }: DayTable, row: number): boolean {
  const above = high[row] / Math.max(open[row], close[row]) - 1;
  const below = Math.min(open[row], close[row]) / low[row] - 1;
  return low[row] > 0 && Math.min(above, below) > -ROUNDING && Math.max(above, below) > ROUNDING;
}

/** An open that equals a close is common by chance, so it is doubted only on the second day running. */
function hasCopiedOpen({ open, close }: DayTable, row: number, calendar: Calendar): boolean {
  const repeats = (lag: number): boolean =>
    row > lag && isSamePrice(open[row], close[row - lag]) && isSamePrice(open[row - 1], close[row - 1 - lag]);
  return repeats(0) || (!tradesNearlyAllDay(calendar) && repeats(1));
}

function hasStrayPrint(days: DayTable, row: number, deviation: number): boolean {
  const close = days.close[row];
  const start = Number.isNaN(days.overnightReturn[row])
    ? days.open[row]
    : days.close[row - 1] || days.open[row];
  const beyond = Math.max(days.high[row] / Math.max(start, close), Math.min(start, close) / days.low[row]);
  return Math.log(beyond) > STRAY_DEVIATIONS * deviation + Math.abs(logReturn(start, close));
}

/** Gives `rangeVariance` to the rows that have no `rv` and a range that can be trusted, judged by earlier rows alone. */
export function completeRangeVariance(days: DayTable, calendar: Calendar): void {
  const { open, high, low, close, rangeVariance } = days;
  if (isUnknown(high)) return;
  const usual = new UsualVariance();
  for (let row = 0; row < days.length; row++) {
    if (
      Number.isNaN(days.rv[row]) &&
      Number.isNaN(rangeVariance[row]) &&
      stageOf(days.date[row], days.sentTime[row], calendar) === 'complete' &&
      isWholeBar(days, row) &&
      !hasCopiedOpen(days, row, calendar) &&
      !hasStrayPrint(days, row, usual.deviation || ASSUMED_DEVIATION)
    ) {
      rangeVariance[row] = garmanKlass(open[row], high[row], low[row], close[row]);
    }
    usual.add(rangeVariance[row] + (days.overnightReturn[row] || 0) ** 2 || days.return[row] ** 2);
  }
}
