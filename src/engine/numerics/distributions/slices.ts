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

/** The mean simple return of the log returns beyond `quantile`, which has `tail` of the probability on that side of it. */
export function tailSimpleReturn(
  distribution: Distribution,
  side: 'lower' | 'upper',
  tail: number,
  quantile: number,
): number {
  const farthest =
    side === 'lower' ? distribution.quantile(FARTHEST_TAIL) : distribution.upperQuantile(FARTHEST_TAIL);
  // The slices widen outward, as their probability thins.
  const edges = Array.from(
    { length: TAIL_SLICES + 1 },
    (_, at) => quantile + (farthest - quantile) * (at / TAIL_SLICES) ** 2,
  );
  edges.push(side === 'lower' ? -Infinity : Infinity);
  let excess = 0;
  for (let at = 1; at < edges.length; at++) {
    const { probability, mean } = sliceBetween(
      distribution,
      Math.min(edges[at - 1], edges[at]),
      Math.max(edges[at - 1], edges[at]),
    );
    if (probability > 0) excess += probability * (Math.exp(mean) - Math.exp(quantile));
  }
  return Math.expm1(quantile) + excess / tail;
}
