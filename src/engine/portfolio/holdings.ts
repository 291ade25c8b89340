// Valuation: from positions and closes to exposures, and from the members' returns to profits.
import { Problem } from '../problem.js';
import { listNames } from '../wording.js';
import type { Portfolio } from './portfolio.js';

/** Marks the part that a `PriceTerm` lacks. */
export const NONE = -1;

/**
 * A price in the base currency, whose log return is that of the member `asset` plus `sign` times that of the member
 * `rate`. A share at home has no rate, and foreign cash has no asset.
 */
export interface PriceTerm {
  /** Equal terms have equal keys. */
  key: number;
  asset: number;
  rate: number;
  sign: number;
}

/** An amount in the base currency, whose profit is that amount times the term's simple return. */
export interface Leg {
  term: PriceTerm;
  amount: number;
}

/** A position or a foreign cash balance, valued at a close. */
export interface Holding {
  symbol: string;
  group?: string;
  exposure: number;
  legs: Leg[];
}

/** More than a portfolio has members. */
const KEY_BASE = 2 ** 16;

function priceTerm(asset: number, rate: number, sign: number): PriceTerm {
  return { key: ((asset + 1) * KEY_BASE + rate + 1) * 2 + Number(sign < 0), asset, rate, sign };
}

/** The positions in their order, and then the foreign cash. `symbols` and `closes` are the members'. */
export function valueHoldings(
  portfolio: Portfolio,
  symbols: readonly string[],
  closes: readonly number[],
): Holding[] {
  const { baseCurrency, positions, cash, rates } = portfolio;
  const places = new Map(symbols.map((symbol, member) => [symbol, member]));
  const unpriced = new Set<string>();
  const closeOf = (member: number): number => {
    if (!(closes[member] > 0)) unpriced.add(symbols[member]);
    return closes[member];
  };
  const hold = (
    asset: number,
    value: number,
    currency: string,
    margined = false,
  ): Pick<Holding, 'exposure' | 'legs'> => {
    if (currency === baseCurrency)
      return { exposure: value, legs: [{ term: priceTerm(asset, NONE, 1), amount: value }] };
    const [rate, sign] = [places.get(rates[currency].symbol) as number, rates[currency].inverse ? -1 : 1];
    const exposure = value * closeOf(rate) ** sign;
    const legs = [{ term: priceTerm(asset, rate, sign), amount: exposure }];
    // e^x (e^r − 1) = (e^(r + x) − 1) − (e^x − 1): a future is the asset, bought with borrowed foreign cash.
    if (margined) legs.push({ term: priceTerm(NONE, rate, sign), amount: -exposure });
    return { exposure, legs };
  };

  const holdings: Holding[] = positions.map((position) => {
    const { symbol, group, quantity = 0, multiplier = 1, currency = baseCurrency, margined } = position;
    const asset = places.get(symbol) as number;
    return {
      symbol,
      group,
      ...hold(asset, position.value ?? quantity * multiplier * closeOf(asset), currency, margined),
    };
  });
  for (const { currency, amount, group } of cash)
    if (currency !== baseCurrency)
      holdings.push({ symbol: currency, group, ...hold(NONE, amount, currency) });
  if (unpriced.size === 0) return holdings;
  const detail = `A quantity or a currency is valued at the close, and there is none for ${listNames([...unpriced])}. Send closes with the daily rows, or give the position a value.`;
  throw new Problem('unprocessable', 'missing_close', detail);
}

export function grossExposure(holdings: readonly Holding[]): number {
  return holdings.reduce((total, { exposure }) => total + Math.abs(exposure), 0);
}

/** One leg for each term, in an order that does not depend on that of the holdings. */
export function netLegs(holdings: readonly Pick<Holding, 'legs'>[]): Leg[] {
  const byKey = new Map<number, Leg>();
  for (const { legs } of holdings) {
    for (const { term, amount } of legs)
      byKey.set(term.key, { term, amount: amount + (byKey.get(term.key)?.amount ?? 0) });
  }
  return [...byKey.values()].sort((a, b) => a.term.key - b.term.key);
}

/** A term's log return, or anything else that is linear in the members' log returns. */
export function termValue({ asset, rate, sign }: PriceTerm, byMember: ArrayLike<number>): number {
  return (asset === NONE ? 0 : byMember[asset]) + (rate === NONE ? 0 : sign * byMember[rate]);
}

/** The profit in the base currency when the members have these log returns. */
export function profitOf(legs: readonly Leg[], returns: ArrayLike<number>): number {
  return legs.reduce((total, { term, amount }) => total + amount * Math.expm1(termValue(term, returns)), 0);
}

/** A term's simple return in each row of the members' log returns, which have a column for each member. */
export function simpleReturns(
  { asset, rate, sign }: PriceTerm,
  returns: readonly Float64Array[],
): Float64Array {
  const values = asset === NONE ? new Float64Array(returns[rate].length) : returns[asset].slice();
  for (let row = 0; row < values.length; row++)
    values[row] = Math.expm1(rate === NONE ? values[row] : values[row] + sign * returns[rate][row]);
  return values;
}
