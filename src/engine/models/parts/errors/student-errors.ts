import { LogSum, type Parameter } from '../../../numerics/optimiser/likelihood.js';
import { digamma, logBeta } from '../../../numerics/special-functions.js';
import type { ErrorFamily } from './error-family.js';

/** ν runs from 2.05 to 200. The search runs over 1/ν, in which the likelihood is far closer to a parabola. */
export const DEGREES_OF_FREEDOM: Parameter = {
  name: 'nu',
  lower: 1 / 200,
  upper: 1 / 2.05,
  reciprocal: true,
};

/** The derivative by ν of the log density of the unit-variance t at 0. */
export function peakSlope(nu: number): number {
  return 0.5 * (digamma((nu + 1) / 2) - digamma(nu / 2) - 1 / (nu - 2));
}

/**
 * The log-likelihood of shocks z under a unit-variance t, and its derivative by 1/ν. They depend on the shocks through
 * `logKernels` = Σ log(1 + z²/(ν − 2)) and `weightedSquares` = Σ (ν + 1) z²/(ν − 2 + z²) alone.
 */
export function studentLikelihood(
  nu: number,
  days: number,
  logKernels: number,
  weightedSquares: number,
): { logLikelihood: number; slope: number } {
  const logPeak = -logBeta(nu / 2, 0.5) - 0.5 * Math.log(nu - 2);
  return {
    logLikelihood: days * logPeak - 0.5 * (nu + 1) * logKernels,
    slope: -nu * nu * (days * peakSlope(nu) - logKernels / 2 + weightedSquares / (2 * (nu - 2))),
  };
}

/** Student's t with unit variance (Bollerslev 1987). */
export const studentErrors: ErrorFamily = {
  parameters: [DEGREES_OF_FREEDOM],
  start: [1 / 6],
  fitted: (values) => ({ degreesOfFreedom: 1 / values[0] }),
  evaluate(values, shocks, { byShock, byParameter, daily }) {
    const nu = 1 / values[0];
    const tailWeight = 1 / (nu - 2);
    const peakWeight = (nu + 1) * tailWeight;
    const peak = peakSlope(nu);
    const logKernels = new LogSum();
    let weightedSquares = 0;
    for (let t = 0; t < shocks.length; t++) {
      const z = shocks[t];
      const kernel = 1 + tailWeight * z * z;
      const weighted = (peakWeight * z) / kernel;
      logKernels.add(kernel);
      weightedSquares += weighted * z;
      byShock[t] = -weighted;
      if (daily) daily[0][t] = -nu * nu * (peak + (tailWeight * weighted * z - Math.log(kernel)) / 2);
    }
    const { logLikelihood, slope } = studentLikelihood(nu, shocks.length, logKernels.total, weightedSquares);
    byParameter[0] = slope;
    return logLikelihood;
  },
};
