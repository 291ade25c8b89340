import { inverse, Matrix } from 'ml-matrix';
import { standardErrors } from '../../numerics/covariance.js';
import type { Likelihood, Parameter } from '../../numerics/optimiser/likelihood.js';
import { maximize } from '../../numerics/optimiser/maximize.js';
import { estimate, type Estimator } from '../estimator.js';
import type { Estimate, FitPart } from '../fit.js';
import type { Term } from './terms.js';

/** A normal prior of a parameter, by its mean and standard deviation. */
export interface Prior extends Parameter {
  prior: number;
  spread: number;
}

/** A likelihood whose parameters all have a prior with a spread. */
export interface LikelihoodWithPriors extends Likelihood {
  readonly parameters: readonly Prior[];
}

/**
 * The search stops within a tenth of a standard error. Going closer would double the time, and change no forecast by
 * more than about 0.2%.
 */
const TOLERANCE = 0.01;

/**
 * Splits `length` rows of terms into the regressors of the free weights, and an offset for each row that sums the
 * fixed terms at their pooled weights.
 */
export function splitTerms(
  terms: readonly Term[],
  priorOf: (name: string) => number,
  rows: Float64Array,
  length: number,
): { free: Prior[]; regressors: Float64Array; offsets: Float64Array } {
  const size = terms.filter(({ spread }) => spread > 0).length;
  const [regressors, offsets] = [new Float64Array(length * size), new Float64Array(length)];
  const free: Prior[] = [];
  terms.forEach(({ name, spread }, j) => {
    const [prior, column] = [priorOf(name), free.length];
    if (spread > 0) free.push({ name, prior, spread });
    for (let t = 0; t < length; t++) {
      if (spread > 0) regressors[t * size + column] = rows[t * terms.length + j];
      else offsets[t] += prior * rows[t * terms.length + j];
    }
  });
  return { free, regressors, offsets };
}

/** The weight of every term: its estimate in the part, or else its pooled weight. */
export function listEstimates(
  terms: readonly Term[],
  priorOf: (name: string) => number,
  { parameters }: FitPart,
): Estimate[] {
  return terms.map(
    ({ name }) => parameters.find((each) => each.name === name) ?? estimate(name, priorOf(name)),
  );
}

/** Adds −½ ((θ − prior)/spread)² for each parameter. Each prior counts as one more observation, of its own curvature. */
export function posterior(likelihood: LikelihoodWithPriors): Likelihood {
  const { parameters, observations } = likelihood;
  return {
    ...likelihood,
    observations: observations + parameters.length,
    tolerance: TOLERANCE,
    evaluate(values, gradient, scores) {
      let total = likelihood.evaluate(values, gradient, scores);
      parameters.forEach(({ prior, spread }, j) => {
        const distance = (values[j] - prior) / spread;
        total -= 0.5 * distance * distance;
        gradient[j] -= distance / spread;
        if (scores) scores[(observations + j) * parameters.length + j] = 1 / spread;
      });
      return total;
    },
  };
}

/**
 * The posterior's mode, recorded as a part of the fit. Standard errors are the posterior's, by the curvature that the
 * search ends with. There is no log-likelihood, as a weighted and penalised one cannot be compared with another model's.
 * The search always starts from the priors, so a backtest repeats what is served exactly.
 */
export function fitWithPriors(
  estimator: Estimator,
  name: string,
  likelihood: LikelihoodWithPriors,
): { values: Float64Array; part: FitPart } {
  const { parameters, observations } = likelihood;
  const start = parameters.map(({ prior }) => prior);
  const { values, converged, curvature } = maximize(posterior(likelihood), start);
  const errors = estimator.inference
    ? standardErrors(inverse(Matrix.from1DArray(start.length, start.length, curvature)))
    : undefined;
  const estimates = parameters.map((parameter, j) =>
    parameter.reciprocal
      ? estimate(parameter.name, 1 / values[j], errors && errors[j] / values[j] ** 2)
      : estimate(parameter.name, values[j], errors?.[j]),
  );
  const part = estimator.record(name, estimates, observations);
  part.converged = converged;
  if (!converged) {
    const detail = `The estimate of the part "${name}" did not converge, so the forecast is doubtful. Check the series for bad prices.`;
    estimator.warn('not_converged', detail);
  }
  return { values, part };
}
