import { isNumeric } from '../cells/numbers.js';
import { isClock, probeTime } from '../cells/times.js';
import { type Cell, isEmpty, type Row, type Table, textOf } from '../tables/table.js';
import { isTimeRole, roleOf, splitQualifiedName } from './names.js';
import { fillRight, findSymbolRow } from './symbol-row.js';

/** What stands above a table's rows. */
export interface Header {
  names?: string[];
  /** Each column's symbol, from a header row of their own. */
  symbols?: string[];
  /** Titles and header rows, as written. */
  above: Row[];
  /** The one among them that has the names. */
  nameRow?: Row;
  /** The commonest number of cells in a row. */
  width: number;
}

const ROWS_TRIED = 24;

function commonest(values: number[]): number | undefined {
  const tally = new Map<number, number>();
  for (const value of values) tally.set(value, (tally.get(value) ?? 0) + 1);
  return [...tally].sort((a, b) => b[1] - a[1])[0]?.[0];
}

/** The column that most often holds a time. A serial counts only where nothing else does, as a price can pass for one. */
function likeliestTimeColumn(rows: Row[]): number {
  const firstTimes = rows.map(({ cells }) => {
    const formats = cells.slice(0, 200).map((cell) => probeTime(cell)?.format);
    const evident = formats.findIndex((format) => format !== undefined && format !== 'spreadsheet serial');
    return evident >= 0 && !(formats[0] && isNumeric(cells[evident]) && evident > 3)
      ? evident
      : formats.findIndex(Boolean);
  });
  return commonest(firstTimes.filter((column) => column >= 0)) ?? -1;
}

export function countKnownNames(cells: Cell[]): number {
  return cells.filter(
    (cell) => typeof cell === 'string' && (roleOf(cell) ?? splitQualifiedName(cell)) !== undefined,
  ).length;
}

/** The row with the most known names, the lower of equals; else the lowest that is all words. */
function nameRowAmong(rows: Row[], width: number): number {
  let [best, most] = [-1, 0];
  rows.forEach(({ cells }, index) => {
    const filled = cells.filter((cell) => !isEmpty(cell));
    if (filled.length * 2 < width || filled.some((cell) => !isNumeric(cell) && probeTime(cell))) return;
    // A row of units may say "Currency" in every column.
    const known = countKnownNames(
      filled.filter((cell, at) => cell !== filled[at - 1] || roleOf(textOf(cell)) !== 'other'),
    );
    const isNumbering = cells.every(
      (cell, at) => isEmpty(cell) || Number(cell) === at || Number(cell) === at - 1,
    );
    // Asian tickers are numbers, and pandas leaves the name of its index empty.
    const areCodes =
      isEmpty(cells[0]) && filled.length > 1 && filled.every((cell) => /^\d{4,6}$/.test(textOf(cell)));
    const lacksFirstName =
      width > 2 && index === rows.length - 1 && filled.length === width - 1 && cells.length < width;
    const couldName =
      known > 0 ||
      (lacksFirstName && !filled.some(isNumeric)) ||
      (cells.length >= width &&
        filled.length >= width - 1 &&
        (isNumbering || (areCodes && index === 0) || !filled.some(isNumeric)));
    // A row that names the index alone comes under the names, not in their place.
    if (couldName && known >= most && (best < 0 || filled.length > 1)) [best, most] = [index, known];
  });
  return best;
}

/** Mends the two ways in which a sound header differs in length from its rows. */
function alignNames(written: string[], width: number, example: Cell[], timeColumn: number): string[] {
  const names = [...written];
  for (let at = 0; at + 1 < names.length && names.length > width; at++) {
    const joined = `${names[at]} ${names[at + 1]}`;
    const role = roleOf(joined);
    const isSplit = isTimeRole(role)
      ? at === timeColumn && !isClock(example[at + 1])
      : role === 'adjustedClose';
    if (isSplit) names.splice(at, 2, joined);
  }
  // R leaves its column of row names without a name.
  const named = names.findIndex((name) => isTimeRole(roleOf(name)));
  return names.length === width - 1 && timeColumn === named + 1 ? ['', ...names] : names;
}

export function findHeader(table: Table, head: Row[]): Header {
  if (table.names) return { names: table.names, above: [], width: table.names.length };
  const stride = Math.ceil(head.length / ROWS_TRIED);
  const timeColumn = likeliestTimeColumn(head.filter((_, index) => (head.length - 1 - index) % stride === 0));
  const dated = head.filter(
    ({ cells }) =>
      probeTime(cells[timeColumn]) && cells.some((cell, at) => at !== timeColumn && isNumeric(cell)),
  );
  const width = commonest((dated.length > 0 ? dated : head).map(({ cells }) => cells.length)) ?? 0;
  const before = head.slice(0, dated.length > 0 ? head.indexOf(dated[0]) : head.length);
  const nameIndex = nameRowAmong(dated.length > 0 ? before : before.slice(0, 20), width);

  // A bad first row is a row all the same, and must not pass for part of the header.
  const isRow = ({ cells }: Row): boolean =>
    (nameIndex >= 0 || cells.length === width) &&
    roleOf(textOf(cells[0])) !== 'symbol' &&
    (cells.some(isNumeric) || /^\d/.test(textOf(cells[Math.max(timeColumn, 0)])));
  // Central banks put labelled rows, such as "Decimals;4" and "Unit;USD", between the names and the data.
  const isLabelled = ({ cells }: Row): boolean => /^\p{L}\D{3,}$/u.test(textOf(cells[timeColumn]));
  const lastNote = before.findLastIndex(
    (row) => isLabelled(row) && row.cells.filter(Boolean).length > 1 && !isRow(row),
  );
  const isNote = (row: Row, index: number): boolean => index < lastNote && isLabelled(row);
  const firstRow = before.findIndex(
    (row, index) => index > nameIndex && (dated.length === 0 || (isRow(row) && !isNote(row, index))),
  );
  const above = firstRow < 0 ? before : before.slice(0, firstRow);
  if (nameIndex < 0) return { above, width };

  const nameRow = above[nameIndex];
  const neighbours = [
    ...above.slice(nameIndex + 1, nameIndex + 3),
    ...above.slice(0, nameIndex).slice(-3).reverse(),
  ];
  let names = alignNames(nameRow.cells.map(textOf), width, dated[0]?.cells ?? [], timeColumn);
  const symbols = findSymbolRow(neighbours, names) ?? findSymbolRow(neighbours, fillRight(names));
  // An empty column between two blocks is no merged cell.
  const isFilled = (at: number): boolean => dated.some(({ cells }) => !isEmpty(cells[at]));
  if (symbols) names = fillRight(names).map((name, at) => (names[at] || isFilled(at) ? name : ''));
  for (const { cells } of above.slice(nameIndex + 1)) {
    const filled = cells.filter((cell) => !isEmpty(cell));
    if (filled.length === 1 && isTimeRole(roleOf(textOf(filled[0]))))
      names[cells.indexOf(filled[0])] = textOf(filled[0]);
  }
  return { names, symbols, above, nameRow, width };
}
