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

/** The distribution of a sample of residuals, shifted and scaled to mean 0 and variance 1. */
class EmpiricalErrors extends ScaledDistribution {
  readonly isRough = true;

  constructor(residuals: readonly number[]) {
    const sample = new InterpolatedSample(Float64Array.from(residuals));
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
