import { Matrix } from 'ml-matrix';
import { invertSymmetric, standardErrors } from '../../numerics/covariance.js';
import { designFromColumns, LeastSquares } from '../../numerics/least-squares.js';
import { chiSquareTest, type TestResult } from './test-result.js';

export interface Coefficient {
  value: number;
  standardError: number;
}

export interface ForecastRegression {
  intercept: Coefficient;
  /** One for each forecast. */
  slopes: Coefficient[];
  rSquared: number;
  /** For each forecast, the Wald test that its slope is 1 and every other coefficient 0. */
  tests: TestResult[];
}

/**
 * Parameters that were estimated once, on R days, and then kept for P forecasts multiply the covariance of the
 * regression's coefficients by 1 + P/R (West and McCracken 1998).
 */
export function westMcCrackenFactor(forecasts: number, daysFitted: number): number {
  return 1 + forecasts / daysFitted;
}

/**
 * Regresses outcomes on a constant and forecasts (Mincer and Zarnowitz 1969), with Newey–West errors. With one
 * forecast the test asks whether it is unbiased; with several, whether one encompasses the rest.
 * Null when the forecasts are constant or collinear, or too few.
 */
export function mincerZarnowitz(
  outcomes: Float64Array,
  forecasts: readonly ArrayLike<number>[],
  lags: number,
  covarianceFactor = 1,
): ForecastRegression | null {
  const design = designFromColumns([outcomes.map(() => 1), ...forecasts]);
  if (outcomes.length <= Math.max(lags, 5 * design.width)) return null;
  const fit = new LeastSquares(design, outcomes);
  if (fit.rank < design.width) return null;
  const covariance = fit.neweyWestCovariance(lags).mul(covarianceFactor);
  const { inverse } = invertSymmetric(covariance);
  const [intercept, ...slopes] = standardErrors(covariance).map((standardError, j) => ({
    value: fit.coefficients[j],
    standardError,
  }));
  const tests = slopes.map((_, own) => {
    const gap = Matrix.columnVector(fit.coefficients.map((value, j) => value - Number(j === own + 1)));
    return chiSquareTest(gap.dot(inverse.mmul(gap)), design.width);
  });
  return { intercept, slopes, rSquared: fit.rSquared, tests };
}
