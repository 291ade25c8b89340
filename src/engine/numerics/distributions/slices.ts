import type { Distribution } from './distribution.js';

/**
 * When a log return has tails like Student's t, the simple return has no mean, and a short position no ES. So in any
 * mean of simple returns, the log returns in this outermost share of the probability count at their own mean.
 */
export const FARTHEST_TAIL = 1e-6;
const TAIL_SLICES = 12;

/** The probability of the outcomes between two values, which may be infinite, and their mean. */
export function sliceBetween(
  distribution: Distribution,
  from: number,
  to: number,
): { probability: number; mean: number } {
  // Each slice is measured from its nearer end of the distribution, where small probabilities keep their digits.
  const upper = from >= distribution.mean;
  const [outer, inner] = (upper ? [to, from] : [from, to]).map((x) => {
    if (!Number.isFinite(x)) return upper === x > 0 ? [0, 0] : [1, distribution.mean];
    return upper
      ? [distribution.sf(x), distribution.upperPartialMean(x)]
      : [distribution.cdf(x), distribution.lowerPartialMean(x)];
  });
  const probability = inner[0] - outer[0];
  return { probability, mean: Math.min(to, Math.max(from, (inner[1] - outer[1]) / probability)) };
}

/** The outcomes beyond a quantile, in slices, each with its probability and its mean. */
export interface TailSlices {
  quantile: number;
  tail: number;
  slices: { probability: number; mean: number }[];
}

/** `quantile` has `tail` of the probability on that side of it. */
export function tailSlices(
  distribution: Distribution,
  side: 'lower' | 'upper',
  tail: number,
  quantile: number,
): TailSlices {
  const farthest =
    side === 'lower' ? distribution.quantile(FARTHEST_TAIL) : distribution.upperQuantile(FARTHEST_TAIL);
  // The slices widen outward, as their probability thins.
  const edges = Array.from(
    { length: TAIL_SLICES + 1 },
    (_, at) => quantile + (farthest - quantile) * (at / TAIL_SLICES) ** 2,
  );
  edges.push(side === 'lower' ? -Infinity : Infinity);
  const slices = edges
    .slice(1)
    .map((edge, at) => sliceBetween(distribution, Math.min(edges[at], edge), Math.max(edges[at], edge)));
  return { quantile, tail, slices: slices.filter(({ probability }) => probability > 0) };
}

/** The mean simple return in a tail, when the log return is `location` plus `scale` times the outcome. */
export function meanSimpleReturn({ quantile, tail, slices }: TailSlices, location = 0, scale = 1): number {
  const edge = location + scale * quantile;
  let excess = 0;
  for (const { probability, mean } of slices)
    excess += probability * (Math.exp(location + scale * mean) - Math.exp(edge));
  return Math.expm1(edge) + excess / tail;
}

/** The mean simple return of the log returns beyond `quantile`. */
export function tailSimpleReturn(...tail: Parameters<typeof tailSlices>): number {
  return meanSimpleReturn(tailSlices(...tail));
}
