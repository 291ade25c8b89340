import type { Likelihood } from '../../../numerics/optimiser/likelihood.js';
import type { Optimum } from '../../../numerics/optimiser/maximize.js';
import { maximum, minimum } from '../../../numerics/statistics.js';
import type { Estimation, Estimator } from '../../estimator.js';

/** Whether values differ by no more than rounding does. A likelihood of such values has no maximum. */
export function isConstant(values: Float64Array): boolean {
  const [least, most] = [minimum(values), maximum(values)];
  return most - least <= 1e-6 * Math.max(Math.abs(least), Math.abs(most));
}

/**
 * Maximum likelihood for a part that has a simpler form. If it does not converge, it leaves no estimate in the fit, but
 * a warning that names the `simpler` form, which the caller then fits.
 */
export function maximizeOrSimplify(
  estimator: Estimator,
  name: string,
  problem: Likelihood,
  starts: readonly ArrayLike<number>[],
  simpler: string,
  isSolePeak?: (optimum: Optimum) => boolean,
): Estimation | undefined {
  const [parts, warnings] = [estimator.parts.length, estimator.warnings.length];
  const estimation = estimator.maximize(name, problem, starts, isSolePeak);
  if (estimation.converged) return estimation;
  estimator.parts.length = parts;
  estimator.warnings.length = warnings;
  estimator.warn(
    'simpler_form',
    `The estimate of the part "${name}" did not converge, so it has ${simpler} instead.`,
  );
  return undefined;
}
