// Tables that stand below each other in one file, each under a title and a header of its own.
import type { Warning } from '../../engine/problem.js';
import { quote } from '../../engine/wording.js';
import { isNumeric } from '../cells/numbers.js';
import type { Header } from '../columns/header.js';
import { looksLikeSymbol } from '../columns/names.js';
import { isEmpty, type Row, textOf } from '../tables/table.js';

const filledCells = ({ cells }: Row): string[] => cells.filter((cell) => !isEmpty(cell)).map(textOf);

/** A title that is a symbol and nothing else: "AAPL", "VOD LN Equity". */
function symbolIn(title: Row | undefined): string | undefined {
  const [text, ...rest] = title ? filledCells(title) : [];
  const isSymbol =
    rest.length === 0 &&
    looksLikeSymbol(text?.replace(/( [A-Z]{2})? (Equity|Index|Curncy|Comdty)$/, '') ?? '');
  return isSymbol ? text : undefined;
}

/**
 * Under titles that are symbols, each table is a series. Under other titles, one that starts again from the first
 * date, or has years for dates, holds other figures: Kenneth French's files go on with equal weights and yearly returns.
 */
export class Sections {
  /** The symbol in the present table's title. */
  symbol: string | undefined;
  /** Set once the rest of the file is another table. */
  warning?: Warning;
  private title?: Row;
  /** The row that began a further table, until that table's first row has been seen. */
  private start?: Row;
  /** That table has a title, and other columns than the first. */
  private hasOtherNames = false;
  private firstDate?: string;

  constructor(private readonly header: Header) {
    const { above, nameRow } = header;
    this.symbol = nameRow && symbolIn(above[above.indexOf(nameRow) - 1]);
  }

  /** Takes each row without a readable date. */
  noteUndated(row: Row, date: string): void {
    const cells = filledCells(row);
    if (cells.some(isNumeric)) {
      if (this.start && (this.hasOtherNames || /^\d{4}(\d\d)?$/.test(date))) this.end(this.start);
    } else if (cells.length > (this.title ? 1 : Math.max(1, this.header.width / 2 - 1))) {
      this.start = this.title ?? row;
      this.hasOtherNames =
        this.title !== undefined && !cells.every((name) => this.header.names?.includes(name));
    } else [this.title, this.start] = [row, undefined];
  }

  /** Takes each row with one. True if it begins the table of another symbol, whose title is then no bad row. */
  noteDated(date: string): boolean {
    const { start, title } = this;
    this.firstDate ??= date;
    this.start = this.title = undefined;
    if (start === undefined || start !== title) return false;
    const symbol = this.symbol && symbolIn(title);
    const isRepeated = this.header.above.some((row) => textOf(row.cells[0]) === textOf(title.cells[0]));
    if (symbol) this.symbol = symbol;
    else if (date === this.firstDate && !isRepeated) this.end(start);
    return Boolean(symbol);
  }

  private end(row: Row): void {
    const detail = `From line ${row.number} (${quote(filledCells(row).join(' '))}) on, the file holds another table, which was not read. To read that one, send it alone.`;
    this.warning = { code: 'other_table_ignored', detail };
  }
}
