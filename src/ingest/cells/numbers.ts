import { Problem, type Warning } from '../../engine/problem.js';
import { advise, setOption, type Message } from '../../engine/remedy.js';
import { quote } from '../../engine/wording.js';
import type { ReadOptions } from '../contract.js';
import { type Cell, halfWidth } from '../tables/table.js';

export type DecimalMark = NonNullable<ReadOptions['decimal']>;

const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** Groups of three, or India's two and then three. */
const GROUPED = {
  point: /^[+-]?[1-9]\d{0,2}(([,'’\s]\d{3})+|(,\d\d)+,\d{3})(\.\d*)?$/,
  comma: /^[+-]?[1-9]\d{0,2}([.'’\s]\d{3})+(,\d*)?$/,
};
// Some decoders leave Windows-1252's euro sign as U+0080.
const CURRENCY =
  /^(?:[A-Z]{0,2}[\p{Sc}\x80]|USD|EUR|GBP|CHF|JPY)\s?|\s?(?:[\p{Sc}\x80元円]|USD|EUR|GBP|CHF|JPY|zł|kr)$/u;
const LONGEST_NUMBER = 64;

/** NaN for anything but a number written with that decimal mark. */
export function parseNumber(cell: Cell | undefined, mark: DecimalMark): number {
  if (typeof cell === 'number') return cell;
  if (typeof cell !== 'string' || cell.length > LONGEST_NUMBER) return NaN;
  if (mark === 'point' && PLAIN.test(cell)) return Number(cell);
  if (mark === 'comma' && /^\d+(,\d+)?$/.test(cell)) return Number(cell.replace(',', '.'));
  const text = halfWidth(cell).replace(CURRENCY, '').replace('−', '-');
  if (GROUPED[mark].test(text)) {
    return Number(
      mark === 'point' ? text.replace(/[,'’\s]/g, '') : text.replace(/[.'’\s]/g, '').replace(',', '.'),
    );
  }
  if (mark === 'comma' && text.includes('.')) return NaN;
  const pointed = mark === 'point' ? text : text.replace(',', '.');
  return PLAIN.test(pointed) ? Number(pointed) : NaN;
}

export function isNumeric(cell: Cell | undefined): boolean {
  return !Number.isNaN(parseNumber(cell, 'point')) || !Number.isNaN(parseNumber(cell, 'comma'));
}

/** What some cells show of their decimal mark. A value such as 1.234 or 1,234 can be read both ways. */
function weigh(cells: readonly (Cell | undefined)[]): { mark?: DecimalMark; doubtful?: string } {
  const sure = { point: 0, comma: 0 };
  const doubtful = { point: 0, comma: 0 };
  let example: string | undefined;
  for (const cell of cells) {
    if (typeof cell !== 'string' || !/[.,]/.test(cell)) continue;
    const [point, comma] = [parseNumber(cell, 'point'), parseNumber(cell, 'comma')];
    if (Number.isNaN(point) !== Number.isNaN(comma)) sure[Number.isNaN(point) ? 'comma' : 'point']++;
    else if (!Number.isNaN(point)) {
      doubtful[cell.includes('.') ? 'point' : 'comma']++;
      example ??= cell;
    }
  }
  // One mistyped value must not turn the rest into thousands.
  if (sure.comma > sure.point && sure.comma * 10 > doubtful.point) return { mark: 'comma' };
  if (sure.point > sure.comma && sure.point * 10 > doubtful.comma) return { mark: 'point' };
  return example !== undefined && crossesThousand(cells)
    ? { mark: example.includes('.') ? 'comma' : 'point' }
    : { doubtful: example };
}

/** Whole prices that go from 998 to 1.002 have passed a thousand, and have not fallen to one. */
function crossesThousand(cells: readonly (Cell | undefined)[]): boolean {
  const count = (pattern: RegExp): number =>
    cells.filter((cell) => typeof cell === 'string' && pattern.test(cell)).length;
  const [below, above] = [count(/^[1-9]\d\d$/), count(/^[1-9][.,]\d{3}$/)];
  return below > 1 && count(/^9\d\d$/) > 0 && count(/^1[.,]0\d\d$/) > 0 && below + above === count(/\d/);
}

/** A change of -0,11% or a volume of 3,65M shows the decimal mark as well as a plain number does. */
function withoutUnit(cell: Cell): Cell {
  return typeof cell === 'string' ? cell.replace(/\s?(%|[KMBT万亿億]|Mio\.?|Mrd\.?)$/i, '') : cell;
}

/** Bond futures write 110 and 16.5/32 as 110'165, which also reads as Swiss thousands. */
function checkNotFractions(cells: readonly (Cell | undefined)[]): void {
  const marked = [...new Set(cells)].filter((cell) => typeof cell === 'string' && /\d['’]\d/.test(cell));
  if (marked.length < 3 || !marked.every((cell) => /^\d{2,3}['’]([0-2]\d|3[01])\d?$/.test(String(cell))))
    return;
  const message = advise`Prices such as ${quote(marked[0])} look like points and 32nds. Export them as decimals; if the mark parts thousands, ${setOption('decimal', 'point')}.`;
  throw new Problem('invalid', 'fractional_prices', message);
}

/** Reads a table's numbers, all with the same decimal mark. */
export class NumberReader {
  /** Undefined while only whole numbers have been seen. */
  mark: DecimalMark | undefined;
  readonly warnings: Warning[] = [];

  /** `values` are a sample of the cells to be read, and `others` the cells around them. */
  constructor(
    given: DecimalMark | undefined,
    values: readonly (Cell | undefined)[],
    others: () => Cell[],
    private readonly delimiter: string | undefined,
  ) {
    if (given === undefined) checkNotFractions(values);
    const { mark, doubtful } = given === undefined ? weigh(values) : { mark: given };
    this.mark =
      mark ??
      (doubtful === undefined ? undefined : (weigh(others().map(withoutUnit)).mark ?? this.assume(doubtful)));
  }

  read(cell: Cell | undefined): number {
    if (this.mark === undefined && typeof cell === 'string' && /[.,]/.test(cell)) {
      const { mark, doubtful } = weigh([cell]);
      // After whole numbers alone, 1.000 may follow 999.
      this.mark = mark ?? (doubtful === undefined ? undefined : this.assume(doubtful));
    }
    return parseNumber(cell, this.mark ?? 'point');
  }

  /** The remedy for a cell that is a number under the other mark. */
  otherMarkRemedy(cell: Cell | undefined): Message | undefined {
    if (!Number.isNaN(parseNumber(cell, this.mark ?? 'point')) || !isNumeric(cell)) return undefined;
    const other = this.mark === 'comma' ? 'point' : 'comma';
    return advise`is not a number with a decimal ${this.mark ?? 'point'}. Correct the row, or ${setOption('decimal', other)} if the whole file is written so.`;
  }

  private assume(example: string): DecimalMark {
    const mark = example.includes('.') ? 'point' : 'comma';
    if (this.delimiter === ';') {
      const other = mark === 'point' ? 'comma' : 'point';
      const message = advise`Numbers such as ${quote(example)} were read with a decimal ${mark}. If it marks thousands, ${setOption('decimal', other)}.`;
      this.warnings.push({ code: 'decimal_assumed', ...message });
    } else if (mark === 'comma') {
      const message = advise`In numbers such as ${quote(example)}, the comma could mark decimals or thousands. ${setOption('decimal', 'comma')} or ${setOption('decimal', 'point')}.`;
      throw new Problem('invalid', 'ambiguous_decimal', message);
    }
    return mark;
  }
}
