// From positions as a user gives them to a portfolio whose every series and rate is known.
import type { Cash, Portfolio, Position, Rate } from '../../engine/portfolio/portfolio.js';
import { Problem } from '../../engine/problem.js';
import { advise, optionName } from '../../engine/remedy.js';
import { count, quote } from '../../engine/wording.js';
import type { Store } from '../../store/store.js';

export const MOST_POSITIONS = 5000;
export const MOST_CASH_BALANCES = 200;
const LARGEST_AMOUNT = 1e18;
const MOST_GROUP_CHARACTERS = 100;
const CURRENCY = /^[A-Z]{3,5}$/;

/** A position or a cash balance, with the words that say where it stood: "Position 3", or "Line 7" of a file. */
export type LabelledRow = ({ position: Position } | { cash: Cash }) & { label: string };

export interface Fault {
  label: string;
  fault: string;
}

export function labelRows(positions: readonly Position[] = [], cash: readonly Cash[] = []): LabelledRow[] {
  return [
    ...positions.map((position, at) => ({ label: `Position ${at + 1}`, position })),
    ...cash.map((balance, at) => ({ label: `Cash balance ${at + 1}`, cash: balance })),
  ];
}

export async function findSeries(store: Store, symbols: readonly string[]): Promise<Set<string>> {
  const records = await store.records(symbols);
  return new Set(symbols.filter((_, at) => records[at]));
}

/** The names under which vendors list the price of one unit of `from` in `to`. */
function pairNames(from: string, to: string): string[] {
  const names = [
    `${from}${to}`,
    `${from}/${to}`,
    `${from}${to}=X`,
    `${from}-${to}`,
    `${from}_${to}`,
    `${from}.${to}`,
  ];
  return from === 'USD' ? [...names, `${to}=X`] : names;
}

function rateCandidates(currency: string, base: string): Rate[] {
  return [
    ...pairNames(currency, base).map((symbol) => ({ symbol })),
    ...pairNames(base, currency).map((symbol) => ({ symbol, inverse: true })),
  ];
}

function currencyFault(currency: string): string | undefined {
  if (/^(GB[pX]|ZA[cC]|ILA)$/.test(currency))
    return `${currency} is a hundredth of a currency: name the currency itself, and give the multiplier 0.01`;
  return CURRENCY.test(currency) ? undefined : `${quote(currency)} is not a currency code such as EUR`;
}

function positionFaults(
  { symbol, value, quantity, multiplier, proxy }: Position,
  series: ReadonlySet<string>,
): (string | false)[] {
  return [
    !series.has(symbol) && `there is no series ${quote(symbol)}`,
    (value === undefined) === (quantity === undefined) &&
      `${quote(symbol)} needs either a value or a quantity`,
    multiplier !== undefined &&
      quantity === undefined &&
      `${quote(symbol)} has a multiplier, which goes with a quantity and not with a value`,
    multiplier !== undefined && !(multiplier > 0) && `the multiplier of ${quote(symbol)} must be above 0`,
    proxy !== undefined &&
      !series.has(proxy.symbol) &&
      `there is no series ${quote(proxy.symbol)} to be the proxy of ${quote(symbol)}`,
    proxy?.symbol === symbol && `${quote(symbol)} cannot be its own proxy`,
    proxy !== undefined &&
      !(Math.abs(proxy.beta) <= 10) &&
      `the beta of ${quote(symbol)} must lie between -10 and 10`,
  ];
}

/** A rate whose name says the opposite of `inverse` would be wrong by the square of its price. */
function rateFault(
  currency: string,
  base: string,
  { symbol, inverse = false }: Rate,
  series: ReadonlySet<string>,
): string | undefined {
  if (!series.has(symbol)) return `there is no series ${quote(symbol)}`;
  const named = rateCandidates(currency, base).find((rate) => rate.symbol === symbol);
  if (!named || (named.inverse ?? false) === inverse) return undefined;
  return `by its name, ${quote(symbol)} prices one ${inverse ? currency : base} in ${inverse ? base : currency}, so inverse must be ${!inverse}`;
}

function refuse(faults: readonly Fault[], lacksRate: boolean): never {
  const list = faults.map(({ label, fault }) => `${label}: ${fault}.`).join(' ');
  const ofRates = lacksRate
    ? advise` Send the prices of each missing pair, or name its series in rates, or change ${optionName('baseCurrency')}.`
    : '';
  throw new Problem(
    'invalid',
    'invalid_positions',
    advise`The positions were refused whole, for ${count(faults.length, 'fault')}. ${list}${ofRates}`,
  );
}

