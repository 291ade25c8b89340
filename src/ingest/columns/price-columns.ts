import { Problem, type Warning } from '../../engine/problem.js';
import { advise, chooseOption, optionName } from '../../engine/remedy.js';
import { quote } from '../../engine/wording.js';
import type { Detected } from '../contract.js';
import { isPriceRole, looksLikeSymbol, rankOf, type Role } from './names.js';
import { chosenColumn, type Column, holdsNumbers, listNames } from './sample.js';
import { groupByQualifiedNames, groupBySymbolRow } from './symbol-groups.js';
import {
  areBidAndAsk,
  findUnnamedBars,
  fitsBars,
  followOn,
  movesLikePrices,
  numbersOf,
} from './unnamed-prices.js';

/** One column, or a bid and an ask that stand for their mid. */
export type PriceSource = [Column] | [Column, Column];

/** Where one symbol's prices are. A wide table has many. */
export interface PriceColumns {
  kind: Detected['kind'];
  close: PriceSource;
  open?: PriceSource;
  symbol?: string;
  warning?: Warning;
}

/** Of `c` and `C` in one row, the small letter is the price, and the capital a time or an id. */
function isCapital({ name }: Column): number {
  return Number(/^[A-Z]$/.test(name));
}

function withRole(columns: Column[], role: Role): Column | undefined {
  const found = columns.filter((column) => column.role === role);
  if (found.length > 1)
    found.sort(
      (a, b) =>
        Number(holdsNumbers(b)) - Number(holdsNumbers(a)) ||
        rankOf(a.name) - rankOf(b.name) ||
        isCapital(a) - isCapital(b),
    );
  // A single letter means many things: Alpaca's `c` is a trade's conditions.
  return found.find(
    (column) =>
      column.name.length > 1 ||
      column.filled.length === 0 ||
      holdsNumbers(column) ||
      found.length === columns.length,
  );
}

function pairOf(columns: Column[], bid: Role, ask: Role): PriceSource | undefined {
  const [first, second] = [withRole(columns, bid), withRole(columns, ask)].filter(
    (column) => column !== undefined,
  );
  return second ? [first, second] : first && [first];
}

function changes({ filled }: Column): number {
  return filled.filter((cell, row) => row > 0 && cell !== filled[row - 1]).length;
}

/** Snapshots repeat the day's open, or the day before's close, beside the latest price. */
function standsStill(column: Column, price: Column): boolean {
  return changes(column) * 3 < changes(price);
}

function bars(columns: Column[], close: Column): PriceColumns {
  const [open, high, low] = (['open', 'high', 'low'] as const).map((role) => withRole(columns, role));
  const found: PriceColumns = { kind: 'bars', close: [close], open: open && [open] };
  if (open && high && low && !fitsBars([open, high, low, close].map(numbersOf))) {
    const detail = `In many rows, ${quote(open.name)} or ${quote(close.name)} is not between the low and the high. Check that the header matches the rows.`;
    found.warning = { code: 'inconsistent_bars', detail };
  }
  return found;
}

function byRoles(columns: Column[]): PriceColumns | undefined {
  const [price, open, close] = (['price', 'open', 'close'] as const).map((role) => withRole(columns, role));
  const quotes = pairOf(columns, 'bid', 'ask');
  if (close && !(price && standsStill(close, price))) {
    const isSnapshot = open !== undefined && open.filled.length >= 10 && standsStill(open, close);
    return isSnapshot ? { kind: 'trades', close: [close] } : bars(columns, close);
  }
  if (price && open && !standsStill(open, price) && (!quotes || followOn(open, price)))
    return bars(columns, price);
  // Tick files leave the last price empty or zero where only the quote moved.
  const isTraded = (column: Column): boolean =>
    numbersOf(column).filter((value) => value > 0).length >= 0.9 * column.cells.length;
  if (price && (!quotes || isTraded(price) || quotes[0].filled.length === 0)) {
    return { kind: /^mid/i.test(price.name) ? 'quotes' : 'trades', close: [price] };
  }
  const closingQuotes = pairOf(columns, 'bidClose', 'askClose');
  if (closingQuotes)
    return { kind: 'bars', close: closingQuotes, open: pairOf(columns, 'bidOpen', 'askOpen') };
  if (quotes) return { kind: 'quotes', close: quotes };
  const adjusted = withRole(columns, 'adjustedClose');
  return adjusted && { kind: 'bars', close: [adjusted] };
}

