import type { Estimator } from '../estimator.js';

/** Warns when the coefficients of a variance on its own past sum to 1 or more. */
export function checkStationary(estimator: Estimator, name: string, persistence: number): void {
  if (persistence < 1) return;
  estimator.warn(
    'not_stationary',
    `The part "${name}" has a persistence of ${persistence.toFixed(3)}, so its forecasts do not revert to a mean. ` +
      'Distrust long horizons, or use a longer window.',
  );
}
