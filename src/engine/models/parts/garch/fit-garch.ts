import { designFromColumns, LeastSquares } from '../../../numerics/least-squares.js';
import { mean, meanSquare, variance } from '../../../numerics/statistics.js';
import type { Estimation, Estimator } from '../../estimator.js';
import { type GarchEquation, GarchLikelihood, type GarchSpecification } from './garch-likelihood.js';

export interface GarchFit {
  equation: GarchEquation;
  estimation: Estimation;
  /** The window's residuals and their variances. */
  filter: () => { residuals: Float64Array; variances: Float64Array };
}

/** The usual start, then those of a short and of a very long memory. */
const MEMORIES = [
  { alpha: 0.08, beta: 0.87 },
  { alpha: 0.15, beta: 0.4 },
  { alpha: 0.01, beta: 0.985 },
];
/** Where a moving variance gains less log-likelihood than this, there is often a peak for each kind of memory. */
const CLEAR_GAIN = 25;

/** Fits a regression with GARCH errors jointly. Its recursion starts at the mean squared least-squares residual. */
export function fitGarch(estimator: Estimator, name: string, specification: GarchSpecification): GarchFit {
  const { recursion, errors } = specification;
  const { coefficients, backcast } = ordinaryFit(specification);
  const likelihood = new GarchLikelihood(specification, backcast);

  const regressors = Object.values(specification.variance ?? {});
  const recursive = likelihood.terms.includes('beta');
  // A start has the sample's variance, of which the constant and the regressors share what the recursion leaves.
  const starts = (recursive ? MEMORIES : [{ alpha: 0, beta: 0 }]).map(({ alpha, beta }) => {
    const share = ((1 - alpha - beta) * backcast) / (regressors.length + (recursion === 'none' ? 0 : 1));
    const gamma = recursion === 'gjr' ? alpha : 0;
    const terms = { omega: share, alpha: alpha - gamma / 2, alpha2: 0, gamma, beta };
    return [
      ...coefficients,
      ...likelihood.terms.map((term) => terms[term]),
      ...regressors.map((column) => (mean(column) > 0 ? share / mean(column) : 0)),
      ...(errors === 't' ? [1 / 6] : []),
    ];
  });

  const estimation = estimator.maximize(
    name,
    likelihood,
    starts,
    ({ values }) => !recursive || likelihood.gainOverConstantVariance(values) > CLEAR_GAIN,
  );
  const filter: GarchFit['filter'] = () => {
    likelihood.filterAt(estimation.values);
    return likelihood;
  };
  estimator.diagnose(estimation.part, () => {
    const { residuals, variances } = filter();
    return residuals.map((error, t) => error / Math.sqrt(variances[t]));
  });
  return { equation: likelihood.equation(estimation.values), estimation, filter };
}

function ordinaryFit({ outcomes, mean: columns }: GarchSpecification): {
  coefficients: number[];
  backcast: number;
} {
  if (!columns) return { coefficients: [mean(outcomes)], backcast: variance(outcomes) };
  const { coefficients, residuals } = new LeastSquares(designFromColumns(Object.values(columns)), outcomes);
  return { coefficients, backcast: meanSquare(residuals) };
}
