import { Problem } from '../../engine/problem.js';
import { MAX_LINE_BYTES, MEBIBYTE, tooLarge } from '../limits.js';
import { type Dialect, unwrap } from './dialect.js';
import { splitLine } from './split-line.js';
import { isEmpty, type Row, type RowBlock, type Table } from './table.js';

export const LINE_FEED = 10;
export const CARRIAGE_RETURN = 13;
const SPACE = 32;
/** Ends the text files of old Windows programs. */
const END_OF_FILE_MARK = 26;
const MOST_LINES_IN_A_CELL = 100;

/** Whether a line's first lone quote ends a cell, as that of a quoted cell from the line above does. */
function closesCell(line: string, delimiter: string): boolean {
  const text = line.replaceAll('""', '');
  const quote = text.indexOf('"');
  return quote >= 0 && (text[quote + 1] ?? delimiter) === delimiter;
}

/** The rows of delimited UTF-8 text. The position is open, so that a faster reader can take the lines it knows. */
export class DelimitedRows implements RowBlock {
  bytes: Buffer = Buffer.alloc(0);
  /** The start of the next line. */
  at = 0;
  /** The number of lines before it. */
  lines = 0;
  private ended = false;
  /** The number of cells in the last row. */
  private width = 0;

  constructor(
    readonly table: Table,
    readonly dialect: Dialect,
  ) {}

  append(chunk: Buffer): void {
    this.bytes = this.at < this.bytes.length ? Buffer.concat([this.bytes.subarray(this.at), chunk]) : chunk;
    this.at = 0;
  }

  end(): void {
    this.ended = true;
    if (this.bytes.at(-1) === END_OF_FILE_MARK) this.bytes = this.bytes.subarray(0, -1);
  }

  next(): Row | undefined {
    while (this.skipBlankLines() < this.bytes.length) {
      const row = this.nextRecord();
      if (row === undefined || !row.cells.every(isEmpty)) return row;
    }
    return undefined;
  }

  /** A spreadsheet can end in a million empty rows, so they are passed without being decoded. Returns the position. */
  private skipBlankLines(): number {
    const { bytes } = this;
    const delimiter = this.dialect.delimiter.charCodeAt(0);
    for (let at = this.at; at < bytes.length - 1; at++) {
      const byte = bytes[at];
      if (byte === LINE_FEED || (byte === CARRIAGE_RETURN && bytes[at + 1] !== LINE_FEED)) {
        this.at = at + 1;
        this.lines++;
      } else if (byte !== delimiter && byte !== SPACE && byte !== CARRIAGE_RETURN) break;
    }
    return this.at;
  }

  private nextRecord(): Row | undefined {
    const { delimiter, wrapped } = this.dialect;
    const firstEnd = this.lineEnd(this.at);
    if (firstEnd < 0) return undefined;
    const text = this.bytes.toString('utf8', this.at, firstEnd);
    const line = wrapped ? unwrap(text) : text;
    let cells = splitLine(line, delimiter);
    let [end, lines] = [firstEnd, 1];
    while (cells === undefined) {
      if (end === this.bytes.length) {
        const detail = `Line ${this.lines + 1} opens a quote that is never closed. The file may be cut short: export it again.`;
        throw new Problem('invalid', 'unclosed_quote', detail);
      }
      const start = this.afterBreak(end);
      end = this.lineEnd(start);
      if (end < 0) return undefined;
      // A stray quote must not swallow the rows below it.
      const width = line.split(delimiter).length;
      const next = this.bytes.toString('utf8', start, end);
      const isOwnRow =
        width > 1 &&
        next.split(delimiter).length >= Math.max(width, this.width) &&
        !closesCell(next, delimiter);
      if (isOwnRow || ++lines > MOST_LINES_IN_A_CELL) {
        [cells, end, lines] = [splitLine(line, delimiter, false), firstEnd, 1];
      } else {
        cells = splitLine(this.bytes.toString('utf8', this.at, end), delimiter);
      }
    }
    const row = { cells, number: this.lines + 1, unterminated: end === this.bytes.length };
    this.width = cells.length;
    this.lines += lines;
    this.at = this.afterBreak(end);
    return row;
  }

  /** Where the line that starts at `from` ends, or -1 if that is not yet known. */
  private lineEnd(from: number): number {
    const { bytes } = this;
    let end = from;
    while (end < bytes.length && bytes[end] !== LINE_FEED && bytes[end] !== CARRIAGE_RETURN) end++;
    if (end - this.at > MAX_LINE_BYTES) {
      const detail = `Line ${this.lines + 1} is longer than ${MAX_LINE_BYTES / MEBIBYTE} MB. Put each row on a line of its own.`;
      throw tooLarge('line_too_long', detail);
    }
    return this.ended || end < bytes.length - 1 || bytes[end] === LINE_FEED ? end : -1;
  }

  private afterBreak(end: number): number {
    const isPair = this.bytes[end] === CARRIAGE_RETURN && this.bytes[end + 1] === LINE_FEED;
    return Math.min(this.bytes.length, end + (isPair ? 2 : 1));
  }
}

export async function* readDelimited(
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>,
  dialect: Dialect,
  encoding: string,
): AsyncGenerator<RowBlock> {
  const table: Table = {
    format: 'csv',
    encoding,
    delimiter: dialect.delimiter,
    unit: 'Line',
    freeform: true,
  };
  const rows = new DelimitedRows(table, dialect);
  for await (const chunk of chunks) {
    rows.append(chunk);
    yield rows;
  }
  rows.end();
  yield rows;
}
