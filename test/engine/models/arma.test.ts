import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { ArmaFilter } from '../../../src/engine/models/arma/filter.js';
import { fitArma } from '../../../src/engine/models/arma/fit-arma.js';
import { ArmaLikelihood } from '../../../src/engine/models/arma/likelihood.js';
import { Estimator } from '../../../src/engine/models/estimator.js';
import { dot, sum } from '../../../src/engine/numerics/statistics.js';
import { expectCase, expectNear, reference } from '../../support/reference.js';
import { hessianErrors } from './estimation.js';

const { cases, data } = reference('arma');
const series = Float64Array.from(data.series.x);
const [exact, conditional] = cases;

test("matches R's exact maximum likelihood", () => {
  const estimator = new Estimator();
  const arma = fitArma(estimator, 'arma', series);
  const values = estimator.parts[0].parameters.map(({ value }) => value);
  const named = ([ar1, ar2, ma1, mean]: number[]) => ({ ar1, ar2, ma1, mean });
  const filter = new ArmaFilter(arma);
  const innovations = series.map((value) => filter.add(value));
  const { means, variances } = filter.forecast(10);
  expectCase(exact, {
    params: named(values),
    se: named(hessianErrors(new ArmaLikelihood(series), values)),
    sigma2: arma.sigma2,
    logLik: estimator.parts[0].logLikelihood,
    lastResidual: innovations.at(-1)! * Math.sqrt(arma.sigma2),
    forecast: means,
    forecastSe: variances.map(Math.sqrt),
  });
});

test("forecasts as R does from R's estimates by conditional sum of squares", () => {
  const { params, sigma2 } = conditional.expected;
  const filter = new ArmaFilter({
    phi1: params.ar1,
    phi2: params.ar2,
    theta1: params.ma1,
    mu: params.mean,
    sigma2,
  });
  for (const value of series) filter.add(value);
  const { means, variances } = filter.forecast(10);
  expectCase(conditional, { forecast: means, forecastSe: variances.map(Math.sqrt) });
});

/** The multivariate normal log-density, with covariances summed from the moving-average weights. */
function plainLogLikelihood(values: Float64Array, [phi1, phi2, theta, mu, sigma2]: number[]) {
  const weights = [1, phi1 + theta];
  for (let k = 2; k < 1500; k++) weights[k] = phi1 * weights[k - 1] + phi2 * weights[k - 2];
  const covariances = values.map((_, lag) => sigma2 * dot(weights.slice(lag), weights));
  const rows = Array.from(values, (_, i) => Array.from(values, (_, j) => covariances[Math.abs(i - j)]));
  const cholesky = new CholeskyDecomposition(new Matrix(rows));
  const deviations = Matrix.columnVector(Array.from(values, (value) => value - mu));
  const logDeterminant = 2 * sum(cholesky.lowerTriangularMatrix.diag().map(Math.log));
  return (
    -0.5 *
    (values.length * Math.log(2 * Math.PI) + logDeterminant + deviations.dot(cholesky.solve(deviations)))
  );
}

test.each([
  [1.15, -0.2, -0.6, -0.5, 0.25],
  [0.3, 0.4, -0.99, 0.2, 1],
  [-0.5, -0.7, 0, 0, 0.5],
])('the likelihood and its gradient are those of the joint normal distribution at %d, %d, %d', (...point) => {
  const values = series.subarray(0, 60);
  const gradient = new Float64Array(5);
  const logLikelihood = new ArmaLikelihood(values).evaluate(Float64Array.from(point), gradient);
  expectNear(logLikelihood, plainLogLikelihood(values, point), { rel: 1e-10 });
  const at = (j, step) => plainLogLikelihood(values, point.with(j, point[j] + step));
  expectNear(
    gradient,
    point.map((_, j) => (at(j, 1e-6) - at(j, -1e-6)) / 2e-6),
    { rel: 1e-5, abs: 1e-5 },
  );
});

test('a constant series is forecast as that constant', () => {
  const estimator = new Estimator();
  expect(new ArmaFilter(fitArma(estimator, 'arma', new Float64Array(300).fill(2))).mean).toBe(2);
  expect(estimator.warnings).toMatchObject([{ code: 'simpler_form' }]);
});