/**
 * Checks every row against the stored series, and finds each currency's rate. One error names all that is wrong,
 * with the `faults` that reading a file has found. The rows come on top of `base`, which was checked when it was stored.
 */
export async function settlePortfolio(
  store: Store,
  { baseCurrency, rates: given = {} }: { baseCurrency: string; rates?: Record<string, Rate> },
  rows: readonly LabelledRow[],
  { base, faults: earlier = [] }: { base?: Portfolio; faults?: readonly Fault[] } = {},
): Promise<Portfolio> {
  const positions = rows.flatMap((row) => ('position' in row ? row.position : []));
  const cash = rows.flatMap((row) => ('cash' in row ? row.cash : []));
  const inUse = new Set(
    [...positions, ...cash].flatMap(({ currency = baseCurrency }) =>
      currency === baseCurrency ? [] : currency,
    ),
  );
  if (positions.length > MOST_POSITIONS || Math.max(cash.length, inUse.size) > MOST_CASH_BALANCES) {
    const detail = `A portfolio may have ${count(MOST_POSITIONS, 'position')}, and ${MOST_CASH_BALANCES} cash balances and currencies. Net the lots of each symbol, or divide the book.`;
    throw new Problem('too-large', 'too_many_positions', detail);
  }
  const unnamed = [...inUse].filter((currency) => !Object.hasOwn(given, currency));
  const series = await findSeries(store, [
    ...new Set([
      ...positions.flatMap(({ symbol, proxy }) => (proxy ? [symbol, proxy.symbol] : symbol)),
      ...[
        ...Object.values(given),
        ...unnamed.flatMap((currency) => rateCandidates(currency, baseCurrency)),
      ].map(({ symbol }) => symbol),
    ]),
  ]);
  const rates = new Map(Object.entries(given));
  for (const currency of unnamed) {
    const found = rateCandidates(currency, baseCurrency).find(({ symbol }) => series.has(symbol));
    if (found) rates.set(currency, found);
  }

  const faults = [...earlier];
  const note = (label: string, ...found: (string | false | undefined)[]): void => {
    for (const fault of found) if (fault) faults.push({ label, fault });
  };
  const proxies = new Map(
    base?.positions.flatMap(({ symbol, proxy }) =>
      proxy ? [[symbol, `${proxy.beta} ${proxy.symbol}`]] : [],
    ),
  );
  for (const row of rows) {
    const held: Partial<Position & Cash> = 'position' in row ? row.position : row.cash;
    const {
      symbol = '',
      currency = baseCurrency,
      group = '',
      value = 0,
      quantity = 0,
      multiplier = 1,
      amount = 0,
      proxy,
    } = held;
    const own = proxy && `${proxy.beta} ${proxy.symbol}`;
    if (own && !proxies.has(symbol)) proxies.set(symbol, own);
    note(
      row.label,
      ...('position' in row ? positionFaults(row.position, series) : []),
      own && own !== proxies.get(symbol) && `${quote(symbol)} has another proxy in an earlier row`,
      Math.abs(value + quantity * multiplier + amount) > LARGEST_AMOUNT &&
        `its size is beyond ${LARGEST_AMOUNT}`,
      group.length > MOST_GROUP_CHARACTERS && `its group has more than ${MOST_GROUP_CHARACTERS} characters`,
      inUse.has(currency) &&
        (currencyFault(currency) ??
          (!rates.has(currency) &&
            `no series such as ${currency}${baseCurrency} prices ${currency} in ${baseCurrency}`)),
    );
  }
  note('baseCurrency', currencyFault(baseCurrency));
  for (const [currency, rate] of Object.entries(given))
    note(
      `The rate of ${quote(currency)}`,
      currencyFault(currency) ?? rateFault(currency, baseCurrency, rate, series),
    );
  if (faults.length > 0)
    refuse(
      faults.toSorted((a, b) => a.label.localeCompare(b.label, 'en', { numeric: true })),
      [...inUse].some((currency) => !rates.has(currency)),
    );
  if (base)
    return {
      baseCurrency,
      positions: [...base.positions, ...positions],
      cash: [...base.cash, ...cash],
      rates: Object.fromEntries(rates),
    };
  if (positions.length + inUse.size === 0) {
    const detail =
      'There is no position and no foreign cash, and so no risk to measure. Give at least one, such as {"symbol": "SPY", "value": 1000000}.';
    throw new Problem('invalid', 'empty_portfolio', detail);
  }
  return { baseCurrency, positions, cash, rates: Object.fromEntries(rates) };
}
