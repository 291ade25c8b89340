import { mean, standardDeviation, standardErrorOfMean } from '../../numerics/statistics.js';
import { estimate, type Estimator } from '../estimator.js';
import type { OptionDescription } from '../fit.js';
import { checkLongRunMean } from '../parts/fitting/long-run-mean.js';
import { isConstant, maximizeOrSimplify } from '../parts/fitting/nested-form.js';
import { type AcdErrors, ERROR_FAMILIES } from './error-distributions.js';
import { AcdLikelihood } from './likelihood.js';
import { type Acd, AcdRecursion } from './recursion.js';

/** What each distribution falls back to. */
const NESTED: Record<AcdErrors, { errors?: AcdErrors; wording: string }> = {
  burr: { errors: 'weibull', wording: 'Weibull errors' },
  weibull: { errors: 'exponential', wording: 'exponential errors' },
  exponential: { wording: 'a constant mean' },
};

/** α and β of a long memory and of a short one. Few values, or wild ones, often give a peak near each. */
const MEMORIES = [
  [0.3, 0.65],
  [0.03, 0.95],
  [0.1, 0.1],
];

/** A Weibull of this power is all but a single point. */
const POINT_POWER = 1e4;

export function errorsOption(name: string, subject: string): OptionDescription {
  const summary = `The distribution of the errors of ${subject}, scaled to a mean of 1.`;
  return { name, type: 'string', summary, default: 'burr', choices: Object.keys(ERROR_FAMILIES) };
}

/** Maximum likelihood of an ACD(1,1), on any series. Values below the positive `floor` count as it. */
export function fitAcd(
  estimator: Estimator,
  name: string,
  values: Float64Array,
  errors: AcdErrors,
  floor: number,
): Acd {
  const series = values.map((value) => Math.max(value, floor));
  if (isConstant(series)) {
    estimator.warn('simpler_form', `The part "${name}" is the same on every day, so it has a constant mean.`);
    return { ...fitConstantMean(estimator, name, series, floor), errors: 'weibull', shapes: [POINT_POWER] };
  }
  const first = mean(series);
  const likelihood = new AcdLikelihood(series, errors);
  const shapes = ERROR_FAMILIES[errors].start(standardDeviation(series.map(Math.log)));
  const starts = MEMORIES.map(([alpha, beta]) => [first * (1 - alpha - beta), alpha, beta, ...shapes]);
  const nested = NESTED[errors];
  const estimation = maximizeOrSimplify(estimator, name, likelihood, starts, nested.wording);
  if (!estimation) {
    return nested.errors
      ? fitAcd(estimator, name, series, nested.errors, floor)
      : fitConstantMean(estimator, name, series, floor);
  }

  const [delta, alpha, beta, ...fittedShapes] = estimation.values;
  const acd = { delta, alpha, beta, errors, shapes: fittedShapes, first, floor };
  checkLongRunMean(estimator, name, likelihood.reversion, estimation.values);
  estimator.diagnose(estimation.part, () => {
    const recursion = new AcdRecursion(acd);
    return series.map((value) => recursion.observe(value));
  });
  return acd;
}

/** Independent exponential values, of which there must be one at least. */
export function fitConstantMean(
  estimator: Estimator,
  name: string,
  values: Float64Array,
  floor: number,
): Acd {
  const delta = mean(values);
  const logLikelihood = -values.length * (1 + Math.log(delta));
  estimator.record(
    name,
    [estimate('delta', delta, standardErrorOfMean(values))],
    values.length,
    logLikelihood,
  );
  return { delta, alpha: 0, beta: 0, errors: 'exponential', shapes: [], first: delta, floor };
}