function bySymbols(groups: Map<string, Column[]>): PriceColumns[] {
  return [...groups].flatMap(([symbol, own]) => {
    const found = byRoles(own);
    return found ? [{ ...found, symbol }] : [];
  });
}

function byQualifiedNames(columns: Column[]): PriceColumns[] {
  const found = bySymbols(groupByQualifiedNames(columns));
  // In "stock_price" or "Trade Price", the other word is no symbol.
  return found.length === 1 && /[a-z]/.test(found[0].symbol ?? '')
    ? [{ ...found[0], symbol: undefined }]
    : found;
}

function byValues(numeric: Column[]): PriceColumns | undefined {
  if (numeric.length === 1) return { kind: 'trades', close: [numeric[0]] };
  const likely = numeric.slice(0, 12).filter(movesLikePrices);
  const [first, second, third] = likely;
  if (likely.length === 0) return undefined;
  const isTradeWithQuote = third !== undefined && areBidAndAsk(second, third);
  if (second && !isTradeWithQuote && areBidAndAsk(first, second))
    return { kind: 'quotes', close: [first, second] };
  const found: PriceColumns = { kind: 'trades', close: [first] };
  if (second && !isTradeWithQuote) {
    const message = advise`The columns have no names, and ${first.name} was taken for the price. If it is another, ${chooseOption('priceColumn', String(second.index + 1))}.`;
    found.warning = { code: 'price_column_assumed', ...message };
  }
  return found;
}

/** A second bar in the row is the ask's beside the bid's, or the adjusted beside the traded. */
function unnamedBars(
  { open, close }: { open: Column; close: Column },
  numeric: Column[],
  newestFirst: boolean,
): PriceColumns {
  const found: PriceColumns = { kind: 'bars', close: [close], open: [open] };
  const second = findUnnamedBars(
    numeric.filter(({ index }) => index > Math.max(open.index, close.index)),
    newestFirst,
  );
  if (
    second &&
    second.close.filled.some((cell, row) => cell !== close.filled[row]) &&
    changes(second.close) > 0
  ) {
    const detail = `Each row holds two bars, and the first, which closes in ${close.name}, was read. For the mid of a bid and an ask, add a header with bid_open, bid_close, ask_open and ask_close.`;
    found.warning = { code: 'price_column_assumed', detail };
  }
  return found;
}

function chosen(columns: Column[], all: Column[], wanted: string, newestFirst: boolean): PriceColumns {
  const column = chosenColumn(all, wanted, 'priceColumn');
  const usual = byRoles(columns);
  if (usual?.close.length === 1 && usual.close[0] === column) return usual;
  const unnamed = column.named ? undefined : findUnnamedBars(columns.filter(holdsNumbers), newestFirst);
  if (unnamed?.close === column) return { kind: 'bars', close: [column], open: [unnamed.open] };
  const qualified = usual
    ? undefined
    : byQualifiedNames(columns).find(({ close }) => close.length === 1 && close[0].index === column.index);
  if (qualified) return { ...qualified, symbol: undefined };
  if (column.role === 'bid' || column.role === 'ask') return { kind: 'quotes', close: [column] };
  // An open holds at the bar's start, which is its label as a rule. Any other value of a bar is known at its end.
  return { kind: usual?.kind === 'bars' && column.role !== 'open' ? 'bars' : 'trades', close: [column] };
}

/** C, O and LOW are tickers as well as parts of a bar. Among other tickers, and making no bar, they are tickers. */
function areAllTickers(columns: Column[], newestFirst: boolean): boolean {
  const isTicker = ({ name, role }: Column): boolean =>
    looksLikeSymbol(name) && (role === undefined || /^([A-Z]{1,2}|LOW)$/.test(name));
  if (!columns.every(isTicker)) return false;
  const unknown = columns.filter(({ role }) => role === undefined);
  return (
    unknown.length >= 2 &&
    unknown.slice(0, 12).every(movesLikePrices) &&
    !findUnnamedBars(columns, newestFirst)
  );
}

