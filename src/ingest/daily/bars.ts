// What a series' opens, highs, lows and closes say of each other.
import { formatDate } from '../../engine/market/dates.js';
import type { Warning } from '../../engine/problem.js';
import type { DayTable } from '../../engine/realized/day.js';
import { count } from '../../engine/wording.js';

/** Vendors round the four prices apart, most of all after adjusting them. */
const ROUNDING = 2e-4;
const MOST_DATES = 5;

/**
 * Whether the column taken for the open is the close. An open lies by the close before it, while the other way round
 * two whole days lie between. Undefined where the rows are too few to tell.
 */
export function areOpensCloses({ open, close, length }: DayTable): boolean | undefined {
  let [asRead, swapped] = [0, 0];
  for (let row = 1; row < length; row++) {
    asRead += Math.min(0.1, Math.abs(Math.log(open[row] / close[row - 1]))) || 0;
    swapped += Math.min(0.1, Math.abs(Math.log(close[row] / open[row - 1]))) || 0;
  }
  const margin = 1 + 3 / Math.sqrt(length);
  if (length < 3 || Math.max(asRead, swapped) <= margin * Math.min(asRead, swapped)) return undefined;
  return swapped < asRead;
}

/** High and low must bracket open and close. `isOtherScale` says that only the closes lie outside, and most of them do. */
export function checkBrackets(days: DayTable): { warning: Warning; isOtherScale: boolean } | undefined {
  const { open, high, low, close } = days;
  const isOutside = (price: number, row: number): boolean =>
    price > high[row] * (1 + ROUNDING) || price < low[row] * (1 - ROUNDING);
  const rows: number[] = [];
  let badOpens = 0;
  for (let row = 0; row < days.length; row++) {
    const isBadOpen = isOutside(open[row], row) || isOutside(low[row], row);
    if (isBadOpen) badOpens++;
    if (isBadOpen || isOutside(close[row], row)) rows.push(row);
  }
  if (rows.length === 0) return undefined;
  const isOtherScale = rows.length >= Math.max(5, days.length / 3) && badOpens * 10 < rows.length;
  const last = rows[rows.length - 1];
  const shown = (price: number): string =>
    Number.isNaN(price) ? 'none' : String(Number(price.toPrecision(8)));
  const others = rows
    .slice(-MOST_DATES, -1)
    .map((row) => formatDate(days.date[row]))
    .reverse();
  const cause =
    `In ${count(rows.length, 'row')} the open or the close is not between the low and the high. ` +
    `${formatDate(days.date[last])} has open ${shown(open[last])}, high ${shown(high[last])}, low ${shown(low[last])} and close ${shown(close[last])}` +
    (others.length > 0 ? `; see also ${others.join(', ')}.` : '.');
  const detail = isOtherScale
    ? `${cause} The closes seem to be adjusted and the rest not, so only the closes were kept. Send the traded close too, and all four are adjusted.`
    : `${cause} Such a close counts as it is, and the day's range is not used. Correct those rows, or check that the header matches them.`;
  return {
    warning: { code: 'inconsistent_bars', detail, ...(rows.length > 1 && { count: rows.length }) },
    isOtherScale,
  };
}
