/** A `Date` is a clock reading without a zone, in its UTC fields. */
export type Cell = string | number | Date | null;

export type HeaderTest = (cells: readonly Cell[]) => boolean;

/** What a file says of a table from outside its rows. */
export interface TableLabels {
  symbol?: string;
  timezone?: string;
}

/** One run of rows with the same columns. A JSON document or a workbook can hold many. */
export interface Table extends TableLabels {
  format: string;
  encoding?: string;
  delimiter?: string;
  /** Where the format names its columns. Otherwise a header may be among the rows. */
  names?: string[];
  /** What a row's number counts. */
  unit: 'Line' | 'Row';
  /** It is laid out for people, and may have titles, comments and a footer. */
  freeform: boolean;
}

export interface Row {
  cells: Cell[];
  number: number;
  /** The file ends in this row without a line break. */
  unterminated?: boolean;
}

/** The rows of a table that are at hand. More may follow in another block. */
export interface RowBlock {
  table: Table;
  next(): Row | undefined;
}

export function blockOf(table: Table, rows: readonly Row[]): RowBlock {
  let at = 0;
  return { table, next: () => (at < rows.length ? rows[at++] : undefined) };
}

export function textOf(cell: Cell | undefined): string {
  if (typeof cell === 'string') return cell;
  if (typeof cell === 'number') return String(cell);
  return cell?.toJSON()?.slice(0, -1) ?? '';
}

/** East Asian keyboards type ８０．５ for 80.5. */
export function halfWidth(text: string): string {
  return text.replace(/[！-～]/g, (character) => character.normalize('NFKC'));
}

export function isEmpty(cell: Cell | undefined): boolean {
  return cell === '' || cell === null || cell === undefined;
}

const MISSING = /^(nan|nat|null|none|nil|n\/?a|n\.?d\.?|#n\/a.*|<na>|\\n|-+|\.)$/i;

/** Empty, or one of the ways in which programs write that there is no value. */
export function isMissing(cell: Cell | undefined): boolean {
  return isEmpty(cell) || (typeof cell === 'string' ? MISSING.test(cell) : Number.isNaN(cell));
}
