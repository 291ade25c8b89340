import { estimate, type Estimator } from '../estimator.js';
import { damp } from './ewma.js';
import type { Sample } from './sample.js';
import { fitWithPriors, type LikelihoodWithPriors, listEstimates, splitTerms } from './shrinkage.js';
import { MARKET_TERMS, TERMS, weigh } from './terms.js';

export interface VarianceEquation {
  /** With the uplift. */
  constant: number;
  /** In the order of `TERMS`. */
  weights: number[];
}

/** The log of each day's variance forecast, without the calendar's effects and with them. */
export interface LogForecasts {
  ordinary: Float64Array;
  whole: Float64Array;
}

const CONSTANT_SPREAD = 0.08;
/** The weights are fitted to ordinary days: a ratio of outcome to forecast is damped beyond this. */
export const ORDINARY_RATIO = 3;
/** The level is then raised to allow for the other days, with ratios damped only beyond this. */
export const OUTLIER_RATIO = 30;
/** The number of days that the prior of that uplift counts for. */
const UPLIFT_PRIOR_DAYS = 400;
/** The weight of a day in the likelihood, by its `Source`. A squared return is the noisiest measure of variance. */
const PRECISIONS = [1.1, 1, 0.4];

/**
 * The gamma regression with a log link, which minimises QLIKE: Σ w (−u − η), with η the log forecast and u the outcome
 * over the forecast. Beyond the knee K, u becomes K (1 + s + s²/2) with s = log(u/K), so the score is damp(u) − 1.
 */
export function varianceLikelihood(sample: Sample, priorOf: (name: string) => number): LikelihoodWithPriors {
  const { length, outcomes } = sample;
  const { free, regressors, offsets } = splitTerms(TERMS, priorOf, sample.terms, length);
  const parameters = [{ name: 'constant', prior: priorOf('constant'), spread: CONSTANT_SPREAD }, ...free];
  const [size, slopes] = [parameters.length, free.length];
  const precisions = new Float64Array(length);
  for (let t = 0; t < length; t++) {
    offsets[t] += sample.logMonth[t] + sample.announced[t];
    precisions[t] = sample.recency[t] * PRECISIONS[sample.sources[t]];
  }
  return {
    parameters,
    observations: length,
    evaluate(values, gradient, scores) {
      gradient.fill(0);
      let total = 0;
      for (let t = 0, at = 0; t < length; t++, at += slopes) {
        let logForecast = offsets[t] + values[0];
        for (let j = 0; j < slopes; j++) logForecast += values[j + 1] * regressors[at + j];
        const ratio = outcomes[t] * Math.exp(-logForecast);
        const damped = damp(ratio, ORDINARY_RATIO);
        const loss =
          ratio > ORDINARY_RATIO ? (ORDINARY_RATIO + (damped * damped) / ORDINARY_RATIO) / 2 : ratio;
        total -= precisions[t] * (loss + logForecast);
        const score = precisions[t] * (damped - 1);
        gradient[0] += score;
        for (let j = 0; j < slopes; j++) gradient[j + 1] += score * regressors[at + j];
        if (!scores) continue;
        scores[t * size] = score;
        for (let j = 0; j < slopes; j++) scores[t * size + j + 1] = score * regressors[at + j];
      }
      return total;
    },
  };
}

export function fitVarianceEquation(
  sample: Sample,
  priorOf: (name: string) => number,
  estimator: Estimator,
): VarianceEquation {
  const { values, part } = fitWithPriors(estimator, 'variance', varianceLikelihood(sample, priorOf));
  const estimates = listEstimates(TERMS, priorOf, part);
  const weights = estimates.map(({ value }) => value);

  const { whole } = logVarianceForecasts(sample, { constant: values[0], weights });
  let [ratios, days] = [Math.exp(priorOf('uplift')) * UPLIFT_PRIOR_DAYS, UPLIFT_PRIOR_DAYS];
  for (let t = 0; t < sample.length; t++) {
    ratios += sample.recency[t] * damp(sample.outcomes[t] * Math.exp(-whole[t]), OUTLIER_RATIO);
    days += sample.recency[t];
  }
  const uplift = Math.log(ratios / days);

  part.parameters = [part.parameters[0], estimate('uplift', uplift), ...estimates];
  estimator.diagnose(part, () =>
    whole.map((log, t) => Math.sqrt(sample.outcomes[t] * Math.exp(-log - uplift))),
  );
  return { constant: values[0] + uplift, weights };
}

export function logVarianceForecasts(sample: Sample, { constant, weights }: VarianceEquation): LogForecasts {
  const [ordinary, whole] = [new Float64Array(sample.length), new Float64Array(sample.length)];
  for (let t = 0, at = 0; t < sample.length; t++, at += TERMS.length) {
    ordinary[t] = sample.logMonth[t] + constant + weigh(weights, sample.terms, at, 0, MARKET_TERMS.length);
    whole[t] = ordinary[t] + sample.announced[t] + weigh(weights, sample.terms, at, MARKET_TERMS.length);
  }
  return { ordinary, whole };
}
