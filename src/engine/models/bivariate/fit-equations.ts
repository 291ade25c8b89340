import { designFromColumns, LeastSquares } from '../../numerics/least-squares.js';
import { median } from '../../numerics/selection.js';
import { mean, meanSquare } from '../../numerics/statistics.js';
import type { Estimator } from '../estimator.js';
import { harColumns, MONTH, ones } from '../parts/har/har-terms.js';
import { LONG_RUN_LIMIT } from '../parts/fitting/long-run-mean.js';
import { checkMemory, checkStationary } from '../parts/fitting/stationarity.js';
import { type BivariateEquations, BivariateLikelihood, type BivariateSample } from './likelihood.js';

/** α, μ₁, σ₁, μ₂ and σ₂, for shocks of unit spread. */
const MIXTURE_STARTS = [
  [0.15, -0.2, 1.7, 0.04, 0.85], // some wide days
  [0.02, -1, 3, 0.02, 0.95], // rare crashes
  [0.4, 0.1, 0.55, -0.07, 1.2], // many quiet days
];
/** The median of |Z| for a standard normal Z. */
const NORMAL_MEDIAN_SIZE = 0.6745;
/** Normal shocks whose mean square is further from 1 than this factor are flagged. */
const MISFIT = 1.5;

/** Least squares on the measure alone, without leverage or feedback. */
function ordinaryStart({ returns, logMeasures, jumps }: BivariateSample): number[] {
  const { day, week, month } = harColumns(logMeasures);
  const design = designFromColumns([ones(day.length), day, week, month]);
  const { coefficients, residualVariance } = new LeastSquares(design, logMeasures.subarray(MONTH));
  return [mean(returns), Math.sqrt(residualVariance), ...coefficients, 0, ...(jumps ? [0] : [])];
}

function fitFrom(
  estimator: Estimator,
  likelihood: BivariateLikelihood,
  starts: number[][],
): BivariateEquations {
  const { values, part } = estimator.maximize('bivariate', likelihood, starts);
  likelihood.evaluate(values, new Float64Array(values.length));
  estimator.diagnose(part, () => likelihood.shocks);
  estimator.diagnose(part, () => likelihood.measureErrors, 'OfMeasure');
  const equations = likelihood.equations(values);
  const persistence = equations.phi1 + equations.phi2 + equations.phi3;
  checkStationary(estimator, 'bivariate', persistence);
  if (persistence < 1) {
    // 1/(1 − the largest root), to first order: the three terms lie 1, 3 and 11.5 days back on average.
    const memory = (equations.phi1 + 3 * equations.phi2 + 11.5 * equations.phi3) / (1 - persistence);
    checkMemory(estimator, 'bivariate', memory);
    checkLevel(estimator, Math.exp(-mean(likelihood.measureErrors) / (1 - persistence)));
  }
  return equations;
}

/**
 * The returns pull m toward their own variance, so u need not average 0. A path has no such error to offset the pull,
 * which compounds there until the measure is `drift` = exp(−ū/(1 − φ₁ − φ₂ − φ₃)) times the window's.
 */
function checkLevel(estimator: Estimator, drift: number): void {
  if (drift <= LONG_RUN_LIMIT && drift >= 1 / LONG_RUN_LIMIT) return;
  const detail =
    `The returns and the realized measure disagree on the level of variance, so the part "bivariate" reverts to ${drift > 1 ? 'far more' : 'far less'} ` +
    "than the window's. Distrust long horizons, or use log-har.";
  estimator.warn('not_stationary', detail);
}

export function fitWithNormalShocks(estimator: Estimator, sample: BivariateSample): BivariateEquations {
  const likelihood = new BivariateLikelihood(sample);
  const equations = fitFrom(estimator, likelihood, [ordinaryStart(sample)]);
  const ratio = meanSquare(likelihood.shocks);
  if (ratio > MISFIT || ratio < 1 / MISFIT) {
    const detail =
      `Returns had ${ratio.toPrecision(2)} times the variance that this model takes from the realized measure, so its ` +
      `VaR is too ${ratio > 1 ? 'low' : 'high'}. Use har-rv-mn or log-har, which estimate that ratio.`;
    estimator.warn('variance_mismatch', detail);
  }
  return equations;
}

export function fitWithMixedShocks(estimator: Estimator, sample: BivariateSample): BivariateEquations {
  // One wild day, such as the break of a peg, would carry the mean return far from all the other days.
  const start = ordinaryStart(sample).with(0, median(sample.returns));
  const normal = new BivariateLikelihood(sample);
  normal.evaluate(Float64Array.from(start), new Float64Array(start.length));
  const spread = median(normal.shocks.map(Math.abs)) / NORMAL_MEDIAN_SIZE;
  const starts = MIXTURE_STARTS.map(([alpha, ...rest]) => [
    ...start,
    alpha,
    ...rest.map((value) => value * spread),
  ]);
  return fitFrom(estimator, new BivariateLikelihood(sample, spread), starts);
}
