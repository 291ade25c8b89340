// One row of a position file as a position or a cash balance.
import type { Cash, Position } from '../../engine/portfolio/portfolio.js';
import { quote } from '../../engine/wording.js';
import type { DecimalMark } from '../cells/numbers.js';
import { type Cell, isMissing, textOf } from '../tables/table.js';
import { currencyOf, readAmount } from './amounts.js';
import type { PositionColumns, Role } from './columns.js';

/** What is wrong with a row, in words that follow its number. */
export class RowFault extends Error {}

export interface RowContext extends PositionColumns {
  mark: DecimalMark;
  baseCurrency: string;
  /** The file's symbols that are stored series. */
  series: ReadonlySet<string>;
}

/** `statedValue` is the file's own value of a position that is taken by its quantity. */
export type ReadRow = { position: Position; statedValue?: number } | { cash: Cash };

export const LONG = /^(long|l|buy|b|\+)$/i;
export const SHORT = /^(short|s|sell|sell short|short sell|-)$/i;
const CASH = /^([A-Z]{3} )?cash\b/i;
const MARGINED = /^(fut|futures?|cfds?)\b/i;
const NOT_LINEAR = /\b(opt|options?|call|put|warrants?|bonds?|swaps?)\b(?!.*\b(etfs?|funds?|futures?)\b)/i;
const [YES, NO] = [/^(true|yes|y|1|x)$/i, /^(false|no|n|0|)$/i];

class RowReader {
  constructor(
    private readonly cells: readonly Cell[],
    private readonly context: RowContext,
  ) {}

  text(role: Role): string {
    const cell = this.cell(role);
    // "NA" and "-" can be a ticker and a side.
    return isMissing(cell) && role !== 'symbol' && role !== 'side' ? '' : textOf(cell).trim();
  }

  number(role: Role): { amount: number; sign?: string } | undefined {
    if (this.text(role) === '') return undefined;
    const read = readAmount(this.cell(role), this.context.mark);
    if (Number.isFinite(read.amount)) return read;
    throw new RowFault(
      `the ${role} ${quote(this.text(role))} is not a number with a decimal ${this.context.mark}`,
    );
  }

  /** An amount with the sign that the side column gives it. */
  signed(amount: number): number {
    const side = this.text('side');
    if (SHORT.test(side)) return -Math.abs(amount);
    if (side !== '' && !LONG.test(side))
      throw new RowFault(`the side ${quote(side)} is neither long nor short`);
    if (side !== '' && amount < 0) throw new RowFault(`it is marked long, but its size is negative`);
    return amount;
  }

  /** The instrument's currency, and that of the value in this row. */
  currencies(valueSign: string | undefined, otherwise?: string): { own: string; ofValue: string } {
    const { baseCurrency, valueCurrency } = this.context;
    const given = this.text('currency');
    // GBp are pence, and must not become pounds.
    const named = /^[a-z]+$/.test(given) ? given.toUpperCase() : given || otherwise;
    const sign = valueSign ?? (valueCurrency === 'base' ? baseCurrency : valueCurrency);
    const ofValue = sign === undefined ? undefined : currencyOf(sign, named ?? baseCurrency);
    const own = named ?? ofValue ?? baseCurrency;
    return { own, ofValue: ofValue ?? own };
  }

  private cell(role: Role): Cell | undefined {
    const place = this.context.places[role];
    return place === undefined ? undefined : this.cells[place];
  }
}

function inOtherCurrency(ofValue: string, own: string): RowFault {
  return new RowFault(
    `its value is in ${ofValue}, but it is held in ${own}: give its quantity, or its value in ${own}`,
  );
}

/** "Cash", "EUR cash", or a currency's code in the place of a symbol. */
function cashCurrency(row: RowReader, { series }: RowContext): { code?: string } | undefined {
  const symbol = row.text('symbol');
  const code = /^[A-Z]{3}$/.test(symbol) || CASH.test(symbol) ? /\b[A-Z]{3}\b/.exec(symbol)?.[0] : undefined;
  const isCash = CASH.test(symbol) || (symbol !== '' && symbol === row.text('currency'));
  return /^cash$/i.test(row.text('kind')) || (isCash && !series.has(symbol)) ? { code } : undefined;
}

export function readRow(cells: readonly Cell[], context: RowContext): ReadRow {
  const row = new RowReader(cells, context);
  const [symbol, group, kind] = [row.text('symbol'), row.text('group'), row.text('kind')];
  const [value, quantity] = [row.number('value'), row.number('quantity')];
  const size = quantity ?? value;
  if (!size) throw new RowFault(`${quote(symbol)} has no value or quantity`);
  const cash = cashCurrency(row, context);
  const { own, ofValue } = row.currencies(value?.sign, cash?.code);
  if (!quantity && ofValue !== own) throw inOtherCurrency(ofValue, own);
  if (cash) {
    const amount = row.signed(value && ofValue === own ? value.amount : size.amount);
    return { cash: { currency: own, amount, ...(group && { group }) } };
  }

  if (symbol === '') throw new RowFault('it has a size but no symbol');
  if (NOT_LINEAR.test(kind))
    throw new RowFault(
      `${quote(symbol)} is of the type ${quote(kind)}, and only shares, funds, futures and currencies can be valued`,
    );
  const flag = row.text('margined');
  if (!YES.test(flag) && !NO.test(flag))
    throw new RowFault(`margined is ${quote(flag)}, and must be yes or no`);
  const [multiplier, proxy] = [row.number('multiplier')?.amount, row.text('proxy')];
  if (quantity && multiplier === undefined && /^fut/i.test(kind))
    throw new RowFault(`${quote(symbol)} is a future, so its quantity needs a multiplier`);
  // Brokers often leave one of the two sizes of a short position unsigned.
  const amount = row.signed(
    (value?.amount ?? 0) < 0 && !MARGINED.test(kind) ? -Math.abs(size.amount) : size.amount,
  );
  const position: Position = {
    symbol,
    ...(quantity ? { quantity: amount, ...(multiplier !== undefined && { multiplier }) } : { value: amount }),
    ...(own !== context.baseCurrency && { currency: own }),
    ...((YES.test(flag) || (flag === '' && MARGINED.test(kind))) && { margined: true }),
    ...(group && { group }),
    ...(proxy && { proxy: { symbol: proxy, beta: row.number('beta')?.amount ?? 1 } }),
  };
  return { position, ...(quantity && value && !position.margined && { statedValue: value.amount }) };
}
