import { twoSidedTPValue } from '../../numerics/distributions/student-t.js';
import { mean } from '../../numerics/statistics.js';
import { cautiousLongRunVariance } from './long-run-variance.js';
import { type TestResult, tRatio } from './test-result.js';

/**
 * Whether two forecasts have the same expected loss, from the daily differences d of their losses:
 * mean(d)/√(V/n) (Diebold and Mariano 1995), times √((n + 1 − 2h + h(h − 1)/n)/n) and held against t(n − 1), on both
 * sides (Harvey, Leybourne and Newbold 1997). With minus the log score as the loss, it is the test of Amisano and
 * Giacomini (2007). It needs more values than the horizon h.
 */
export function dieboldMariano(
  differences: ArrayLike<number>,
  horizon: number,
  longRunVariance = cautiousLongRunVariance(differences, horizon),
): TestResult {
  const n = differences.length;
  const smallSampleFactor = Math.sqrt((n + 1 - 2 * horizon + (horizon * (horizon - 1)) / n) / n);
  const statistic = smallSampleFactor * tRatio(mean(differences), Math.sqrt(longRunVariance / n));
  return { statistic, pValue: twoSidedTPValue(statistic, n - 1) };
}
