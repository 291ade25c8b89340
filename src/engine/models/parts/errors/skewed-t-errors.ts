import { SkewedT } from '../../../numerics/distributions/skewed-t.js';
import { StudentT } from '../../../numerics/distributions/student-t.js';
import { LogSum } from '../../../numerics/optimiser/likelihood.js';
import type { ErrorFamily } from './error-family.js';
import { DEGREES_OF_FREEDOM, peakSlope } from './student-errors.js';

/**
 * The skewed t of Hansen (1994, equation 10): f(z) = b t(x), where t is the unit-variance t's density and
 * x = (bz + a)/(1 ± λ), with the sign of bz + a. `SkewedT` has the constants a and b.
 */
export const skewedTErrors: ErrorFamily = {
  parameters: [DEGREES_OF_FREEDOM, { name: 'skew', lower: -0.9, upper: 0.9 }],
  start: [1 / 6, 0],
  fitted: (values) => ({ degreesOfFreedom: 1 / values[0], skew: values[1] }),
  evaluate(values, shocks, { byShock, byParameter, daily }) {
    const nu = 1 / values[0];
    const skew = values[1];
    const { a, b } = new SkewedT(nu, skew);
    const symmetric = new StudentT(nu);
    const tailWeight = 1 / (nu - 2);
    const peak = peakSlope(nu);
    const aByNu = a * (peak + tailWeight - 1 / (nu - 1));
    const aBySkew = 4 * symmetric.upperPartialMean(0);
    const bByNu = (-a * aByNu) / b;
    const bBySkew = (3 * skew - a * aBySkew) / b;

    const logKernels = new LogSum();
    let byNu = 0;
    let bySkew = 0;
    for (let t = 0; t < shocks.length; t++) {
      const z = shocks[t];
      const side = 2 * +(b * z + a >= 0) - 1;
      const perStretch = 1 / (1 + side * skew);
      const x = (b * z + a) * perStretch;
      const kernel = 1 + tailWeight * x * x;
      const byX = (-(nu + 1) * tailWeight * x) / kernel;
      // The score of ν also has the term −½ log(kernel), which is summed apart to spare a logarithm a day.
      const nuScore = bByNu / b + peak + byX * (perStretch * (bByNu * z + aByNu) - (tailWeight * x) / 2);
      const skewScore = bBySkew / b + byX * perStretch * (bBySkew * z + aBySkew - side * x);
      logKernels.add(kernel);
      byNu += nuScore;
      bySkew += skewScore;
      byShock[t] = byX * perStretch * b;
      if (!daily) continue;
      daily[0][t] = -nu * nu * (nuScore - Math.log(kernel) / 2);
      daily[1][t] = skewScore;
    }
    byParameter[0] = -nu * nu * (byNu - logKernels.total / 2);
    byParameter[1] = bySkew;
    return shocks.length * (Math.log(b) + symmetric.logPdf(0)) - 0.5 * (nu + 1) * logKernels.total;
  },
};
