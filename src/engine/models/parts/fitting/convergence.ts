import { Problem } from '../../../problem.js';
import type { Estimator } from '../../estimator.js';

/** The result of `fit` if every part that it adds converges. Otherwise it leaves no trace, and a simpler form can follow. */
export function ifConverged<Result>(estimator: Estimator, fit: () => Result): Result | undefined {
  const { parts, warnings } = estimator;
  const [partsBefore, warningsBefore] = [parts.length, warnings.length];
  const result = fit();
  if (parts.slice(partsBefore).every((part) => part.converged)) return result;
  parts.length = partsBefore;
  warnings.length = warningsBefore;
  return undefined;
}

/** For a model that has no simpler form left. */
export function refuseUnconverged(model: string): never {
  const detail = `The estimate of ${model} did not converge on these days, so it gives no forecast. Check the series for bad or constant prices, or choose log-har.`;
  throw new Problem('unprocessable', 'fit_failed', detail);
}
