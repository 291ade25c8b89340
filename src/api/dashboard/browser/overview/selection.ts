// Which series the overview lists, and in what order.
import type { OverviewEntry } from '../client/replies.js';

/** Of the VaR since the day before, as a share of that day's. */
export function changeOf({ var: now, previousVar }: OverviewEntry): number | undefined {
  return now === undefined || previousVar === undefined || previousVar <= 0
    ? undefined
    : now / previousVar - 1;
}

export const hasDoubts = ({ warnings, error }: OverviewEntry): boolean =>
  warnings.length > 0 || error !== undefined;

const SORT_KEYS = {
  symbol: ({ symbol }) => symbol,
  var: (entry) => entry.var,
  change: changeOf,
  es: ({ es }) => es,
  volatility: ({ annualizedVolatility }) => annualizedVolatility,
  date: ({ asOf }) => asOf,
  status: ({ error, warnings, stale }) => (error ? 100 : warnings.length) + (stale ? 0.5 : 0),
} satisfies Record<string, (entry: OverviewEntry) => string | number | undefined>;

export type SortName = keyof typeof SORT_KEYS;

export interface Selection {
  search: string;
  show: string;
  sort: SortName;
  ascending: boolean;
}

/** Names run from A, and figures from the largest. */
export const startsAscending = (sort: SortName): boolean => sort === 'symbol';

export function readSelection(query: URLSearchParams): Selection {
  const asked = query.get('sort') ?? '';
  const sort = Object.hasOwn(SORT_KEYS, asked) ? (asked as SortName) : 'var';
  const ascending = query.has('order') ? query.get('order') === 'up' : startsAscending(sort);
  return { search: query.get('search') ?? '', show: query.get('show') ?? 'all', sort, ascending };
}

const collator = new Intl.Collator('en', { numeric: true });

/** Series without the figure come last, in either direction. */
export function select(
  entries: readonly OverviewEntry[],
  { search, show, sort, ascending }: Selection,
): OverviewEntry[] {
  const wanted = search.trim().toLowerCase();
  const keyOf = SORT_KEYS[sort];
  return entries
    .filter((entry) => entry.symbol.toLowerCase().includes(wanted))
    .filter((entry) => (show === 'warnings' ? hasDoubts(entry) : show !== 'stale' || entry.stale))
    .sort((one, other) => {
      const [a, b] = [keyOf(one), keyOf(other)];
      if (a === undefined || b === undefined) return Number(a === undefined) - Number(b === undefined);
      const order = typeof a === 'string' ? collator.compare(a, String(b)) : a - Number(b);
      return ascending ? order : -order;
    });
}
