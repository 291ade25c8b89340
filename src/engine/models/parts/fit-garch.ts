import { designFromColumns, LeastSquares } from '../../numerics/least-squares.js';
import { mean, meanSquare } from '../../numerics/statistics.js';
import type { Estimation, Estimator } from '../estimator.js';
import { type GarchEquation, GarchLikelihood, type GarchSpecification } from './garch-likelihood.js';

export interface GarchFit {
  equation: GarchEquation;
  estimation: Estimation;
  /** In the window. */
  residuals: Float64Array;
  variances: Float64Array;
}

/** Fits a regression with GARCH errors jointly. Its recursion starts at the mean squared least-squares residual. */
export function fitGarch(estimator: Estimator, name: string, specification: GarchSpecification): GarchFit {
  const { outcomes, recursion, errors } = specification;
  const ordinary = new LeastSquares(designFromColumns(Object.values(specification.mean)), outcomes);
  const backcast = meanSquare(ordinary.residuals);
  const likelihood = new GarchLikelihood(specification, backcast);

  // The start has the sample's variance, of which the constant and the regressors share what the recursion leaves.
  const regressors = Object.values(specification.variance ?? {});
  const rest = likelihood.terms.includes('beta') ? 0.05 : 1;
  const share = (rest * backcast) / (regressors.length + (recursion === 'none' ? 0 : 1));
  const terms = {
    omega: share,
    alpha: recursion === 'gjr' ? 0.05 : 0.08,
    alpha2: 0,
    gamma: 0.06,
    beta: 0.87,
  };
  const start = [
    ...ordinary.coefficients,
    ...likelihood.terms.map((term) => terms[term]),
    ...regressors.map((column) => (mean(column) > 0 ? share / mean(column) : 0)),
    ...(errors === 't' ? [1 / 6] : []),
  ];

  const estimation = estimator.maximize(name, likelihood, [start]);
  likelihood.evaluate(estimation.values, new Float64Array(start.length));
  const { residuals, variances } = likelihood;
  estimator.diagnose(estimation.part, () => residuals.map((error, t) => error / Math.sqrt(variances[t])));
  return { equation: likelihood.equation(estimation.values), estimation, residuals, variances };
}
