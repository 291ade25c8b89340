import { isNumeric } from '../cells/numbers.js';
import { probeTime } from '../cells/times.js';
import { type Cell, isMissing, textOf } from '../tables/table.js';
import { looksLikeSymbol, plainName, rankOf } from './names.js';
import { chosenColumn, type Column, derivedColumn, findColumn, mostly } from './sample.js';

/** An id or a flag changes from row to row at distinct times; symbols come in runs, or share their times. */
function behavesLikeSymbols({ cells }: Column, time: Column): boolean {
  let [changes, sharedTimes] = [0, 0];
  for (let row = 1; row < cells.length; row++) {
    if (cells[row] === cells[row - 1]) continue;
    changes++;
    if (textOf(time.cells[row]) === textOf(time.cells[row - 1])) sharedTimes++;
  }
  const values = new Set(cells).size;
  return sharedTimes * 3 >= changes || (changes < values && values * 2 <= cells.length);
}

function isFraction(cell: Cell): boolean {
  return /^-?\d*[.,]\d*[1-9]\d*$/.test(textOf(cell));
}

const SHARE_CLASS = /^(sym(bol)?|ticker)?suffix$/;
const CONTRACT_TERM =
  /^(expir(y|ation)(date|dt)?|xprydt|strkpric|optntp|maturity(date)?|(contract|delivery)month|strike(price|pr)?|right|optiontype?|putcall|callput|cpflag)$/;

/** The root, and after it the columns of those names: BRK with the suffix A is BRK.A. */
function qualified(root: Column, columns: Column[], names: RegExp): Column {
  const terms = columns.filter(({ name }) => names.test(plainName(name)));
  if (terms.length === 0) return root;
  return derivedColumn([root, ...terms], 'symbol', ([symbol, ...rest]) => {
    const written = rest
      .filter((cell) => !isMissing(cell))
      .map((cell) => textOf(cell).replace(/[ T]00:00.*|[^\w.]/g, ''));
    return [textOf(symbol), ...written].join('.');
  });
}

/** Futures and options of one root trade side by side, at prices close enough to pass for one series. */
export function withContractTerms(root: Column, columns: Column[]): Column {
  return qualified(root, columns, CONTRACT_TERM);
}

/** The series in which India's NSE trades a company's ordinary shares. A share moves between them. */
const SHARE_SERIES = /^(EQ|BE|BZ|SM|ST|SZ|)$/;

export function holdsTradingSeries(column: Column): boolean {
  return (
    /^(series|sctysrs)$/.test(plainName(column.name)) &&
    mostly(column, (cell) => /^[A-Z\d]{2}$/.test(textOf(cell)))
  );
}

/** A bhavcopy lists a company's bonds and block deals under its symbol, and tells them apart by a series such as N1. */
export function withTradingSeries(root: Column, columns: Column[]): Column {
  const series = columns.find(holdsTradingSeries);
  if (series === undefined) return root;
  return derivedColumn([root, series], 'symbol', ([symbol, own]) =>
    SHARE_SERIES.test(textOf(own)) ? textOf(symbol) : `${textOf(symbol)}.${textOf(own)}`,
  );
}

/** The column that says whose price a row holds. `symbolColumn=none` says that there is none. */
export function findSymbolColumn(
  columns: Column[],
  time: Column,
  wanted: string | undefined,
): Column | undefined {
  if (wanted === 'none' && !findColumn(columns, wanted)) return undefined;
  if (wanted !== undefined) return chosenColumn(columns, wanted, 'symbolColumn');
  const filled = columns.filter((column) => column !== time && column.filled.length > 0);
  const named = filled
    // In a wide table, SYM is a ticker over its prices.
    .filter((column) => column.role === 'symbol' && !mostly(column, isFraction))
    .sort((a, b) => rankOf(a.name) - rankOf(b.name));
  if (named.length > 0) return qualified(named[0], columns, SHARE_CLASS);
  return filled.find((column) => {
    if (mostly(column, (cell) => isNumeric(cell) || probeTime(cell))) return false;
    if (/^(name|company|coin|market|product|series)$/i.test(column.name)) return true;
    if (column.role !== undefined && !/^(T|id)$/i.test(column.name)) return false;
    const isSymbol = (text: string): boolean =>
      looksLikeSymbol(text) && (text.length > 1 || column.index < time.index);
    if (column.filled.length < column.cells.length * 0.9 || !mostly(column, (cell) => isSymbol(textOf(cell))))
      return false;
    const leads = column.index < time.index && column.role !== 'other';
    return leads || /^s$/i.test(column.name) || behavesLikeSymbols(column, time);
  });
}
