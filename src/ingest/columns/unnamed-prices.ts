import { median } from '../../engine/numerics/selection.js';
import { NumberReader } from '../cells/numbers.js';
import type { Column } from './sample.js';

/** A column's values, roughly: the decimal mark is settled only once the prices have been found. */
export function numbersOf({ cells }: Column): number[] {
  const reader = new NumberReader(undefined, cells, () => [], ';');
  return cells.map((cell) => reader.read(cell));
}

function holdsInMostRows(rows: number, test: (row: number) => boolean): boolean {
  let failures = 0;
  for (let row = 0; row < rows; row++) if (!test(row)) failures++;
  return failures <= (rows < 3 ? 0 : Math.max(1, rows / 5));
}

/** The places of open, high, low and close among four columns: the usual order first. */
const BAR_ORDERS = [
  [0, 1, 2, 3],
  [2, 1, 0, 3],
  [0, 2, 3, 1],
  [0, 2, 1, 3],
  [2, 0, 1, 3],
  [0, 3, 2, 1],
  [1, 0, 2, 3],
  [1, 2, 0, 3],
  [0, 1, 3, 2],
  [0, 3, 1, 2],
  [1, 0, 3, 2],
  [1, 3, 0, 2],
];

export function fitsBars([open, high, low, close]: number[][]): boolean {
  return holdsInMostRows(open.length, (row) => {
    const [least, most] = [Math.min(open[row], close[row]), Math.max(open[row], close[row])];
    return (
      Number.isNaN(least) ||
      (low[row] > 0 && low[row] <= least && most <= high[row] && high[row] < 2 * low[row])
    );
  });
}

/** How far each bar opens from the close before it, in all. */
function totalGap(open: number[], close: number[], newestFirst: boolean): number {
  const [later, earlier] = newestFirst ? [close, open] : [open, close];
  return later.reduce((total, value, row) => total + (Math.abs(value - earlier[row - 1]) || 0), 0);
}

/** In bars, in either order of time, each open lies by the close before it. A snapshot's open of the day does not. */
export function followOn(open: Column, close: Column): boolean {
  const [opens, closes] = [numbersOf(open), numbersOf(close)];
  const gaps = [totalGap(opens, closes, false), totalGap(opens, closes, true)];
  return opens.length >= 10 && Math.min(...gaps) * 2 < Math.max(...gaps);
}

/** Four neighbours of which one is always the highest and one the lowest. The open is what follows the last close. */
export function findUnnamedBars(
  columns: Column[],
  newestFirst: boolean,
): Record<'open' | 'high' | 'low' | 'close', Column> | undefined {
  const values = columns.slice(0, 12).map(numbersOf);
  for (let start = 0; start + 4 <= values.length; start++) {
    const fitting = BAR_ORDERS.map((order) => order.map((place) => start + place)).find((order) =>
      fitsBars(order.map((at) => values[at])),
    );
    if (fitting === undefined) continue;
    const [first, high, low, last] = fitting;
    const isReversed =
      values[first].length >= 10 &&
      totalGap(values[last], values[first], newestFirst) * 2 <
        totalGap(values[first], values[last], newestFirst);
    const [open, close] = isReversed ? [last, first] : [first, last];
    return { open: columns[open], high: columns[high], low: columns[low], close: columns[close] };
  }
  return undefined;
}

/** Prices move little from row to row, unlike sizes, and do not count, unlike ids. */
export function movesLikePrices(column: Column): boolean {
  const values = numbersOf(column).filter((value) => !Number.isNaN(value));
  const steps = values.slice(1).map((value, row) => value - values[row]);
  const counts =
    steps.length > 0 &&
    values.every(Number.isInteger) &&
    (steps.every((step) => step > 0) || steps.every((step) => step < 0));
  if (counts || !holdsInMostRows(values.length, (row) => values[row] > 0)) return false;
  return steps.length === 0 || median(steps.map((step, row) => Math.abs(step / values[row]) || 0)) < 0.03;
}

/** Side by side, close together, and one never above the other. */
export function areBidAndAsk(first: Column, second: Column): boolean {
  const [left, right] = [numbersOf(first), numbersOf(second)];
  const within = (low: number[], high: number[]): boolean =>
    holdsInMostRows(low.length, (row) => low[row] <= high[row] && high[row] < 1.02 * low[row]);
  return second.index === first.index + 1 && (within(left, right) || within(right, left));
}
