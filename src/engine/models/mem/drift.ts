import type { Likelihood } from '../../numerics/optimiser/likelihood.js';
import { mean, meanSquare } from '../../numerics/statistics.js';
import type { Estimation, Estimator } from '../estimator.js';
import { ifConverged } from '../parts/fitting/convergence.js';
import { checkLongRunMean, LONG_RUN_LIMIT } from '../parts/fitting/long-run-mean.js';
import { componentsOf } from './layout.js';
import type { MemLikelihood } from './likelihood.js';
import { MemRecursion } from './recursion.js';
import { meanSquares } from './second-moments.js';

const YEAR = 250;
const STEP = 1e-7;

/**
 * Keeps E v², a year after an average day, within a factor of LONG_RUN_LIMIT of the window's mean. A limit on the mean of
 * v does not: E v² can still explode, and a falling window can give ω = 0, which forecasts no risk in the end. The limit
 * is costly and seldom binds, so only a `free` estimate that breaks it is searched again, and replaced in the fit.
 */
export function limitDrift(
  estimator: Estimator,
  likelihood: MemLikelihood,
  series: Float64Array,
  free: Estimation,
): Estimation {
  const [first, meanVariance] = [mean(series), meanSquare(series)];
  const logDrift = (values: Float64Array): number => {
    const mem = { components: componentsOf(values, likelihood.slots), first, floor: 0 };
    return Math.log(meanSquares(mem, new MemRecursion(mem), YEAR)[YEAR - 1] / meanVariance);
  };
  const { name } = free.part;
  const drift = logDrift(free.values);
  if (Math.abs(drift) <= Math.log(LONG_RUN_LIMIT)) {
    checkLongRunMean(estimator, name, [likelihood.longRunLimit], free.values);
    return free;
  }

  const slack = (values: Float64Array): number =>
    Math.log(LONG_RUN_LIMIT) - Math.sign(drift) * logDrift(values);
  const gradient = (values: Float64Array): Float64Array => {
    const here = slack(values);
    return values.map((value, j) => {
      const step = likelihood.slots.some(({ omega }) => omega === j) ? STEP * first : STEP;
      return (slack(values.with(j, value + step)) - here) / step;
    });
  };
  const problem: Likelihood = {
    parameters: likelihood.parameters,
    observations: likelihood.observations,
    constraints: [...likelihood.constraints, { slack, gradient }],
    evaluate: (...call) => likelihood.evaluate(...call),
  };
  const limited = ifConverged(estimator, () => estimator.maximize(name, problem, [free.values], () => false));
  if (limited) estimator.parts.splice(estimator.parts.indexOf(free.part), 1);
  const finding = limited
    ? `The part "${name}" shows little return to a mean, so the variance that it expects ${YEAR} days after an average day is held to ${LONG_RUN_LIMIT ** Math.sign(drift)} times the window's.`
    : `The part "${name}" expects ${Math.exp(drift).toPrecision(2)} times the window's variance ${YEAR} days after an average day.`;
  estimator.warn('not_stationary', `${finding} Distrust long horizons, or use a longer window.`);
  return limited ?? free;
}
