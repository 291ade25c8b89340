import { Estimator } from '../../../src/engine/models/estimator.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { covarianceOf } from '../../../src/engine/portfolio/covariance.js';
import { dcc, dccLikelihood } from '../../../src/engine/portfolio/models/dcc.js';
import { CholeskyDecomposition, Matrix } from 'ml-matrix';

const [ALPHA, BETA] = [0.04, 0.93];

function step(q: Matrix, target: Matrix, z: number[], [a, b]: number[]) {
  const news = Matrix.columnVector(z).mmul(Matrix.rowVector(z));
  return Matrix.mul(target, 1 - a - b)
    .add(news.mul(a))
    .add(Matrix.mul(q, b));
}
const correlationOf = (q: Matrix) => {
  const scales = q.diag().map((entry) => entry ** -0.5);
  return q.clone().mulRowVector(scales).mulColumnVector(scales);
};

/** Engle's (2002) recursion, matrix by matrix. */
function simulate(members: number, days: number, seed: number) {
  const random = new Random(seed);
  const target = new Matrix(members, members).fill(0.5).add(Matrix.eye(members).mul(0.5));
  const columns = Array.from({ length: members }, () => new Float64Array(days));
  for (let day = 0, q = target; day < days; day++) {
    const symmetric = correlationOf(q);
    const root = new CholeskyDecomposition(Matrix.add(symmetric, symmetric.transpose()).mul(0.5))
      .lowerTriangularMatrix;
    const z = root.mmul(Matrix.columnVector(columns.map(() => random.normal()))).getColumn(0);
    z.forEach((value, member) => (columns[member][day] = value));
    q = step(q, target, z, [ALPHA, BETA]);
  }
  return columns;
}

const partsOf = (columns: Float64Array[]) =>
  columns.map((residuals) => ({ residuals, marginals: [{ mean: 0, scale: 1, tailWeight: 0, skew: 0 }] }));

test.each([3, 12])('the estimates on %d simulated members are near the truth', (members) => {
  const estimator = new Estimator();
  const [alpha, beta] = dcc.fit(partsOf(simulate(members, 3000, members)), estimator);
  expect(Math.abs(alpha - ALPHA)).toBeLessThan(0.01);
  expect(Math.abs(beta - BETA)).toBeLessThan(0.02);
  expect(estimator.parts[0]).toMatchObject({
    converged: true,
    parameters: [{ standardError: expect.any(Number) }, {}],
  });
});

test('the gradient is that of finite differences, and the sum of the scores', () => {
  const [x, y] = simulate(2, 400, 1);
  const likelihood = dccLikelihood([[x, y]]);
  const [gradient, scores] = [new Float64Array(2), new Float64Array(800)];
  const at = (a: number, b: number) => likelihood.evaluate(Float64Array.of(a, b), new Float64Array(2));
  likelihood.evaluate(Float64Array.of(0.05, 0.9), gradient, scores);
  expect(gradient[0]).toBeCloseTo((at(0.050001, 0.9) - at(0.049999, 0.9)) / 2e-6, 3);
  expect(gradient[1]).toBeCloseTo((at(0.05, 0.900001) - at(0.05, 0.899999)) / 2e-6, 3);
  expect(scores.reduce((total, score, place) => total + (place % 2) * score, 0)).toBeCloseTo(gradient[1], 8);
});

test("the weighted rows give the recursion's next correlation matrix", () => {
  const columns = simulate(3, 500, 2);
  const rows = new Matrix(columns.map((column) => [...column]));
  const target = rows.mmul(rows.transpose()).div(500);
  let q = target;
  for (let day = 0; day < 500; day++) q = step(q, target, rows.getColumn(day), [ALPHA, BETA]);
  const [scenarios] = dcc.scenarios({ settings: { horizons: [1] } } as any, partsOf(columns), {
    options: {},
    parameters: [ALPHA, BETA],
  });
  expect(covarianceOf(scenarios, [0, 1, 2]).correlation.flat()).toEqual(
    correlationOf(q)
      .to1DArray()
      .map((value) => expect.closeTo(value, 10)),
  );
});

test('twins and a constant price leave nothing to estimate, and no error', () => {
  const [x] = simulate(1, 300, 4);
  expect(dcc.fit(partsOf([x, x, new Float64Array(300)]), new Estimator())).toEqual([0, 0]);
});
