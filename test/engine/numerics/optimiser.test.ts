import { standardErrors } from '../../../src/engine/numerics/covariance.js';
import { atMost, type Likelihood, LogSum } from '../../../src/engine/numerics/optimiser/likelihood.js';
import { maximize } from '../../../src/engine/numerics/optimiser/maximize.js';
import { robustCovariance } from '../../../src/engine/numerics/optimiser/robust-covariance.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { kurtosis, mean, sum, variance } from '../../../src/engine/numerics/statistics.js';
import { expectNear } from '../../support/reference.js';

/** A likelihood from each observation's value and gradient. */
function summed(
  parameters,
  observations: number,
  one: (x, t) => number[],
  constraints: any[] = [],
): Likelihood {
  return {
    parameters,
    constraints,
    observations,
    evaluate(values, gradient, scores) {
      gradient.fill(0);
      let total = 0;
      for (let t = 0; t < observations; t++) {
        const [value, ...slopes] = one(values, t);
        total += value;
        slopes.forEach((slope, j) => (gradient[j] += slope));
        scores?.set(slopes, t * slopes.length);
      }
      return total;
    },
  };
}

const normalSample = (sample: number[], meanBounds = {}) =>
  summed([{ name: 'mean', ...meanBounds }, { name: 'variance' }], sample.length, ([mu, v], t) => {
    const e = sample[t] - mu;
    return [-0.5 * (Math.log(v) + (e * e) / v), e / v, (0.5 * ((e * e) / v - 1)) / v];
  });

/** Minus half the squared distance from a point. */
const nearestTo = (target: number[], parameters, constraints) =>
  summed(
    parameters,
    target.length,
    (x, t) => [-0.5 * (x[t] - target[t]) ** 2, ...target.map((_, j) => (j === t ? target[t] - x[t] : 0))],
    constraints,
  );

const random = new Random(1);
const sample = Array.from({ length: 500 }, () => 3 + 2 * random.studentT(6));

test.each([1e-8, 1, 1e8])('finds the mean and variance of a sample in units of %d', (unit) => {
  const scaled = sample.map((value) => value * unit);
  const { values, converged } = maximize(normalSample(scaled), [0, 50 * unit * unit]);
  expect(converged).toBe(true);
  expectNear(Array.from(values), [mean(scaled), variance(scaled)], { rel: 1e-4 });
});

test('gives the sandwich errors of a misspecified normal', () => {
  const [n, v] = [sample.length, variance(sample)];
  const errors = standardErrors(robustCovariance(normalSample(sample), Float64Array.of(mean(sample), v)));
  expectNear(errors, [Math.sqrt(v / n), v * Math.sqrt((kurtosis(sample) - 1) / n)], { rel: 1e-4 });
});

test('stops at a bound, which has no standard error', () => {
  const problem = normalSample(sample, { upper: 2 });
  const { values, converged } = maximize(problem, [0, 1]);
  expect(converged).toBe(true);
  expectNear(Array.from(values), [2, mean(sample.map((value) => (value - 2) ** 2))], { rel: 1e-4 });
  expect(standardErrors(robustCovariance(problem, values))[0]).toBe(0);
});

test('projects points onto a simplex as the sorting rule does', () => {
  const parameters = ['a', 'b', 'c', 'd'].map((name) => ({ name, lower: 0 }));
  const constraint = atMost(parameters, { a: 1, b: 1, c: 1, d: 1 }, 1);
  for (let trial = 0; trial < 100; trial++) {
    const target = parameters.map(() => random.normal());
    const sorted = target.toSorted((x, y) => y - x);
    const shift = Math.max(0, ...sorted.map((_, k) => (sum(sorted.slice(0, k + 1)) - 1) / (k + 1)));
    const { values, converged } = maximize(nearestTo(target, parameters, [constraint]), [0.1, 0.2, 0.1, 0.3]);
    expect(converged).toBe(true);
    expectNear(
      Array.from(values),
      target.map((value) => Math.max(0, value - shift)),
      { abs: 2e-3 },
    );
  }
});

test('follows a curved constraint', () => {
  const disc = { slack: ([x, y]) => 1 - x * x - y * y, gradient: ([x, y]) => [-2 * x, -2 * y] };
  const { values, converged } = maximize(
    nearestTo([1.2, 1.6], [{ name: 'x' }, { name: 'y' }], [disc]),
    [0.5, -0.5],
  );
  expect(converged).toBe(true);
  expectNear(Array.from(values), [0.6, 0.8], { abs: 1e-3 });
});

test('needs few steps from the optimum and curvature of a nearby sample', () => {
  const cold = maximize(normalSample(sample.slice(0, -1)), [0, 50]);
  const warm = maximize(normalSample(sample.slice(1)), cold.values, cold.curvature);
  expectNear(warm.values[1], variance(sample.slice(1)), { rel: 1e-4 });
  expect(warm.evaluations).toBeLessThanOrEqual(4);
});

test('does not claim to have converged without a maximum, or without a likelihood', () => {
  expect(
    maximize(
      summed([{ name: 'x' }], 1, ([x]) => [x, 1]),
      [0],
    ).converged,
  ).toBe(false);
  expect(maximize(normalSample(sample), [0, -1]).converged).toBe(false);
});

test('batched logarithms equal their plain sum', () => {
  const values = Array.from({ length: 5000 }, () => Math.exp(3 + 20 * random.normal()));
  const batched = new LogSum();
  values.forEach((value) => batched.add(value));
  expectNear(batched.total, sum(values.map(Math.log)), { rel: 1e-12 });
});
