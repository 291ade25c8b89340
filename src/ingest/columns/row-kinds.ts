import { Problem, type Warning } from '../../engine/problem.js';
import { quote } from '../../engine/wording.js';
import { type Cell, textOf } from '../tables/table.js';
import { isPriceRole, plainName, roleOf } from './names.js';
import { type Column, listNames } from './sample.js';

const KIND_NAMES = /^((event|tick|record|message|msg|update|entry|data)?type|event|kind|action)$/;
/** In the form that `plainName` gives. A trade's own side is written like that of a quote. */
const WORDS = {
  trade: /^(trades?|last)$/,
  side: /^(best|quote)?(bid|ask|offer)(best|nb)?$/,
  quote: /^quotes?$/,
  statistic: /^(open|high|low|close|settle(ment)?|mid(price)?|vwap|volume|openinterest|(bid|ask|last)size)$/,
  order: /^(add|cancel|modify|delete|clear|correction)$/,
};
/** Single letters are known only under `action`: add, cancel, modify, clear, none. */
const ACTIONS = { ...WORDS, trade: /^(trades?|t)$/, order: new RegExp(`${WORDS.order.source}|^[acmrn]$`) };

/** A column that tells trades from the quotes and orders that are listed among them. */
export interface RowKinds {
  column: Column;
  /** Some rows are trades or orders. Without either, a price is that of every row. */
  isEventLog: boolean;
  /** Undefined for a word that is not known. */
  isTrade: (row: Cell[]) => boolean | undefined;
}

function wordsIn({ filled }: Column): string[] {
  return [...new Set(filled)].map((cell) => plainName(textOf(cell)));
}

function kindColumns(columns: Column[]): Column[] {
  return columns.filter(({ name }) => KIND_NAMES.test(plainName(name)));
}

export function findRowKinds(columns: Column[]): RowKinds | undefined {
  for (const column of kindColumns(columns)) {
    const known = plainName(column.name) === 'action' ? ACTIONS : WORDS;
    const words = wordsIn(column);
    const isEventLog = words.some((word) => known.trade.test(word) || known.order.test(word));
    if (!isEventLog && !words.some((word) => known.quote.test(word))) continue;
    const isTrade = (row: Cell[]): boolean | undefined => {
      const word = plainName(textOf(row[column.index]).toLowerCase());
      if (known.trade.test(word)) return true;
      return Object.values(known).some((pattern) => pattern.test(word)) ? false : undefined;
    };
    return { column, isEventLog, isTrade };
  }
  return undefined;
}

/** For rows that are marked bid or ask and nothing else, which trades and one-sided quotes both are. */
export function sidesWarning(columns: Column[]): Warning | undefined {
  const column = kindColumns(columns).find((own) => {
    const words = wordsIn(own);
    return words.length > 1 && words.every((word) => WORDS.side.test(word));
  });
  if (column === undefined) return undefined;
  const detail = `${quote(column.name)} marks rows as bids and asks, and all were read as trades. If they are quotes, their spread inflates the variance: give bid and ask a column each.`;
  return { code: 'sides_as_trades', detail };
}

/** Refuses a table that has a row for each of a bar's values, which would pass for four trades at its start. */
export function checkNotStacked(columns: Column[]): void {
  for (const column of columns) {
    const fields = [...new Set(column.filled)].filter(
      (cell) => typeof cell === 'string' && /^\D{3}/.test(cell),
    );
    if (fields.length < 2 || fields.length > 12) continue;
    const roles = fields.map((cell) => roleOf(textOf(cell))).filter(isPriceRole);
    if (!roles.includes('high') || !roles.includes('low') || !roles.includes('close')) continue;
    const detail = `${quote(column.name)} gives each of a bar's values a row of its own: ${listNames(fields.map(textOf))}. Pivot the table, so that each is a column.`;
    throw new Problem('invalid', 'stacked_fields', detail);
  }
}
