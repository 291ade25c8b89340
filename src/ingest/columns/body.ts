import { Problem, type Warning } from '../../engine/problem.js';
import { count, quote } from '../../engine/wording.js';
import type { Fault } from '../bad-rows.js';
import { isNumeric } from '../cells/numbers.js';
import { type Cell, isEmpty, type Row, type Table, textOf } from '../tables/table.js';
import { countKnownNames, type Header } from './header.js';
import { plainName } from './names.js';

const SUMMARY =
  /^(grand |sub)?(totale?s?|sum(me)?|gesamt|average|avg|mean|min|max|count|rows|records|end|итого|合计|总计)(?![\p{L}-])/iu;
const COMMENT = /^(#(?![A-Z/]+[!?]?$|#+$)|\/\/)/;
const MOST_FOOTER_ROWS = 50;

function keyOf(cells: Cell[]): string {
  return cells
    .map((cell) => textOf(cell).toLowerCase())
    .join('\t')
    .trim();
}

/** Tells a table's rows from what stands among and below them: repeated headers, comments and a footer. */
export class Body {
  /** Rows without a time. They are a footer unless a row with one follows. */
  private strays: Row[] = [];
  private readonly above: Set<string>;
  private readonly lastAbove: number;
  private readonly mostCells: number;
  private readonly fewestCells: number;
  /** Where each column now stands, after a header that lists them in another order. */
  private order?: number[];

  constructor(
    private readonly table: Table,
    private readonly header: Header,
    rows: Row[],
  ) {
    this.above = new Set(header.above.map(({ cells }) => keyOf(cells)));
    this.lastAbove = header.above.at(-1)?.number ?? 0;
    this.mostCells = header.names?.length ?? header.width;
    // Some programs leave out empty cells at a row's end. Otherwise a short row has lost a cell, and the rest have moved.
    const lengths = rows.filter(({ cells }) => cells.some(isNumeric)).map(({ cells }) => cells.length);
    const usual = Math.min(this.mostCells, header.width);
    const short = lengths.filter((length) => length < usual);
    this.fewestCells = table.names
      ? 0
      : short.length >= Math.max(3, lengths.length / 10)
        ? Math.min(...short)
        : usual;
  }

  /** The next row can be read without `cellsOf` and `takeStrays`. */
  get isSettled(): boolean {
    return this.strays.length === 0 && this.order === undefined;
  }

  /** In the order of the first header; undefined for a row of that header. */
  cellsOf({ cells, number }: Row): Cell[] | undefined {
    if (number <= this.lastAbove) return undefined;
    return this.order?.map((column) => cells[column] ?? null) ?? cells;
  }

  widthFault({ cells }: Row): Fault | undefined {
    const isLong =
      cells.length > this.mostCells && !this.table.names && !cells.slice(this.mostCells).every(isEmpty);
    if (!isLong && cells.length >= this.fewestCells) return undefined;
    const remedy =
      isLong && this.table.delimiter === ','
        ? 'Put numbers that hold a comma in quotes, or separate the columns with semicolons.'
        : isLong
          ? 'Correct or remove the row.'
          : 'The row or the file may be cut short.';
    const text = quote(cells.map(textOf).join(this.table.delimiter ?? ','));
    return {
      code: 'bad_row',
      detail: `${text} has ${count(cells.length, 'cell')} where ${this.mostCells} are due. ${remedy}`,
    };
  }

  /** Given a row without a readable time: true if it is no row of data. `time` and `values` are its cells for those. */
  setsAside(row: Row, time: string, values: (Cell | undefined)[]): boolean {
    if (!this.table.freeform) return false;
    const first = textOf(row.cells.find((cell) => !isEmpty(cell)));
    if (this.above.has(keyOf(row.cells))) {
      if (keyOf(row.cells) === keyOf(this.header.nameRow?.cells ?? [])) this.order = undefined;
      return true;
    }
    if (COMMENT.test(first) || row.cells.every((cell) => /^[-=_*+ ]*$/.test(textOf(cell)))) return true;
    if (!row.cells.some(isNumeric) && countKnownNames(row.cells) >= 2 && this.takeHeader(row)) return true;
    const looksLikeData = values.some(isNumeric) || /^\d(?!\d* \p{L}{4})/u.test(time);
    if ((looksLikeData && !SUMMARY.test(first)) || this.strays.length >= MOST_FOOTER_ROWS) return false;
    this.strays.push(row);
    return true;
  }

  /** The rows set aside that turn out not to be a footer, as a row of data has come. */
  takeStrays(): Row[] {
    return this.strays.splice(0);
  }

  footerWarnings(): Warning[] {
    if (this.strays.length === 0) return [];
    const [{ number, cells }] = this.strays;
    const text = quote(cells.map(textOf).join(' ').trim());
    return [
      {
        code: 'footer_ignored',
        detail: `From ${this.table.unit.toLowerCase()} ${number} (${text}) on, the file was taken for a footer and not read.`,
      },
    ];
  }

  /** Joined files may list their columns in different orders, or some may lack the header. */
  private takeHeader({ cells, number }: Row): boolean {
    const { names, symbols } = this.header;
    if (names === undefined) return false;
    const written = cells.map((cell) => plainName(textOf(cell)));
    const order = names.map((name) => written.indexOf(plainName(name)));
    if (symbols === undefined && !order.includes(-1) && new Set(order).size === written.length) {
      this.order = order;
      return true;
    }
    if (cells.length * 2 < names.length) return false;
    const detail = `${this.table.unit} ${number} is a header with other columns than the first: ${quote(cells.map(textOf).join(','))}. Send the joined files one by one.`;
    throw new Problem('invalid', 'header_changed', detail);
  }
}
