import { LOG_ROOT_TWO_PI } from '../../numerics/distributions/normal.js';
import type { Optimum } from '../../numerics/optimiser/maximize.js';
import { mean, variance } from '../../numerics/statistics.js';
import type { Estimator } from '../estimator.js';
import { maximizeOrSimplify } from '../parts/fitting/nested-form.js';
import type { MarkovSwitching } from './filter.js';
import { MarkovLikelihood } from './likelihood.js';
import { specificationTests } from './specification-tests.js';

/** Two regimes that both last, and beat one by this much log-likelihood, need no other start unless there are zeros. */
const LASTING = 0.9;
const CLEAR_GAIN = 50;

/**
 * Maximum likelihood of two regimes of mean and variance, on any series. The first regime has the lower variance. It
 * is undefined, with a warning, when the search does not converge.
 */
export function fitMarkovSwitching(
  estimator: Estimator,
  name: string,
  series: Float64Array,
  varianceFloor = 1e-6 * variance(series),
): MarkovSwitching | undefined {
  const likelihood = new MarkovLikelihood(series, varianceFloor);
  const singleRegime = -series.length * (LOG_ROOT_TWO_PI + 0.5 * (1 + Math.log(variance(series))));
  const isSolePeak = ({ values, logLikelihood }: Optimum): boolean =>
    Math.min(values[4], values[5]) > LASTING &&
    logLikelihood > singleRegime + CLEAR_GAIN &&
    !series.includes(0);
  const estimation = maximizeOrSimplify(
    estimator,
    name,
    likelihood,
    startsOf(series),
    'a single regime',
    isSolePeak,
  );
  if (!estimation) return undefined;

  const { values, part } = estimation;
  const order = values[2] <= values[3] ? [0, 1, 2, 3, 4, 5] : [1, 0, 3, 2, 5, 4];
  part.parameters = order.map((from, j) => ({ ...part.parameters[from], name: part.parameters[j].name }));
  const [mu1, mu2, variance1, variance2, p11, p22] = order.map((from) => values[from]);
  const switching = { means: [mu1, mu2], variances: [variance1, variance2], stay: [p11, p22] };
  if (estimator.inference) part.diagnostics.push(...specificationTests(switching, series, varianceFloor));
  return switching;
}

/** Lasting regimes of variance; the days above the mean against the rest; and any exact zeros against the rest. */
function startsOf(series: Float64Array): number[][] {
  const [centre, spread] = [mean(series), variance(series)];
  const splits = [splitBy(series, (value) => value > centre), splitBy(series, (value) => value !== 0)];
  return [
    [centre, centre, spread / 2, 2 * spread, 0.95, 0.9],
    ...splits.filter((split) => split !== undefined),
  ];
}

/** The estimates that known regimes would give, or undefined when one has under two days. */
function splitBy(series: Float64Array, isSecond: (value: number) => boolean): number[] | undefined {
  const [days, stays, totals, squares] = [0, 1, 2, 3].map(() => new Float64Array(2));
  for (let t = 0, previous = -1; t < series.length; t++) {
    const regime = isSecond(series[t]) ? 1 : 0;
    days[regime]++;
    totals[regime] += series[t];
    squares[regime] += series[t] * series[t];
    if (regime === previous) stays[regime]++;
    previous = regime;
  }
  if (Math.min(...days) < 2) return undefined;
  const means = totals.map((total, i) => total / days[i]);
  return [
    ...means,
    ...squares.map((total, i) => total / days[i] - means[i] ** 2),
    ...stays.map((count, i) => (count + 0.5) / (days[i] + 1)),
  ];
}
