import { advise } from '../../engine/remedy.js';
import { quote } from '../../engine/wording.js';
import { type Fault, isUsablePrice, unusablePrice } from '../bad-rows.js';
import type { NumberReader } from '../cells/numbers.js';
import type { PriceColumns, PriceSource } from '../columns/price-columns.js';
import { type Cell, isMissing, textOf } from '../tables/table.js';

export function priceFault(cell: Cell | undefined, name: string, numbers: NumberReader): Fault {
  if (textOf(cell) === '')
    return {
      code: 'bad_price',
      detail: `the price (${quote(name)}) is missing. Fill it in or remove the row.`,
    };
  const remedy = numbers.otherMarkRemedy(cell);
  return remedy
    ? { code: 'bad_price', ...advise`the price ${quote(cell)} ${remedy}` }
    : unusablePrice(cell, numbers.read(cell));
}

function decimalsOf(cell: Cell | undefined): number {
  return /[.,](\d*)$/.exec(textOf(cell))?.[1].length ?? 0;
}

/** Reads one symbol's prices from a row into `open` and `close`. */
export class PriceCells {
  open = NaN;
  close = NaN;
  /** Quotes write only the side that moved, as MetaTrader's ticks do. */
  readonly areOneSided: boolean;
  private fault?: Fault;

  constructor(
    readonly columns: PriceColumns,
    private readonly numbers: NumberReader,
    /** A row without any price is then a minute without a trade, not a fault. */
    private readonly mayBeEmpty: boolean,
  ) {
    const [bid, ask] = columns.close;
    const oneSided =
      ask === undefined ? [] : bid.cells.filter((cell, row) => isMissing(cell) !== isMissing(ask.cells[row]));
    this.areOneSided = columns.kind === 'quotes' && oneSided.length > 1;
  }

  /** `sides` holds the series' latest bid and ask. */
  read(cells: Cell[], sides: number[]): Fault | 'empty' | undefined {
    const { close, open, kind } = this.columns;
    this.fault = undefined;
    if (this.areOneSided) return this.readSides(cells, sides);
    this.close = this.priceFrom(cells, close);
    const hasNo = (source: PriceSource): boolean => source.every(({ index }) => isMissing(cells[index]));
    if (this.fault) return this.mayBeEmpty && hasNo(close) && hasNo(open ?? close) ? 'empty' : this.fault;
    if (kind !== 'bars') this.open = this.close;
    else this.open = open === undefined || hasNo(open) ? NaN : this.priceFrom(cells, open);
    return this.fault;
  }

  /** Of a last line that has no line break and ends in the price: whether the price has lost digits. */
  cutShort(cells: Cell[], previous: number): 'surely' | 'perhaps' | undefined {
    const column = this.columns.close.find(({ index }) => index === cells.length - 1);
    if (column === undefined) return undefined;
    const cell = cells[column.index];
    if (/[.,]$/.test(textOf(cell)) || this.numbers.read(cell) < previous / 5) return 'surely';
    const before = column.filled.slice(0, -1).map(decimalsOf);
    return before.length >= 5 &&
      before.every((decimals) => decimals === before[0] && decimals > decimalsOf(cell))
      ? 'perhaps'
      : undefined;
  }

  private readSides(cells: Cell[], sides: number[]): Fault | 'empty' | undefined {
    const read = this.columns.close.map((column, side) =>
      isMissing(cells[column.index]) ? sides[side] : this.priceFrom(cells, [column]),
    );
    if (this.fault) return this.fault;
    [sides[0], sides[1]] = read;
    this.open = this.close = (sides[0] + sides[1]) / 2;
    return Number.isNaN(this.close) ? 'empty' : undefined;
  }

  private priceFrom(cells: Cell[], source: PriceSource): number {
    let total = 0;
    for (const { index, name } of source) {
      const price = this.numbers.read(cells[index]);
      if (!isUsablePrice(price)) this.fault ??= priceFault(cells[index], name, this.numbers);
      total += price;
    }
    return total / source.length;
  }
}
