import { designFromColumns, LeastSquares } from '../../../numerics/least-squares.js';
import { mean, meanSquare, variance } from '../../../numerics/statistics.js';
import type { Estimation, Estimator } from '../../estimator.js';
import { type GarchEquation, GarchLikelihood, type GarchSpecification } from './garch-likelihood.js';
import type { Regression, VarianceLikelihood } from './variance-likelihood.js';

export interface GarchFit {
  equation: GarchEquation;
  estimation: Estimation;
  /** The window's residuals, their variances and their standardized values. */
  filter: () => ReturnType<VarianceLikelihood['filterAt']>;
}

/** Where a moving variance gains less log-likelihood than this, there is often a peak for each kind of memory. */
const CLEAR_GAIN = 25;

/** Fits a regression with GARCH errors jointly. Its recursion starts at the mean squared least-squares residual. */
export function fitGarch(estimator: Estimator, name: string, specification: GarchSpecification): GarchFit {
  const { coefficients, backcast } = ordinaryFit(specification);
  const likelihood = new GarchLikelihood(specification, backcast);
  const estimation = fitVariance(estimator, name, likelihood, coefficients);
  const { values } = estimation;
  return { equation: likelihood.equation(values), estimation, filter: () => likelihood.filterAt(values) };
}

/** Maximises the likelihood of any recursion and error family, from the given coefficients of the mean. */
export function fitVariance(
  estimator: Estimator,
  name: string,
  likelihood: VarianceLikelihood,
  meanStart: readonly number[],
): Estimation {
  const starts = likelihood.recursion.starts.map((start) => [
    ...meanStart,
    ...start,
    ...likelihood.family.start,
  ]);
  const estimation = estimator.maximize(
    name,
    likelihood,
    starts,
    ({ values, logLikelihood }) =>
      starts.length === 1 || likelihood.gainOverConstantVariance(values, logLikelihood) > CLEAR_GAIN,
  );
  estimator.diagnose(estimation.part, () => likelihood.filterAt(estimation.values).shocks);
  return estimation;
}

function ordinaryFit({ outcomes, mean: columns }: Regression): { coefficients: number[]; backcast: number } {
  if (!columns) return { coefficients: [mean(outcomes)], backcast: variance(outcomes) };
  const { coefficients, residuals } = new LeastSquares(designFromColumns(Object.values(columns)), outcomes);
  return { coefficients, backcast: meanSquare(residuals) };
}
