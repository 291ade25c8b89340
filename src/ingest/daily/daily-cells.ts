import { MEASURE_FIELDS, type MeasureField } from '../../engine/realized/day.js';
import { advise } from '../../engine/remedy.js';
import { quote } from '../../engine/wording.js';
import { type Fault, isUsablePrice } from '../bad-rows.js';
import type { NumberReader } from '../cells/numbers.js';
import type { Column } from '../columns/sample.js';
import type { DailyReadOptions } from '../contract.js';
import { priceFault } from '../prices/price-cells.js';
import { type Cell, isMissing, textOf } from '../tables/table.js';
import type { DailyFeed } from './daily-feed.js';
import { type DailyColumns, isNamedPercent } from './fields.js';
import { POWERS } from './units.js';

const SIGNED: MeasureField[] = ['return', 'intradayReturn', 'overnightReturn', 'jumpStatistic'];
const RANGE: MeasureField[] = ['open', 'high', 'low'];
/** What Kenneth French's library and others write for a return that is missing. */
const NO_RETURN = [-99.99, -999, -999.99, -9999];
/** CRSP's codes for the reasons why one is missing. */
const NO_CRSP_RETURN = /^(\.?[A-Z]|-(44|55|66|77|88|99)(\.0*)?)$/;

/** A number without an accountant's signs: a loss may be written (0.47%) or 0.47-. */
export function withLeadingMinus(cell: Cell): Cell {
  return typeof cell === 'string'
    ? cell.replace(/^\(([\d.,]+ ?%?)\)(%?)$|^([\d.,]+ ?%?)-$/, '-$1$2$3')
    : cell;
}

export function withoutPercentSign(cell: Cell): Cell {
  return typeof cell === 'string' && cell.endsWith('%') ? cell.slice(0, -1).trimEnd() : cell;
}

interface Source {
  field: MeasureField;
  column: Column;
  index: number;
  /** Beside a bid, the ask. */
  ask: Column | undefined;
  isPrice: boolean;
  /** An open, a high or a low, which make no day by themselves. */
  isRange: boolean;
  /** What a value is divided by to make it decimal. */
  divisor: number;
  /** Below this, a measure is wrong or may be a code for a missing one. */
  least: number;
}

/** Reads one symbol's values from a row into `values`, in decimal units. */
export class DailyCells {
  readonly values: Float64Array;
  /** The place of each value's field in `MEASURE_FIELDS`. */
  readonly slots: number[];
  private readonly sources: Source[];

  constructor(
    readonly columns: DailyColumns,
    private readonly numbers: NumberReader,
    { units }: DailyReadOptions,
    private readonly isCrsp: boolean,
  ) {
    this.sources = [...columns.fields].map(([field, column]) => {
      const isPercent = units ? units === 'percent' : POWERS[field] === 1 && isNamedPercent(column);
      const isRange = RANGE.includes(field);
      const divisor = isPercent ? 100 ** (POWERS[field] ?? 0) : 1;
      return {
        field,
        column,
        index: column.index,
        ask: columns.asks?.get(field),
        isRange,
        isPrice: isRange || field === 'close',
        divisor,
        least: SIGNED.includes(field) ? -40 : 0,
      };
    });
    this.slots = this.sources.map(({ field }) => MEASURE_FIELDS.indexOf(field));
    this.values = new Float64Array(this.sources.length);
  }

  read(cells: ArrayLike<Cell>, feed: DailyFeed): Fault | 'empty' | undefined {
    const { sources, values } = this;
    let isEmpty = true;
    for (let at = 0; at < sources.length; at++) {
      const source = sources[at];
      const value = this.readCell(cells[source.index], source, feed);
      if (typeof value !== 'number') return this.isSuspended(cells) ? 'empty' : value;
      const ask = source.ask ? this.readCell(cells[source.ask.index], source, feed) : value;
      if (typeof ask !== 'number') return ask;
      values[at] = (value + ask) / 2;
      if (!source.isRange && !Number.isNaN(value + ask)) isEmpty = false;
    }
    if (isEmpty) return 'empty';
    if (this.columns.tradedClose)
      this.rescale(this.numbers.read(cells[this.columns.tradedClose.index]), feed);
    return undefined;
  }

