import { GeneralizedError } from '../../../numerics/distributions/generalized-error.js';
import { quickExp } from '../../../numerics/exponential.js';
import { digamma } from '../../../numerics/special-functions.js';
import type { ErrorFamily } from './error-family.js';

/** At a shape of 1 or less the density has a cusp, and the likelihood has a peak wherever the mean equals a return. */
export const generalizedErrors: ErrorFamily = {
  parameters: [{ name: 'shape', lower: 1.01, upper: 10 }],
  start: [1.4],
  fitted: (values) => ({ degreesOfFreedom: null, shape: values[0] }),
  evaluate(values, shocks, { byShock, byParameter, daily }) {
    const shape = values[0];
    const distribution = new GeneralizedError(shape);
    const logScaleSlope = (3 * digamma(3 / shape) - digamma(1 / shape)) / (2 * shape * shape);
    const logPeakSlope = 1 / shape - logScaleSlope + digamma(1 / shape) / (shape * shape);
    let exponents = 0;
    let byShape = 0;
    for (let t = 0; t < shocks.length; t++) {
      const z = shocks[t] || 1e-100;
      const logSize = Math.log(Math.abs(z) / distribution.scale);
      const exponent = quickExp(shape * logSize);
      const score = logPeakSlope - exponent * (logSize - shape * logScaleSlope);
      exponents += exponent;
      byShape += score;
      byShock[t] = (-shape * exponent) / z;
      if (daily) daily[0][t] = score;
    }
    byParameter[0] = byShape;
    return shocks.length * distribution.logPdf(0) - exponents;
  },
};
