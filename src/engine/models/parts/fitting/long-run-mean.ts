import type { Constraint } from '../../../numerics/optimiser/likelihood.js';
import type { Estimator } from '../../estimator.js';

/**
 * The level to which a fit's forecasts of variance revert may be at most this multiple of the window's mean. Close to a
 * unit root the likelihood says little about that level, and long forecasts would otherwise climb without a limit.
 */
export const LONG_RUN_LIMIT = 2;

/** Warns when one of the constraints that make a fit revert to a mean binds. */
export function checkLongRunMean(
  estimator: Estimator,
  name: string,
  limits: readonly Constraint[],
  values: Float64Array,
): void {
  if (limits.every((limit) => limit.slack(values) > 1e-7)) return;
  estimator.warn(
    'not_stationary',
    `The part "${name}" shows little return to a mean, so its long-run variance is held to about ${LONG_RUN_LIMIT} times ` +
      "the window's at most. Distrust long horizons, or use a longer window.",
  );
}
