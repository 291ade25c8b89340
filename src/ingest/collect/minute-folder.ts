import {
  allocateMinutes,
  minuteOf,
  type MinuteTable,
  sliceMinutes,
} from '../../engine/market/minute-table.js';
import { count } from '../../engine/wording.js';
import { MAX_MINUTES, tooLarge } from '../limits.js';

/** A minute and a row number share one double, which sorts natively. No table reaches this many rows. */
const ROW_SPAN = 2 ** 26;

/**
 * Keeps the first and last price of each minute, from rows in any order. Rows that share a time count in the
 * order given. A row outside the current minute starts a new entry, and entries are merged before the table
 * grows, so memory follows the minutes and not the rows.
 */
export class MinuteFolder {
  private table: MinuteTable;
  private length = 0;
  private minute = -Infinity;
  private sorted = true;

  constructor(capacity = 64) {
    this.table = allocateMinutes(capacity);
  }

  /** `first` counts where the time is its minute's earliest, and `last` where it is the latest. */
  add(time: number, first: number, last: number): void {
    const minute = minuteOf(time);
    if (minute === this.minute) return widen(this.table, this.length - 1, time, first, time, last);
    if (this.length === this.table.length) {
      this.makeRoom();
      return this.add(time, first, last);
    }
    if (minute < this.minute) this.sorted = false;
    this.minute = minute;
    const table = this.table;
    const row = this.length++;
    table.firstTime[row] = time;
    table.firstPrice[row] = first;
    table.lastTime[row] = time;
    table.lastPrice[row] = last;
  }

  /** The minutes in time order. Times keep any fraction of a millisecond that they came with. */
  finish(): MinuteTable {
    this.sort();
    return sliceMinutes(this.table, 0, this.length);
  }

  private makeRoom(): void {
    this.sort();
    if (this.length <= this.table.length / 2) return;
    // The pages of a large table cost nothing until they are written, but each copy does.
    const factor = this.length < 16_384 ? 2 : 4;
    const grown = allocateMinutes(Math.min(factor * this.table.length, 2 * MAX_MINUTES));
    for (const column of ['firstTime', 'firstPrice', 'lastTime', 'lastPrice'] as const) {
      grown[column].set(this.table[column].subarray(0, this.length));
    }
    this.table = grown;
  }

  private sort(): void {
    if (!this.sorted) this.mergeEntries();
    if (this.length > MAX_MINUTES) {
      const detail = `The batch has prices in more than ${count(MAX_MINUTES, 'minute')}. Send it in parts.`;
      throw tooLarge('too_many_prices', detail);
    }
  }

  private mergeEntries(): void {
    const from = this.table;
    const keys = new Float64Array(this.length);
    for (let row = 0; row < keys.length; row++) keys[row] = minuteOf(from.lastTime[row]) * ROW_SPAN + row;
    keys.sort();
    const to = allocateMinutes(from.length);
    let [at, current] = [-1, -Infinity];
    for (let index = 0; index < keys.length; index++) {
      const minute = Math.floor(keys[index] / ROW_SPAN);
      const row = keys[index] - minute * ROW_SPAN;
      if (minute !== current) to.firstTime[++at] = Infinity;
      current = minute;
      widen(to, at, from.firstTime[row], from.firstPrice[row], from.lastTime[row], from.lastPrice[row]);
    }
    [this.table, this.length, this.minute, this.sorted] = [to, at + 1, current, true];
  }
}

function widen(
  table: MinuteTable,
  row: number,
  firstTime: number,
  firstPrice: number,
  lastTime: number,
  lastPrice: number,
): void {
  if (firstTime < table.firstTime[row]) {
    table.firstTime[row] = firstTime;
    table.firstPrice[row] = firstPrice;
  }
  if (lastTime >= table.lastTime[row]) {
    table.lastTime[row] = lastTime;
    table.lastPrice[row] = lastPrice;
  }
}
