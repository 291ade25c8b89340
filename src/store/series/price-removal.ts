import {
  allocateMinutes,
  FIRST_IS_BAR_OPEN,
  LAST_IS_BAR_OPEN,
  sliceMinutes,
  type MinuteTable,
} from '../../engine/market/minute-table.js';

/** The table without its prices from `from` to `to`, inclusive. A minute that loses one price keeps the other. */
export function withoutPrices(
  table: MinuteTable,
  from: number,
  to: number,
): { kept: MinuteTable; removed: number } {
  const kept = allocateMinutes(table.length);
  let [length, removed] = [0, 0];
  for (let row = 0; row < table.length; row++) {
    const first = {
      time: table.firstTime[row],
      price: table.firstPrice[row],
      barOpen: table.flags[row] & FIRST_IS_BAR_OPEN,
    };
    const last = {
      time: table.lastTime[row],
      price: table.lastPrice[row],
      barOpen: table.flags[row] & LAST_IS_BAR_OPEN,
    };
    const held = first.time === last.time && first.price === last.price ? [last] : [first, last];
    const left = held.filter(({ time }) => time < from || time > to);
    removed += held.length - left.length;
    if (left.length === 0) continue;
    const [start, end] = [left[0], left[left.length - 1]];
    kept.firstTime[length] = start.time;
    kept.firstPrice[length] = start.price;
    kept.lastTime[length] = end.time;
    kept.lastPrice[length] = end.price;
    kept.flags[length++] = (start.barOpen ? FIRST_IS_BAR_OPEN : 0) | (end.barOpen ? LAST_IS_BAR_OPEN : 0);
  }
  return { kept: sliceMinutes(kept, 0, length), removed };
}
