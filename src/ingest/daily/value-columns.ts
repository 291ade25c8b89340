// Finds whose values the columns beside one column of dates hold: one symbol's, or those of many.
import { Problem } from '../../engine/problem.js';
import { advise, chooseOption, optionName, setOption } from '../../engine/remedy.js';
import { quote } from '../../engine/wording.js';
import { looksLikeSymbol, splitQualifiedName, withoutNumbering } from '../columns/names.js';
import { chosenColumn, type Column, findColumn, holdsNumbers, listNames } from '../columns/sample.js';
import { groupByQualifiedNames, groupBySymbolRow } from '../columns/symbol-groups.js';
import {
  findUnnamedBars,
  fitsBars,
  followOn,
  movesLikePrices,
  numbersOf,
} from '../columns/unnamed-prices.js';
import type { DailyReadOptions } from '../contract.js';
import { textOf } from '../tables/table.js';
import { BAR, type DailyColumns, ESSENTIAL, fieldsAmong, isFieldName, isUsable } from './fields.js';

export interface ValueSearch {
  all: Column[];
  /** Those that hold neither dates nor symbols. */
  free: Column[];
  /** Each column's symbol, where the header has a row of them. */
  symbols: string[] | undefined;
  /** Each row names its symbol, so the columns are no further symbols. */
  isLong: boolean;
  options: DailyReadOptions;
}

/** The names that programs give to a column that had none. */
const NUMBERED = /^((V|X|col(umn)?_?)\d\d?|\d\d?|unnamed.*)$/i;

const isTitled = ({ name, named }: Column): boolean => named && !NUMBERED.test(name);
/** A symbol that is listed later has no values yet. */
const mayHoldValues = (column: Column): boolean =>
  column.filled.length === 0 ? column.named : holdsNumbers(column);