  /** The same for a row whose cells are numbers already, by their column. It leaves an unusual one to `read`. */
  take(numbers: Float64Array, feed: DailyFeed): Fault | 'empty' | undefined {
    const { sources, values } = this;
    let isEmpty = true;
    for (let at = 0; at < sources.length; at++) {
      const { index, ask, isPrice, isRange, least, divisor } = sources[at];
      if (ask) return this.read(numbers, feed);
      const value = numbers[index];
      values[at] = value / divisor;
      if (Number.isNaN(value)) continue;
      if (isPrice ? !isUsablePrice(value) : !(value >= least && value < 1e30))
        return this.read(numbers, feed);
      if (!isRange) isEmpty = false;
      if (divisor !== 1) feed.hasPercents = true;
    }
    if (isEmpty) return 'empty';
    if (this.columns.tradedClose) this.rescale(numbers[this.columns.tradedClose.index], feed);
    return undefined;
  }

  /** Some exchanges write a day without trading as a whole bar of zeros. */
  private isSuspended(cells: ArrayLike<Cell>): boolean {
    const prices = this.sources.filter(({ isPrice }) => isPrice);
    return prices.length === 4 && prices.every(({ index }) => this.numbers.read(cells[index]) === 0);
  }

  /** Puts the open, the high and the low on the scale of the adjusted close. */
  private rescale(traded: number, feed: DailyFeed): void {
    const { sources, values } = this;
    const factor = values[sources.findIndex(({ field }) => field === 'close')] / traded;
    for (let at = 0; at < sources.length; at++)
      if (sources[at].isRange) values[at] = isUsablePrice(factor) ? values[at] * factor : NaN;
    if (Math.abs(factor - 1) > 1e-9) feed.wasRescaled = true;
  }

  private readCell(cell: Cell, source: Source, feed: DailyFeed): number | Fault {
    if (isMissing(cell)) return NaN;
    return source.isPrice ? this.readPrice(cell, source) : this.readMeasure(cell, source, feed);
  }

  private readPrice(cell: Cell, { column, isRange }: Source): number | Fault {
    const written = this.numbers.read(cell);
    // CRSP marks a mid quote with a minus sign. It and others write a price that is not known as 0.
    const price = this.isCrsp ? Math.abs(written) : written;
    if (isUsablePrice(price)) return price;
    if (price === 0 && (isRange || this.isCrsp)) return NaN;
    const fault = priceFault(textOf(cell), column.name, this.numbers);
    return { code: fault.code, ...advise`in ${quote(column.name)}, ${fault}` };
  }

  private readMeasure(cell: Cell, { field, column, divisor }: Source, feed: DailyFeed): number | Fault {
    const signed = withLeadingMinus(cell);
    const bare = withoutPercentSign(signed);
    const value = this.numbers.read(bare);
    const isReturn = POWERS[field] === 1;
    if (isReturn && value < -99 && NO_RETURN.includes(value)) return NaN;
    if (isReturn && this.isCrsp && NO_CRSP_RETURN.test(textOf(cell))) return NaN;
    if (!(Math.abs(value) < 1e30) || (bare !== signed && !isReturn)) {
      const remedy =
        this.numbers.otherMarkRemedy(cell) ?? 'is not a number. Correct it, or leave the cell empty.';
      return { code: 'bad_value', ...advise`${column.name} ${quote(textOf(cell))} ${remedy}` };
    }
    if (value < 0 && !SIGNED.includes(field)) {
      const detail = `${column.name} ${quote(textOf(cell))} is negative, which ${field} cannot be. Give the value itself, not its logarithm.`;
      return { code: 'bad_value', detail };
    }
    if (bare !== signed || divisor !== 1) feed.hasPercents = true;
    return value / (bare === signed ? divisor : 100);
  }
}
