import { SkewedT } from '../../numerics/distributions/skewed-t.js';
import { digamma } from '../../numerics/special-functions.js';
import type { Estimator } from '../estimator.js';
import { LEAST_DAYS } from './day-measures.js';
import type { Sample } from './sample.js';
import { fitWithPriors, type LikelihoodWithPriors, type Prior } from './shrinkage.js';
import { TERMS } from './terms.js';
import { weighVarianceOnly } from './variance-equation.js';

/**
 * The return is √(s² V) z, with V the variance forecast and z Hansen's skewed t. log s² is `constant`, plus
 * `afterBreak` after a weekend or holiday, plus `level` · log(V/the year's variance), plus `moves` times the terms of
 * log V that are `varianceOnly`. The mean is 0: a fitted one is mostly noise, and hides risk at long horizons.
 */
export interface ReturnDistribution {
  constant: number;
  afterBreak: number;
  level: number;
  moves: number;
  degreesOfFreedom: number;
  skew: number;
}

/** Returns over their forecast volatility, each with its weight and a row of the regressors of log s². */
export interface Shocks {
  values: number[];
  weights: number[];
  regressors: number[];
}

const REGRESSORS = 4;
/** The log of a day's variance over its session's, on a typical share or index. */
const USUAL_NIGHT_UPLIFT = 0.3;

function priors(nightUnknown: boolean): Prior[] {
  return [
    { name: 'constant', prior: nightUnknown ? USUAL_NIGHT_UPLIFT : 0, spread: 0.3 },
    { name: 'afterBreak', prior: 0.03, spread: 0.16 },
    { name: 'level', prior: -0.03, spread: 0.12 },
    { name: 'moves', prior: -1, spread: 0.3 },
    { name: 'degreesOfFreedom', prior: 0.19, spread: 0.035, lower: 1 / 50, upper: 1 / 2.5, reciprocal: true },
    { name: 'skew', prior: -0.03, spread: 0.03, lower: -0.5, upper: 0.5 },
  ];
}

/** The likelihood of Hansen (1994, equation 10) with a log-linear variance, over 1/ν in place of ν. */
export function returnLikelihood(
  { values: shocks, weights, regressors }: Shocks,
  nightUnknown: boolean,
): LikelihoodWithPriors {
  const parameters = priors(nightUnknown);
  const size = parameters.length;
  const score = new Float64Array(size);
  return {
    parameters,
    observations: shocks.length,
    evaluate(values, gradient, scores) {
      const [nu, skew] = [1 / values[REGRESSORS], values[REGRESSORS + 1]];
      const distribution = new SkewedT(nu, skew);
      const { a, b } = distribution;
      const logPeak = distribution.logPdf(-a / b);
      // The slopes of Hansen's constants a, b and log c in ν and in the skew.
      const logCByNu = (digamma((nu + 1) / 2) - digamma(nu / 2) - 1 / (nu - 2)) / 2;
      const aByNu = a * (logCByNu + 1 / (nu - 2) - 1 / (nu - 1));
      const aBySkew = (4 * (Math.exp(logPeak) / b) * (nu - 2)) / (nu - 1);
      const [bByNu, bBySkew] = [(-a * aByNu) / b, (3 * skew - a * aBySkew) / b];

      gradient.fill(0);
      let total = 0;
      for (let t = 0; t < shocks.length; t++) {
        let logVariance = 0;
        for (let j = 0; j < REGRESSORS; j++) logVariance += values[j] * regressors[t * REGRESSORS + j];
        const z = shocks[t] * Math.exp(-logVariance / 2);
        const side = b * z + a < 0 ? -1 : 1;
        const stretch = 1 + side * skew;
        const x = (b * z + a) / stretch;
        const logKernel = Math.log(1 + (x * x) / (nu - 2));
        total += weights[t] * (logPeak - ((nu + 1) * logKernel + logVariance) / 2);

        const byY = (-(nu + 1) * x) / (nu - 2 + x * x) / stretch;
        const byLogVariance = -(1 + byY * b * z) / 2;
        const kernelByNu = -(logKernel + (byY * stretch * x) / (nu - 2)) / 2;
        for (let j = 0; j < REGRESSORS; j++) score[j] = byLogVariance * regressors[t * REGRESSORS + j];
        score[REGRESSORS] = -nu * nu * (bByNu / b + logCByNu + kernelByNu + byY * (bByNu * z + aByNu));
        score[REGRESSORS + 1] = bBySkew / b + byY * (bBySkew * z + aBySkew - side * x);
        for (let j = 0; j < size; j++) gradient[j] += weights[t] * score[j];
        if (scores) for (let j = 0; j < size; j++) scores[t * size + j] = weights[t] * score[j];
      }
      return total;
    },
  };
}

/** Null for a series with too few returns. */
export function fitReturnDistribution(
  sample: Sample,
  { weights, logForecasts }: { weights: readonly number[]; logForecasts: Float64Array },
  nightUnknown: boolean,
  estimator: Estimator,
): ReturnDistribution | null {
  const shocks: Shocks = { values: [], weights: [], regressors: [] };
  let known = 0;
  for (let t = 0; t < sample.length; t++) {
    if (Number.isNaN(sample.returns[t])) continue;
    known++;
    // Unchanged prices would pull the scale to 0. Without them, it is that of the days that move, which errs high.
    if (sample.returns[t] === 0) continue;
    shocks.values.push(sample.returns[t] * Math.exp(-logForecasts[t] / 2));
    shocks.weights.push(sample.recency[t]);
    const moves = weighVarianceOnly(weights, sample.terms, t * TERMS.length);
    shocks.regressors.push(1, sample.afterBreak[t], logForecasts[t] - sample.logYear[t], moves);
  }
  if (known < LEAST_DAYS) return null;
  const { values, part } = fitWithPriors(estimator, 'return', returnLikelihood(shocks, nightUnknown));
  estimator.diagnose(part, () => Float64Array.from(shocks.values));
  const [constant, afterBreak, level, moves, tailWeight, skew] = values;
  return { constant, afterBreak, level, moves, degreesOfFreedom: 1 / tailWeight, skew };
}
