import type { Distribution } from '../../../numerics/distributions/distribution.js';
import { GeneralizedError } from '../../../numerics/distributions/generalized-error.js';
import { InterpolatedSample } from '../../../numerics/distributions/interpolated-sample.js';
import { standardNormal } from '../../../numerics/distributions/normal.js';
import { SkewedT } from '../../../numerics/distributions/skewed-t.js';
import { StudentT } from '../../../numerics/distributions/student-t.js';
import { ScaledDistribution } from '../../../numerics/distributions/transformed.js';
import type { ErrorFamily, FittedErrors } from './error-family.js';
import { generalizedErrors } from './generalized-errors.js';
import { normalErrors } from './normal-errors.js';
import { skewedTErrors } from './skewed-t-errors.js';
import { studentErrors } from './student-errors.js';

export const ERROR_FAMILIES = {
  t: studentErrors,
  normal: normalErrors,
  'skew-t': skewedTErrors,
  ged: generalizedErrors,
} satisfies Record<string, ErrorFamily>;

export type ErrorName = keyof typeof ERROR_FAMILIES;

/**
 * The outermost value x becomes an exponential tail that starts at the next one, k. With the mean x, a lone crash would
 * count nearly twice in the variance, and scaling that back to 1 would lower every VaR. This gives the mean m at which the
 * tail's mean square, m² + (m − k)², is x².
 */
function tailMean(x: number, k: number): number {
  return x * k > 0 ? (k + Math.sign(x) * Math.sqrt(2 * x * x - k * k)) / 2 : x;
}

/** The distribution of a sample of residuals, shifted and scaled to mean 0 and variance 1. */
class EmpiricalErrors extends ScaledDistribution {
  readonly isRough = true;

  constructor(residuals: readonly number[]) {
    const sorted = Float64Array.from(residuals).sort();
    const last = sorted.length - 1;
    sorted[0] = tailMean(sorted[0], sorted[1]);
    sorted[last] = tailMean(sorted[last], sorted[last - 1]);
    const sample = new InterpolatedSample(sorted);
    const scale = 1 / Math.sqrt(sample.variance);
    super(sample, -scale * sample.mean, scale);
  }
}

/** The distribution, with mean 0 and variance 1, that the fitted values describe. */
export function errorDistribution({ degreesOfFreedom, skew, shape, residuals }: FittedErrors): Distribution {
  if (residuals) return new EmpiricalErrors(residuals);
  if (shape !== undefined) return new GeneralizedError(shape);
  if (degreesOfFreedom === null) return standardNormal;
  return skew === undefined ? new StudentT(degreesOfFreedom) : new SkewedT(degreesOfFreedom, skew);
}
