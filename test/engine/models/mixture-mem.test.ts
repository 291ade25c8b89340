import { fitModel } from '../../../src/engine/forecast/estimate.js';
import { Forecaster } from '../../../src/engine/forecast/forecaster.js';
import { Estimator } from '../../../src/engine/models/estimator.js';
import { fitMem } from '../../../src/engine/models/mem/fit-mem.js';
import { MemLikelihood } from '../../../src/engine/models/mem/likelihood.js';
import { MemRecursion } from '../../../src/engine/models/mem/recursion.js';
import { meanSquares } from '../../../src/engine/models/mem/second-moments.js';
import { DayAhead } from '../../../src/engine/models/model.js';
import { chooseModel } from '../../../src/engine/models/registry.js';
import { chiSquare, Gamma } from '../../../src/engine/numerics/distributions/gamma.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { mean, meanSquare, standardErrorOfMean, sum } from '../../../src/engine/numerics/statistics.js';
import { expectNear } from '../../support/reference.js';
import { expectComponentDistributions, plantJumps, withJumps } from './estimation.js';
import { marketSample, predictLatest, processAfter, SETTINGS } from './samples.js';

/** Lanne (2006), Table 1, for the continuous part at 0.99. */
const LANNE = [0.807, 22.903, 0.003, 0.282, -0.177, -0.043, 0.928, 10.753, 0.076, 0.596, -0.232, 0.614];

/** Runs the model's equations, written out, over values that `next` gives from the day's two distributions. */
function run(
  point: number[],
  length: number,
  level: number,
  next: (distributions: Gamma[], t: number) => number,
) {
  const [, gamma1, omega1, alpha11, alpha12, alpha16, beta11, gamma2, omega2, alpha21, alpha22, beta21] =
    point;
  const v = new Array(6).fill(level);
  let [mu1, mu2] = [level, level];
  for (let t = 0; t < length; t++) {
    v.push(next([new Gamma(gamma1, mu1 / gamma1), new Gamma(gamma2, mu2 / gamma2)], t));
    mu1 = omega1 + alpha11 * v.at(-1) + alpha12 * v.at(-2) + alpha16 * v.at(-6) + beta11 * mu1;
    mu2 = omega2 + alpha21 * v.at(-1) + alpha22 * v.at(-2) + beta21 * mu2;
  }
  return Float64Array.from(v.slice(6));
}

function simulate(point: number[], length: number, seed: number) {
  const random = new Random(seed);
  return run(point, length, 0.6, (distributions) => {
    const { shape, scale } = distributions[random.uniform() < point[0] ? 0 : 1];
    return scale * random.gamma(shape);
  });
}

const series = simulate(LANNE, 3000, 1);
const logLikelihoodAt = (point) =>
  new MemLikelihood(series, 2).evaluate(Float64Array.from(point), new Float64Array(12));
const estimator = new Estimator();
const mem = fitMem(estimator, 'mem', series, 1e-6);

test('the likelihood is that of the equations, written out', () => {
  let expected = 0;
  run(LANNE, series.length, mean(series), ([first, second], t) => {
    expected += Math.log(LANNE[0] * first.pdf(series[t]) + (1 - LANNE[0]) * second.pdf(series[t]));
    return series[t];
  });
  expectNear(logLikelihoodAt(LANNE), expected, { rel: 1e-10 });
});

test("recovers Lanne's estimates from their simulation", () => {
  const [{ logLikelihood, diagnostics }] = estimator.parts;
  const ratio = 2 * (logLikelihood! - logLikelihoodAt(LANNE));
  expect(ratio).toBeGreaterThan(0);
  expect(ratio).toBeLessThan(chiSquare(12).upperQuantile(0.001));
  expect(diagnostics.map(({ name }) => name)).toEqual(['ljungBox20', 'ljungBoxSquares20', 'pitUniformity']);
  for (const { pValue } of diagnostics) expect(pValue).toBeGreaterThan(0.005);
});

test.each([1, 2] as const)(
  'the gradients of %i component(s) and of their constraints equal finite differences',
  (count) => {
    const likelihood = new MemLikelihood(series.subarray(0, 300), count);
    const point = Float64Array.from(count === 2 ? LANNE : LANNE.slice(1, 7));
    const differences = (of) =>
      point.map((value, j) => (of(point.with(j, value + 1e-7)) - of(point.with(j, value - 1e-7))) / 2e-7);
    const [gradient, unused] = [point.slice(), point.slice()];
    likelihood.evaluate(point, gradient);
    const tolerance = { rel: 1e-5, abs: 1e-4 };
    expectNear(
      gradient,
      differences((values) => likelihood.evaluate(values, unused)),
      tolerance,
    );
    for (const constraint of likelihood.constraints)
      expectNear(constraint.gradient(point), differences(constraint.slack), tolerance);
  },
);

test('no past value gets a negative weight, even where the data ask for one', () => {
  const values = simulate([0.7, 30, 0.4, 0.3, -0.2, -0.1, 0.3, 15, 0.4, 0.3, -0.3, 0.3], 1500, 2);
  const { components } = fitMem(new Estimator(), 'mem', values, 1e-6);
  const weights = components.flatMap(({ alpha1, alpha2, alpha6, beta }) => {
    let weight = 0;
    return [alpha1, alpha2, 0, 0, 0, alpha6, 0].map((alpha) => (weight = beta * weight + alpha));
  });
  expectNear(Math.min(...weights), 0, { abs: 1e-6 });
});

