import { Problem } from '../../engine/problem.js';
import { advise, optionName } from '../../engine/remedy.js';
import { cut } from '../../engine/text.js';
import { quote, suggestName } from '../../engine/wording.js';
import { isNumeric } from '../cells/numbers.js';
import { type Cell, isMissing, type Row } from '../tables/table.js';
import type { Header } from './header.js';
import { plainName, type Role, roleOf } from './names.js';

/** One column of a table's first rows. */
export interface Column {
  index: number;
  /** As written, or "column 3". */
  name: string;
  named: boolean;
  role: Role | undefined;
  /** The part of its name that is not a symbol, where the name has both. */
  field?: string;
  cells: (Cell | undefined)[];
  /** The cells that hold a value. */
  filled: Cell[];
  /** For a column that the file does not have as such: those it is made from, and how. */
  derived?: { parts: Column[]; from: (cells: (Cell | undefined)[]) => string };
}

/** A column made from others, such as a date from its year, month and day. Without the first, a row has no value. */
export function derivedColumn(
  parts: Column[],
  role: Role | undefined,
  join: (cells: (Cell | undefined)[]) => string,
): Column {
  const from = (own: (Cell | undefined)[]): string => (isMissing(own[0]) ? '' : join(own));
  const cells = parts[0].cells.map((_, row) => from(parts.map((part) => part.cells[row])));
  const name = parts.map((part) => part.name).join(',');
  return { ...parts[0], name, role, cells, filled: cells.filter(Boolean), derived: { parts, from } };
}

export function cellIn(row: Cell[], { index, derived }: Column): Cell | undefined {
  return derived ? derived.from(derived.parts.map((part) => cellIn(row, part))) : row[index];
}

/** The file's own columns behind one that may be derived. */
export function sourcesOf(column: Column): Column[] {
  return column.derived?.parts.flatMap(sourcesOf) ?? [column];
}

export function sampleColumns({ names, width }: Header, rows: Row[]): Column[] {
  return Array.from({ length: names?.length ?? width }, (_, index) => {
    const name = names?.[index] ?? '';
    const cells = rows.map((row) => row.cells[index]);
    const filled = cells.filter((cell) => !isMissing(cell));
    return {
      index,
      name: name || `column ${index + 1}`,
      named: name !== '',
      role: name ? roleOf(name) : undefined,
      cells,
      filled,
    };
  });
}

const CELLS_TRIED = 12;

/** Cells from all over the sample. */
export function spread({ filled }: Column): Cell[] {
  const stride = Math.ceil(filled.length / CELLS_TRIED);
  return stride <= 1 ? filled : filled.filter((_, at) => at % stride === 0);
}

/** Half is enough: bad rows must not hide what a column is. */
export function mostly(column: Column, test: (cell: Cell) => unknown): boolean {
  const cells = spread(column);
  return cells.length > 0 && cells.filter(test).length * 2 >= cells.length;
}

export function holdsNumbers(column: Column): boolean {
  return mostly(column, isNumeric);
}

export function listNames(names: readonly string[]): string {
  return names.slice(0, 12).map(quote).join(', ') + (names.length > 12 ? ', ...' : '');
}

export function findColumn(columns: Column[], wanted: string): Column | undefined {
  const plain = plainName(wanted);
  return (
    columns.find(({ name }) => name === wanted) ??
    columns.find(({ name }) => plain !== '' && plainName(name) === plain) ??
    (/^\d+$/.test(wanted) ? columns[Number(wanted) - 1] : undefined)
  );
}

/** The column that a user named, or numbered from 1. */
export function chosenColumn(columns: Column[], wanted: string, option: string): Column {
  const column = findColumn(columns, wanted);
  if (column) return column;
  const names = columns.filter(({ named }) => named).map(({ name }) => cut(name, 40));
  const remedy =
    names.length > 0
      ? suggestName(wanted, names.slice(0, 40))
      : `The file has no header: give a number from 1 to ${columns.length}.`;
  throw new Problem(
    'invalid',
    'unknown_column',
    advise`${optionName(option)} is ${quote(wanted)}, but there is no such column. ${remedy}`,
  );
}
