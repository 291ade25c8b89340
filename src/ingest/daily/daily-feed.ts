import { DAY_MS } from '../../engine/market/dates.js';
import { MEASURE_FIELDS, type MeasureField } from '../../engine/realized/day.js';
import type { Warning } from '../../engine/problem.js';
import type { BadRows } from '../bad-rows.js';
import type { BarLabel } from '../collect/bars.js';
import type { DailyDetected, ReturnKind } from '../contract.js';
import type { DailyColumns } from './fields.js';
import type { Stamp } from './stamps.js';

/** What a table says of one symbol's columns. It is asked at the end, when the spellings are known. */
export interface DailyOrigin {
  columns: DailyColumns;
  detected: Omit<DailyDetected, 'weekdays'>;
  ignoredColumns: string[];
  warnings: Warning[];
  layout: string;
  /** What the names of the columns, or their vendor's custom, say. */
  returns?: ReturnKind;
  label?: BarLabel;
}

const FIRST_CAPACITY = 8;

/** One series' share of an upload: its rows as the file gives them, in the file's order. */
export class DailyFeed {
  length = 0;
  /** By the field's place in `MEASURE_FIELDS`. */
  readonly values: (Float64Array | undefined)[] = [];
  readonly origins: (() => DailyOrigin)[] = [];
  readonly warnings: Warning[] = [];
  /** Rows with a date and no values. */
  emptyRows = 0;
  /** An adjusted close differed from the traded one. */
  wasRescaled = false;
  /** A percent sign or a column's name gave the units. */
  hasPercents = false;
  /** Each row's clock reading, and its line. */
  private walls: Float64Array = new Float64Array(FIRST_CAPACITY);
  private lines: Float64Array = new Float64Array(FIRST_CAPACITY);
  /** The stamps that have a time of day, by their row. Most files have none, and are spared an object for each row. */
  private readonly timed: Stamp[] = [];

  constructor(
    readonly symbol: string | undefined,
    readonly badRows: BadRows,
  ) {}

  /** `values` are those of the fields at the places `slots`. */
  add(stamp: Stamp, slots: readonly number[], values: Float64Array): void {
    const row = this.length++;
    if (row === this.walls.length) this.grow();
    this.walls[row] = stamp.wall;
    this.lines[row] = stamp.line;
    if (stamp.clock !== 'date') this.timed[row] = stamp;
    for (let at = 0; at < slots.length; at++)
      (this.values[slots[at]] ??= new Float64Array(this.walls.length).fill(NaN))[row] = values[at];
  }

  lineOf(row: number): number {
    return this.lines[row];
  }

  /** The rows' dates, or their stamps if any has a time of day. */
  dates(): Float64Array | Stamp[] {
    const { walls, timed, length } = this;
    if (timed.length > 0)
      return Array.from(
        { length },
        (_, row) => timed[row] ?? { wall: walls[row], clock: 'date', offset: 0, line: 0 },
      );
    const dates = new Float64Array(length);
    for (let row = 0; row < length; row++) dates[row] = Math.floor(walls[row] / DAY_MS);
    return dates;
  }

  /** The fields that the file has, each with its values. */
  columns(): [MeasureField, Float64Array][] {
    return MEASURE_FIELDS.flatMap((field, slot): [MeasureField, Float64Array][] => {
      const values = this.values[slot];
      return values ? [[field, values.subarray(0, this.length)]] : [];
    });
  }

  private grow(): void {
    const grown = (values: Float64Array): Float64Array => {
      const larger = new Float64Array((values.length < 4096 ? 4 : 2) * values.length).fill(
        NaN,
        values.length,
      );
      larger.set(values);
      return larger;
    };
    [this.walls, this.lines] = [grown(this.walls), grown(this.lines)];
    this.values.forEach((values, slot) => (this.values[slot] = values && grown(values)));
  }
}
