/** Stands in for a series on the days before its first: each log return is `beta` times that of `symbol`. */
export interface Proxy {
  symbol: string;
  beta: number;
}

/** It has either a `value` in its own currency, or a `quantity` that is valued at the close. Negative is short. */
export interface Position {
  symbol: string;
  value?: number;
  quantity?: number;
  multiplier?: number;
  /** The base currency, if left out. */
  currency?: string;
  /** True of a future or a CFD, of which only the profit is in the foreign currency. */
  margined?: boolean;
  group?: string;
  proxy?: Proxy;
}

export interface Cash {
  currency: string;
  amount: number;
  group?: string;
}

/** The series that prices one unit of a currency in the base currency, or with `inverse` the other way round. */
export interface Rate {
  symbol: string;
  inverse?: boolean;
}

/** What is held. `rates` has an entry for each foreign currency in use. */
export interface Portfolio {
  baseCurrency: string;
  positions: Position[];
  cash: Cash[];
  rates: Record<string, Rate>;
}

/** A series whose returns a portfolio needs. */
export interface Member {
  symbol: string;
  /** False for a series that only serves as a rate or a shock. Such a series adds no date to the portfolio's days. */
  held: boolean;
  proxy?: Proxy;
}

/** Sorted by symbol, so that no result depends on the order of the rows. `others` are needed too, but are not held. */
export function membersOf(
  { baseCurrency, positions, cash, rates }: Portfolio,
  others: readonly string[] = [],
): Member[] {
  const members = new Map<string, Member>();
  for (const symbol of others) members.set(symbol, { symbol, held: false });
  // A portfolio of foreign cash alone takes its days from its rates.
  for (const { currency = baseCurrency } of [...positions, ...cash]) {
    if (currency === baseCurrency) continue;
    const { symbol } = rates[currency];
    members.set(symbol, { symbol, held: positions.length === 0 });
  }
  for (const { symbol, proxy = members.get(symbol)?.proxy } of positions)
    members.set(symbol, {
      symbol,
      held: true,
      ...(proxy && { proxy: { symbol: proxy.symbol, beta: proxy.beta } }),
    });
  return [...members.values()].sort((a, b) => (a.symbol < b.symbol ? -1 : 1));
}

/** Every series that must be stored: the members and their proxies. */
export function symbolsOf(members: readonly Member[]): string[] {
  return [...new Set(members.flatMap(({ symbol, proxy }) => (proxy ? [symbol, proxy.symbol] : symbol)))];
}