function loneValue(column: Column, { returns }: DailyReadOptions, symbol?: string): DailyColumns {
  const negatives = returns ? [] : column.filled.filter((cell) => /^[-−(]/.test(textOf(cell)));
  if (negatives.length > Math.max(1, column.filled.length / 5)) {
    const message = advise`${quote(column.name)} holds many negative values, so they are no prices. If they are returns, ${setOption('returns', 'simple')} or ${setOption('returns', 'log')}.`;
    throw new Problem('invalid', 'no_daily_column', message);
  }
  return { symbol, fields: new Map([[returns ? 'return' : 'close', column]]), isLoneValue: true };
}

/** The column that the user named. It keeps the rest of its bar, if it is that bar's close. */
function chosen(column: Column, own: Column[], options: DailyReadOptions): DailyColumns {
  const usual = fieldsAmong(own);
  const isIt = (other: Column | undefined): boolean => other?.index === column.index;
  if (isIt(usual.fields.get('close')) || isIt(usual.fields.get('return'))) return usual;
  if (isIt(usual.tradedClose)) return fieldsAmong(own.filter(({ role }) => role !== 'adjustedClose'));
  const bar = column.named ? undefined : unnamedBar(own);
  if (bar && isIt(bar.fields.get('close'))) return { fields: bar.fields };
  const alone = fieldsAmong([column]);
  return { fields: (isUsable(alone) ? alone : loneValue(column, options)).fields };
}

function unnamedBar(columns: Column[]): DailyColumns | undefined {
  const bar = findUnnamedBars(columns.filter(holdsNumbers), false);
  if (bar === undefined) return undefined;
  // The whole series, in date order, will tell the open from the close better than its first rows can.
  const [open, close] = [bar.open, bar.close].sort((a, b) => a.index - b.index);
  const columnOf = { ...bar, open, close };
  const found = { fields: new Map(BAR.map((field) => [field, columnOf[field]])), isUnnamedBar: true };
  const next = columns.find(({ index }) => index === Math.max(...BAR.map((field) => bar[field].index)) + 1);
  const [closes, nexts] = [numbersOf(close), next ? numbersOf(next) : []];
  const mayBeAdjusted =
    nexts.some((value, row) => value < closes[row]) && !nexts.some((value, row) => value > closes[row]);
  if (!next || !mayBeAdjusted || !movesLikePrices(next)) return found;
  const message = advise`The columns have no names, and ${next.name} was not read. If it is the adjusted close, add a header, or ${setOption('priceColumn', next.index + 1)}.`;
  return { ...found, warning: { code: 'price_column_assumed', ...message } };
}

function bySymbols(
  groups: Map<string, Column[]>,
  options: DailyReadOptions,
  mayBeLone: boolean,
): DailyColumns[] {
  return [...groups].flatMap(([symbol, own]) => {
    const wanted = options.priceColumn;
    const picked =
      wanted === undefined
        ? undefined
        : (own.find(({ name, index }) => name === wanted || String(index + 1) === wanted) ??
          (/^\d+$/.test(wanted)
            ? undefined
            : findColumn(
                own.map((each) => ({ ...each, name: each.field ?? each.name })),
                wanted,
              )));
    if (wanted !== undefined) return picked ? { ...chosen(picked, own, options), symbol } : [];
    const found = fieldsAmong(own);
    if (isUsable(found)) return { ...found, symbol };
    const values = own.filter((column) => column.role !== 'other' && mayHoldValues(column));
    return mayBeLone && values.length === 1 && values[0].role !== 'open'
      ? loneValue(values[0], options, symbol)
      : [];
  });
}

/** C, R and LOW are tickers as well as fields. Among other tickers, and behaving like them, they are tickers. */
function areFieldsTickers(
  { fields }: DailyColumns,
  unknown: Column[],
  { returns }: DailyReadOptions,
): boolean {
  const bar = BAR.flatMap((field) => fields.get(field) ?? []);
  if (unknown.length === 0 || (bar.length === 4 && bar[3].filled.length > 0 && fitsBars(bar.map(numbersOf))))
    return false;
  return ESSENTIAL.every((field) => {
    const column = fields.get(field);
    if (column === undefined) return true;
    if (column.name.length > (unknown.length >= 10 ? 4 : 2)) return false;
    const isCapital = [column, ...unknown.slice(0, 3)].every(({ name }) => looksLikeSymbol(name));
    if (field === 'close') return isCapital || unknown.length >= 3;
    return returns ? isCapital && unknown.length >= 2 : movesLikePrices(column);
  });
}

/** Two closes that nothing tells apart are two securities, or a bid and an ask. */
function checkNoTwin({ fields }: DailyColumns, free: Column[]): void {
  const first = fields.get('close') ?? fields.get('return');
  const twin = free.find(
    ({ name, filled, index }) =>
      index !== first?.index &&
      withoutNumbering(name) === first?.name &&
      filled.some((cell, row) => cell !== first.filled[row]),
  );
  if (first === undefined || twin === undefined) return;
  const message = advise`Columns ${first.index + 1} and ${twin.index + 1} are both named ${quote(first.name)}, and nothing says whose they are. Put a row of symbols above the names, or pick a column by its number: ${chooseOption('priceColumn', String(twin.index + 1))}.`;
  throw new Problem('invalid', 'many_symbols', message);
}

/** By the columns' names where they are known, and otherwise by how their values behave. */
export function findDailyColumns({ all, free, symbols, isLong, options }: ValueSearch): DailyColumns[] {
  const stacked = symbols ? bySymbols(groupBySymbolRow(free, symbols), options, true) : [];
  if (stacked.length > 0) return stacked;
  const named = fieldsAmong(free);
  const taken = new Set(named.fields.values());
  const titled = free.filter((column) => isTitled(column) && mayHoldValues(column));
  // SYM, T and BP also name a symbol, a time and a bid, but over prices they are tickers.
  const isMisnamed = (column: Column): boolean =>
    /^([A-Z]{1,2}\.?|SYM|RIC|TIC)$/.test(column.name) && column.filled.length > 1 && movesLikePrices(column);
  const unknown = titled.filter(
    (column) => (column.role === undefined || isMisnamed(column)) && !taken.has(column),
  );
  const isWide = !isLong && areFieldsTickers(named, unknown, options);
  const groups = isLong || (isUsable(named) && !isWide) ? [] : [...groupByQualifiedNames(free, isFieldName)];
  const qualified = bySymbols(new Map(groups), options, false);
  // In "SPY, TLT, Gold Price", every name is a symbol.
  const inGroups = groups.reduce((total, [, own]) => total + own.length, 0);
  const others = unknown.length - inGroups;
  if (
    qualified.length > 0 &&
    (others < qualified.length || inGroups > qualified.length || options.priceColumn)
  )
    return qualified;

  if (options.priceColumn !== undefined) {
    const column = chosenColumn(all, options.priceColumn, 'priceColumn');
    return [chosen(column, isWide ? [] : free, options)];
  }
  if (isUsable(named) && !isWide) {
    checkNoTwin(named, free);
    return [named];
  }
  // Names in a language that is not known may head a bar. Four tickers can keep their order too, but not follow on.
  const foreign =
    isLong || !titled.every(({ name }) => looksLikeSymbol(name)) ? unnamedBar(titled) : undefined;
  const [open, close] = [foreign?.fields.get('open'), foreign?.fields.get('close')];
  if (foreign && open && close && followOn(open, close)) return [foreign];
  const isTicker = (column: Column): boolean =>
    column.role === undefined ||
    (looksLikeSymbol(column.name) &&
      column.name !== 'VOL' &&
      column.name.length <= 4 &&
      (options.returns !== undefined || movesLikePrices(column))) ||
    (unknown.length >= 3 && column.role !== 'other');
  const names = new Set(titled.map(({ name }) => name));
  // "SPY Volume" beside "SPY" is no symbol.
  const isAside = ({ name }: Column): boolean => {
    const split = splitQualifiedName(name);
    return split !== undefined && names.has(split.symbol) && /vol/i.test(split.field);
  };
  const values = isWide ? titled.filter((column) => isTicker(column) && !isAside(column)) : unknown;
  if (values.length === 1 || (isWide && values.length > 1)) {
    if (new Set(values.map(({ name }) => name)).size < values.length)
      for (const column of values) checkNoTwin(loneValue(column, options), values);
    return values.map((column) => loneValue(column, options, isLong ? undefined : column.name));
  }
  const numeric = free.filter((column) => !isTitled(column) && holdsNumbers(column));
  const bar = titled.length === 0 ? unnamedBar(numeric) : undefined;
  if (bar) return [bar];
  if (numeric.length === 1 && titled.length === 0) return [loneValue(numeric[0], options)];
  const message = advise`Daily rows need a column named return, close or rv, and the columns are ${listNames(all.map(({ name }) => name))}. Name or number the one that is meant with ${optionName('priceColumn')}.`;
  throw new Problem('invalid', 'no_daily_column', message);
}
