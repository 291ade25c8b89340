import { SkewedT } from '../../numerics/distributions/skewed-t.js';
import { digamma } from '../../numerics/special-functions.js';
import type { Estimator } from '../estimator.js';
import {
  forecastAverage,
  RETURN_TERMS,
  writeCalendarReturnTerms,
  writeMarketReturnTerms,
} from './return-terms.js';
import type { Sample } from './sample.js';
import {
  fitWithPriors,
  type LikelihoodWithPriors,
  listEstimates,
  type Prior,
  splitTerms,
} from './shrinkage.js';
import { TERMS } from './terms.js';
import type { LogForecasts } from './variance-equation.js';
import { LEAST_DAYS } from './window-scale.js';

/**
 * The return is √(s² V) z, with V the variance forecast, z Hansen's skewed t, and log s² the sum of `RETURN_TERMS`
 * times their weights. The mean is 0: a fitted one is mostly noise, and hides risk at long horizons.
 */
export interface ReturnDistribution {
  weights: number[];
  degreesOfFreedom: number;
  skew: number;
}

/** Returns over the root of their variance forecast, each with its weight in the fit and its row of `RETURN_TERMS`. */
export interface Shocks {
  values: number[];
  weights: number[];
  /** The sample's day that each came from. */
  days: number[];
  terms: Float64Array;
}

const REGRESSORS = RETURN_TERMS.filter(({ spread }) => spread > 0).length;
/** Where the variance leaves the night out, the constant's prior is higher by a typical night, and wider. */
const UNKNOWN_NIGHT = { uplift: 0.3, spread: 0.3 };
/** The prior standard deviations of 1/ν and of the skew. */
const TAIL_WEIGHT_SPREAD = 0.05;
const SKEW_SPREAD = 0.05;

/** The likelihood of Hansen (1994, equation 10) with a log-linear variance, over 1/ν in place of ν. */
export function returnLikelihood(
  { values: shocks, weights, terms }: Omit<Shocks, 'days'>,
  priorOf: (name: string) => number,
  nightUnknown: boolean,
): LikelihoodWithPriors {
  const { free, regressors, offsets } = splitTerms(RETURN_TERMS, priorOf, terms, shocks.length);
  if (nightUnknown) {
    free[0] = { ...free[0], prior: free[0].prior + UNKNOWN_NIGHT.uplift, spread: UNKNOWN_NIGHT.spread };
  }
  const tailWeight = {
    prior: priorOf('tailWeight'),
    spread: TAIL_WEIGHT_SPREAD,
    lower: 1 / 50,
    upper: 1 / 2.5,
  };
  const parameters: Prior[] = [
    ...free,
    { name: 'degreesOfFreedom', ...tailWeight, reciprocal: true },
    { name: 'skew', prior: priorOf('skew'), spread: SKEW_SPREAD, lower: -0.5, upper: 0.5 },
  ];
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
        let logVariance = offsets[t];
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

export function collectShocks(sample: Sample, { ordinary, whole }: LogForecasts): Shocks {
  const terms = new Float64Array(sample.length * RETURN_TERMS.length);
  const shocks: Shocks = { values: [], weights: [], days: [], terms };
  const forecasts = forecastAverage(Math.exp(ordinary[0]));
  for (let t = 0; t < sample.length; t++) {
    const variance = Math.exp(ordinary[t]);
    forecasts.add(variance);
    // Unchanged prices would pull the scale to 0. Without them, it is that of the days that move, which errs high.
    if (Number.isNaN(sample.returns[t]) || sample.returns[t] === 0) continue;
    const at = shocks.values.length * RETURN_TERMS.length;
    const [year, typical, trend] = [sample.year[t], sample.typical[t], sample.trend[t]];
    writeMarketReturnTerms(
      terms,
      at,
      { variance, smoothed: forecasts.value, year, typical, trend },
      variance,
      1,
    );
    writeCalendarReturnTerms(terms, at, sample.daysSinceClose[t], sample.terms, t * TERMS.length);
    shocks.values.push(sample.returns[t] * Math.exp(-whole[t] / 2));
    shocks.weights.push(sample.recency[t]);
    shocks.days.push(t);
  }
  return shocks;
}

/** Null for a series with too few returns. */
export function fitReturnDistribution(
  sample: Sample,
  forecasts: LogForecasts,
  priorOf: (name: string) => number,
  nightUnknown: boolean,
  estimator: Estimator,
): ReturnDistribution | null {
  let known = 0;
  for (let t = 0; t < sample.length; t++) if (!Number.isNaN(sample.returns[t])) known++;
  if (known < LEAST_DAYS) return null;
  const shocks = collectShocks(sample, forecasts);
  const { values, part } = fitWithPriors(
    estimator,
    'return',
    returnLikelihood(shocks, priorOf, nightUnknown),
  );
  const estimates = listEstimates(RETURN_TERMS, priorOf, part);
  part.parameters = [...estimates, ...part.parameters.slice(REGRESSORS)];
  estimator.diagnose(part, () => Float64Array.from(shocks.values));
  return {
    weights: estimates.map(({ value }) => value),
    degreesOfFreedom: 1 / values[REGRESSORS],
    skew: values[REGRESSORS + 1],
  };
}