test('the mean square of later days is that of simulated paths', () => {
  const [origin, walker] = [new MemRecursion(mem), new MemRecursion(mem)];
  for (const value of [...series, 1.5, 2]) origin.observe(value);
  const random = new Random(3);
  const paths = Array.from({ length: 20_000 }, () => {
    walker.copyFrom(origin);
    return Array.from({ length: 20 }, () => walker.draw(random.uniform(), random.uniform()) ** 2);
  });
  const expected = meanSquares(mem, origin, 20);
  for (const ahead of [0, 1, 7, 19]) {
    const squares = paths.map((path) => path[ahead]);
    expectNear(mean(squares), expected[ahead], { abs: 4 * standardErrorOfMean(squares) });
  }
});

test.each([
  ['only grows', 2, series.slice(0, 500).map((value, t) => value * Math.exp(t / 100))],
  ['only falls', 0.5, series.slice(0, 500).map((value, t) => value * Math.exp(-t / 100))],
  [
    'has a mean but no mean square',
    2,
    simulate([0.74, 16, 0.02, 0.38, -0.14, 0.02, 0.64, 5, 0.02, 0.92, -0.1, 0.46], 800, 3),
  ],
])('a series that %s expects %d times its variance in a year, and says so', (_, limit, values) => {
  const estimator = new Estimator();
  const mem = fitMem(estimator, 'mem', values, 1e-6);
  expectNear(meanSquares(mem, new MemRecursion(mem), 250)[249] / meanSquare(values), limit, { rel: 1e-3 });
  expect(estimator.parts).toHaveLength(1);
  expect(estimator.parts[0].parameters[2].value).toBe(mem.components[0].omega);
  expect(estimator.warnings).toEqual([
    { code: 'not_stationary', detail: expect.stringContaining(`held to ${limit} times`) },
  ]);
});

test('a constant series is forecast as that constant', () => {
  const constant = new Estimator();
  const recursion = new MemRecursion(fitMem(constant, 'mem', new Float64Array(300).fill(3), 1e-6));
  expectNear([recursion.meanSquare, recursion.draw(0.5, 0.99)], [9, 3], { rel: 1e-5 });
  expect(constant.warnings).toMatchObject([{ code: 'simpler_form' }]);
});

describe('mixture-mem-jump', () => {
  const choice = chooseModel('mixture-mem-jump');
  const history = marketSample({ days: 600, adjust: plantJumps });

  test('draws C and jump sizes from the distributions that it states', () => {
    const fit = fitModel(choice, history, 600);
    expect(fit.parts.find(({ name }) => name === 'markov')!.diagnostics).toHaveLength(4);
    expectComponentDistributions(fit, history);
  });

  test("forecasts the window's frequency and share of jumps, on average", () => {
    const fit = fitModel(choice, history, 600, { inference: false });
    const forecaster = new Forecaster(fit, history);
    const moments = Array.from({ length: 600 }, (_, row) =>
      forecaster.moveTo(row).predict(SETTINGS).predictions[0].moments(),
    );
    const { jump } = history.days;
    expectNear(
      mean(moments.map((day) => day.jumpProbability!)),
      jump.filter((size) => size > 0).length / 600,
      { rel: 0.02 },
    );
    expectNear(sum(moments.map((day) => day.components!.jump)), sum(jump), { rel: 0.2 });
  });

  test('has the mean variance of its paths, with next to no error of simulation', () => {
    const fit = fitModel(choice, history, 600, { inference: false });
    const [origin, walker] = [processAfter(fit, history), processAfter(fit, history)];
    const [random, day] = [new Random(1), new DayAhead()];
    const draws = Array.from({ length: 10_000 }, () => {
      walker.copyFrom(origin);
      for (let ahead = 0; ahead < 10; ahead++) {
        walker.expect(day);
        walker.simulate(day, random);
      }
      return day.realizedVariance / 1e4;
    });
    const [few, other] = [1, 2].map((seed) =>
      predictLatest(fit, history, { horizons: [10], cumulative: false, paths: 200, seed })[0].moments(),
    );
    expectNear(few.variance, mean(draws), { abs: 4 * standardErrorOfMean(draws) });
    expectNear(few.components!.continuous, other.components!.continuous, { rel: 1e-12 });
  });

  test.each([0, 10])('with %i jumps takes their frequency', (jumps) => {
    const sample = withJumps(history, jumps, 4e-5);
    const fit = fitModel(choice, sample, 600);
    const [prediction] = predictLatest(fit, sample);
    expectNear(prediction.moments().jumpProbability, jumps / 600, { rel: 1e-9 });
    expect(prediction.componentDistribution('jumpSize') !== undefined).toBe(jumps > 0);
    expect(fit.warnings).toContainEqual({
      code: 'simpler_form',
      detail: expect.stringContaining(`${jumps} jumps`),
    });
  });
});
