import type { Likelihood, Parameter } from '../../numerics/optimiser/likelihood.js';
import type { Estimator } from '../estimator.js';
import type { FitPart } from '../fit.js';

/** A normal prior of a parameter. A spread of 0 fixes it. */
export interface Prior extends Parameter {
  prior: number;
  spread: number;
}

/** A likelihood whose parameters all have a prior with a spread. */
export interface LikelihoodWithPriors extends Likelihood {
  readonly parameters: readonly Prior[];
}

/** Adds −½ ((θ − prior)/spread)² for each parameter. Each prior counts as one more observation, of its own curvature. */
export function posterior(likelihood: LikelihoodWithPriors): Likelihood {
  const { parameters, observations } = likelihood;
  return {
    ...likelihood,
    observations: observations + parameters.length,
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

/** The posterior's mode, recorded as a part of the fit. */
export function fitWithPriors(
  estimator: Estimator,
  name: string,
  likelihood: LikelihoodWithPriors,
): { values: Float64Array; part: FitPart } {
  const start = likelihood.parameters.map(({ prior }) => prior);
  const { values, part } = estimator.maximize(name, posterior(likelihood), [start]);
  // A weighted and penalised likelihood cannot be compared with another model's.
  Object.assign(part, { logLikelihood: null, aic: null, bic: null, observations: likelihood.observations });
  return { values, part };
}
