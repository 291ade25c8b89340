import { neweyWestLags } from '../../numerics/least-squares.js';
import { autocorrelations, sum, variance } from '../../numerics/statistics.js';

/** γ₀ + 2 Σ w_l γ_l, which is n times the variance of the mean. Bartlett's weights are 1 − l/(lags + 1). */
export function longRunVariance(
  values: ArrayLike<number>,
  lags: number,
  kernel: 'flat' | 'bartlett',
): number {
  const weighted = autocorrelations(values, lags).map((rho, i) =>
    kernel === 'flat' ? rho : rho * (1 - (i + 1) / (lags + 1)),
  );
  return variance(values) * (1 + 2 * sum(weighted));
}

/** Newey–West lags for errors of h days: the usual number, and twice the overlap, which their weights shrink. */
export function overlapLags(observations: number, horizon: number): number {
  return neweyWestLags(observations) + 2 * (horizon - 1);
}

/**
 * The larger of two estimates: the flat sum over the h − 1 overlapping days, which can be negative and misses
 * longer memory, and Newey and West's, which is too small under overlap.
 */
export function cautiousLongRunVariance(values: ArrayLike<number>, horizon: number): number {
  return Math.max(
    longRunVariance(values, horizon - 1, 'flat'),
    longRunVariance(values, overlapLags(values.length, horizon), 'bartlett'),
  );
}
