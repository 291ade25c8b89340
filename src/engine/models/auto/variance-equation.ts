import { estimate, type Estimator } from '../estimator.js';
import type { Sample } from './sample.js';
import { fitWithPriors, type LikelihoodWithPriors, type Prior } from './shrinkage.js';
import { MARKET_TERMS, TERMS } from './terms.js';
import { damp } from './ewma.js';

export interface VarianceEquation {
  constant: number;
  /** In the order of `TERMS`. */
  weights: number[];
}

const CONSTANT: Prior = { name: 'constant', prior: -0.04, spread: 0.1 };
/** The weights are fitted to ordinary days: a ratio of outcome to forecast is damped beyond this. */
const ORDINARY_RATIO = 2;
/** The level is then raised to allow for the other days, with ratios damped only beyond this. */
const OUTLIER_RATIO = 30;
/** The prior of that rise, and the number of days that the prior counts for. */
const USUAL_UPLIFT = 1.12;
const USUAL_UPLIFT_DAYS = 200;
/** The gamma shapes of a realized variance and of a squared return about their means, which weight the days. */
const SHAPES = { measured: 2.5, proxy: 0.6 };

/**
 * The gamma regression with a log link, which minimises QLIKE: Σ w (−u − η), with η the log forecast and u the outcome
 * over the forecast. Beyond the knee K, u becomes K (1 + s + s²/2) with s = log(u/K), so the score is damp(u) − 1.
 */
export function varianceLikelihood(sample: Sample): LikelihoodWithPriors {
  const { length, terms, outcomes } = sample;
  const parameters = [CONSTANT, ...TERMS.filter(({ spread }) => spread > 0)];
  const size = parameters.length;
  const regressors = new Float64Array(length * size);
  const offsets = sample.logMonth.slice(0, length);
  const precisions = new Float64Array(length);
  for (let t = 0; t < length; t++) {
    regressors[t * size] = 1;
    precisions[t] = sample.recency[t] * (sample.measured[t] ? SHAPES.measured : SHAPES.proxy);
  }
  TERMS.forEach((term, j) => {
    const [column, prior] = [parameters.indexOf(term), term.prior];
    for (let t = 0; t < length; t++) {
      if (column < 0) offsets[t] += prior * terms[t * TERMS.length + j];
      else regressors[t * size + column] = terms[t * TERMS.length + j];
    }
  });
  return {
    parameters,
    observations: length,
    evaluate(values, gradient, scores) {
      gradient.fill(0);
      let total = 0;
      for (let t = 0, at = 0; t < length; t++, at += size) {
        let logForecast = offsets[t];
        for (let j = 0; j < size; j++) logForecast += values[j] * regressors[at + j];
        const ratio = outcomes[t] * Math.exp(-logForecast);
        const damped = damp(ratio, ORDINARY_RATIO);
        const loss =
          ratio > ORDINARY_RATIO ? (ORDINARY_RATIO + (damped * damped) / ORDINARY_RATIO) / 2 : ratio;
        total -= precisions[t] * (loss + logForecast);
        const score = precisions[t] * (damped - 1);
        for (let j = 0; j < size; j++) gradient[j] += score * regressors[at + j];
        if (scores) for (let j = 0; j < size; j++) scores[at + j] = score * regressors[at + j];
      }
      return total;
    },
  };
}

/** The equation, and the log of its forecast for each day of the sample. */
export function fitVarianceEquation(
  sample: Sample,
  estimator: Estimator,
): { equation: VarianceEquation; logForecasts: Float64Array } {
  const { values, part } = fitWithPriors(estimator, 'variance', varianceLikelihood(sample));
  const fitted = new Map(part.parameters.map((parameter) => [parameter.name, parameter]));
  const estimates = TERMS.map(({ name, prior }) => fitted.get(name) ?? estimate(name, prior));
  const weights = estimates.map(({ value }) => value);

  const logForecasts = new Float64Array(sample.length);
  let [ratios, days] = [USUAL_UPLIFT * USUAL_UPLIFT_DAYS, USUAL_UPLIFT_DAYS];
  for (let t = 0; t < sample.length; t++) {
    logForecasts[t] = sample.logMonth[t] + values[0] + weigh(weights, sample.terms, t * TERMS.length);
    ratios += sample.recency[t] * damp(sample.outcomes[t] * Math.exp(-logForecasts[t]), OUTLIER_RATIO);
    days += sample.recency[t];
  }
  const uplift = Math.log(ratios / days);
  for (let t = 0; t < sample.length; t++) logForecasts[t] += uplift;

  part.parameters = [part.parameters[0], estimate('uplift', uplift), ...estimates];
  estimator.diagnose(part, () =>
    logForecasts.map((log, t) => Math.sqrt(sample.outcomes[t] * Math.exp(-log))),
  );
  return { equation: { constant: values[0] + uplift, weights }, logForecasts };
}

/** Σ weight · term over the terms `from` to `to` of the row that starts `at`. */
export function weigh(
  weights: readonly number[],
  terms: Float64Array,
  at = 0,
  from = 0,
  to = TERMS.length,
): number {
  let total = 0;
  for (let j = from; j < to; j++) total += weights[j] * terms[at + j];
  return total;
}

const VARIANCE_ONLY = MARKET_TERMS.flatMap(({ varianceOnly }, j) => (varianceOnly ? [j] : []));

/** Σ weight · term over the terms that predict the realized variance but not the size of the return. */
export function weighVarianceOnly(weights: readonly number[], terms: Float64Array, at = 0): number {
  let total = 0;
  for (const j of VARIANCE_ONLY) total += weights[j] * terms[at + j];
  return total;
}
