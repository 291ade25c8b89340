// A change in the VaR is explained by changing one thing at a time. Each cause is the step that it makes, so the causes
// add up to the change. Where two act together, the later one in the order gets their joint effect.

export const CAUSES = [
  'volatility',
  'earlier-volatility',
  'pattern',
  'direction',
  'time',
  'holiday',
  'announcement',
  'refit',
  'trades',
  'prices',
  'volatilities',
  'correlations',
  'corrections',
] as const;

export interface Cause {
  cause: (typeof CAUSES)[number];
  /** In the unit of the VaR. */
  change: number;
  detail: string;
  /** Of a portfolio: the symbols whose parts in the VaR this cause changed the most. */
  positions?: { symbol: string; change: number }[];
}

export interface Explanation {
  from: number;
  to: number;
  causes: Cause[];
}

/** A step under this share of the VaR is a rounding error. */
const ROUNDING = 1e-12;

/** The causes that had an effect, the largest first. */
export function ranked({ from, to, causes }: Explanation): Explanation & { change: number } {
  const least = ROUNDING * Math.max(Math.abs(from), Math.abs(to));
  const effective = causes.filter(({ change }) => Math.abs(change) > least);
  return {
    from,
    to,
    change: to - from,
    causes: effective.sort((a, b) => Math.abs(b.change) - Math.abs(a.change)),
  };
}
