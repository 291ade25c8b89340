import { chiSquare } from './distributions/gamma.js';
import { autocorrelations, sum } from './statistics.js';

/**
 * Q = n(n + 2) Σ ρ_k²/(n − k) over k = 1..lags, which is χ²(lags − fittedParameters) without autocorrelation
 * (Ljung and Box 1978). It needs more values than lags.
 */
export function ljungBox(
  values: ArrayLike<number>,
  lags: number,
  fittedParameters = 0,
): { statistic: number; pValue: number } {
  const n = values.length;
  const statistic = n * (n + 2) * sum(autocorrelations(values, lags).map((rho, i) => rho ** 2 / (n - i - 1)));
  return { statistic, pValue: chiSquare(lags - fittedParameters).sf(statistic) };
}