export interface PriceSearch {
  all: Column[];
  /** Those that hold neither times nor symbols. */
  free: Column[];
  /** Each column's symbol, where the header has a row of them. */
  symbols: string[] | undefined;
  wanted: string | undefined;
  newestFirst: boolean;
}

/** By the columns' names where they are known, and otherwise by how their values behave. */
export function findPriceColumns({ all, free, symbols, wanted, newestFirst }: PriceSearch): PriceColumns[] {
  if (symbols) {
    const groups = bySymbols(groupBySymbolRow(free, symbols));
    if (groups.length > 0 && wanted === undefined) return groups;
    if (groups.length > 1 && wanted !== undefined && !/^\d+$/.test(wanted)) {
      return groups.map(({ symbol }) => {
        const own = free.filter(({ index }) => symbols[index] === symbol);
        return { ...chosen(own, own, wanted, newestFirst), symbol };
      });
    }
  }
  if (wanted !== undefined) return [chosen(free, all, wanted, newestFirst)];
  if (areAllTickers(free, newestFirst))
    return free.map((column) => ({ kind: 'trades', close: [column], symbol: column.name }));
  const named = byRoles(free);
  if (named) {
    const twin = free.find(
      ({ name, index }) => name === named.close[0].name && index !== named.close[0].index,
    );
    const message = advise`Two columns are named ${quote(twin?.name)}, and the first was read. For another, give its number as ${optionName('priceColumn')}.`;
    return [twin ? { ...named, warning: { code: 'price_column_assumed', ...message } } : named];
  }
  const qualified = byQualifiedNames(free);
  if (qualified.length > 0) return qualified;

  const numeric = free.filter(
    (column) => (column.role === undefined || isPriceRole(column.role)) && holdsNumbers(column),
  );
  const found = numeric.length >= 4 ? findUnnamedBars(numeric, newestFirst) : undefined;
  if (found) return [unnamedBars(found, numeric, newestFirst)];
  const titled = free.filter(
    (column) =>
      column.named && column.role === undefined && (column.filled.length === 0 || numeric.includes(column)),
  );
  const areNumbered = titled.every(({ name }) => /^(V|X|col(umn)?_?)?\d\d?$/i.test(name));
  if (!areNumbered && !free.some(({ role }) => isPriceRole(role))) {
    const likely =
      titled.some(({ name }) => looksLikeSymbol(name)) || titled.length < 2
        ? titled
        : titled.filter(movesLikePrices);
    if (likely.length === 1 && titled.length > 1) {
      const message = advise`No column has a known name, and ${quote(likely[0].name)} was taken for the price. If it is another, name it with ${optionName('priceColumn')}.`;
      return [{ kind: 'trades', close: [likely[0]], warning: { code: 'price_column_assumed', ...message } }];
    }
    // Among symbols, V and X are symbols too, and one that starts late has no values yet.
    const wide =
      titled.length > 1
        ? free.filter((column) => titled.includes(column) || /^[A-Z]{1,2}$/.test(column.name))
        : titled;
    return wide.map((column) => ({
      kind: 'trades',
      close: [column],
      symbol: wide.length > 1 || !/[a-z]/.test(column.name) ? column.name : undefined,
    }));
  }
  const guessed = byValues(areNumbered ? numeric.filter(({ role }) => role === undefined) : []);
  if (guessed) return [guessed];
  // "Data" is a date in Italian, but here the dates have been found.
  if (free.length === 1 && (free[0].role === undefined || /^data$/i.test(free[0].name)))
    return [{ kind: 'trades', close: [free[0]] }];
  const message = advise`No column holds a price, a close, or a bid and an ask: the columns are ${listNames(all.map(({ name }) => name))}. Name or number one with ${optionName('priceColumn')}.`;
  throw new Problem('invalid', 'no_price_column', message);
}
