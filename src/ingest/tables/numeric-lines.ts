import { CARRIAGE_RETURN, DelimitedRows, LINE_FEED } from './delimited.js';
import type { Cell, Row, RowBlock } from './table.js';

const [QUOTE, MINUS, POINT, ZERO] = [34, 45, 46, 48];
/** Up to this many digits make an exact double, and dividing by an exact power of ten then rounds as `Number` does. */
export const EXACT_DIGITS = 15;
export const POWERS_OF_TEN = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, power) =>
  Number(`1e${power}`),
);
const [UNUSED, NUMBER, TEXT] = [0, 1, 2];
/** Text that the general reader would take as it stands. */
const PLAIN_TEXT = /^[^\s'=](.*\S)?$/;

/**
 * Splits the commonest lines straight from their bytes: those without quotes, with plain decimals where numbers are
 * due. It judges nothing. It leaves a line that is in any way different to the general reader.
 */
export class NumericLines {
  /** The last line's numbers by their column, with NaN for an empty cell. */
  readonly numbers: Float64Array;
  private readonly kinds: Uint8Array;
  /** Each row overwrites the last. Its cells hold only the texts, until `fillCells` is called. */
  private readonly row: Row;

  constructor(width: number, numbers: { index: number }[], texts: { index: number }[]) {
    this.kinds = new Uint8Array(width);
    this.numbers = new Float64Array(width);
    for (const { index } of numbers) this.kinds[index] = NUMBER;
    for (const { index } of texts) this.kinds[index] = TEXT;
    this.row = { cells: new Array<Cell>(width).fill(null), number: 0 };
  }

  next(rows: RowBlock): Row | undefined {
    if (!(rows instanceof DelimitedRows) || rows.dialect.wrapped || rows.dialect.delimiter === ' ')
      return undefined;
    const { bytes } = rows;
    const lineFeed = bytes.indexOf(LINE_FEED, rows.at);
    if (lineFeed < 0) return undefined;
    const end = bytes[lineFeed - 1] === CARRIAGE_RETURN ? lineFeed - 1 : lineFeed;
    if (!this.split(bytes, rows.at, end, rows.dialect.delimiter.charCodeAt(0))) return undefined;
    rows.at = lineFeed + 1;
    this.row.number = ++rows.lines;
    return this.row;
  }

  fillCells(): void {
    this.kinds.forEach((kind, column) => {
      if (kind === NUMBER) this.row.cells[column] = this.numbers[column];
    });
  }

  private split(bytes: Buffer, start: number, end: number, delimiter: number): boolean {
    const { kinds, numbers } = this;
    const { cells } = this.row;
    let at = start;
    let allDigits = 0;
    for (let column = 0; column < kinds.length; column++, at++) {
      if (at > end) return false;
      const first = at;
      if (kinds[column] !== NUMBER) {
        for (; at < end && bytes[at] !== delimiter; at++)
          if (bytes[at] === QUOTE || bytes[at] === CARRIAGE_RETURN) return false;
        if (kinds[column] === UNUSED) continue;
        const text = bytes.toString('utf8', first, at);
        if (!PLAIN_TEXT.test(text)) return false;
        cells[column] = text;
        continue;
      }
      if (bytes[at] === MINUS) at++;
      const digits = at;
      let whole = 0;
      let point = -1;
      for (; at < end; at++) {
        const digit = bytes[at] - ZERO;
        if (digit >>> 0 <= 9) whole = 10 * whole + digit;
        else if (bytes[at] === POINT && point < 0) point = at;
        else break;
      }
      if (at < end && bytes[at] !== delimiter) return false;
      const length = at - digits - (point < 0 ? 0 : 1);
      if (length === 0) numbers[column] = NaN;
      else if (length > EXACT_DIGITS) numbers[column] = Number(bytes.toString('latin1', first, at));
      else
        numbers[column] = (digits > first ? -whole : whole) / POWERS_OF_TEN[point < 0 ? 0 : at - point - 1];
      allDigits += length;
    }
    // A line without a number may be a title, or blank.
    return at === end + 1 && allDigits > 0;
  }
}
