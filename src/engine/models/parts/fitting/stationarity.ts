import type { Estimator } from '../../estimator.js';

/** Warns when the coefficients of a variance on its own past sum to 1 or more. */
export function checkStationary(estimator: Estimator, name: string, persistence: number): void {
  if (persistence < 1) return;
  estimator.warn(
    'not_stationary',
    `The part "${name}" has a persistence of ${persistence.toFixed(3)}, so its forecasts do not revert to a mean. ` +
      'Distrust long horizons, or use a longer window.',
  );
}

/** Shocks that take longer than about this many days to fade leave the long-run level all but unknown. */
const LONGEST_MEMORY = 500;

/** Warns when a stationary part forgets its shocks only after more `days` than that. */
export function checkMemory(estimator: Estimator, name: string, days: number): void {
  if (days <= LONGEST_MEMORY) return;
  estimator.warn(
    'not_stationary',
    `The part "${name}" is close to a unit root, so its forecasts hardly revert to a mean. Distrust long horizons, or use a longer window.`,
  );
}
