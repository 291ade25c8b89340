import { Estimator } from '../../../src/engine/models/estimator.js';
import { CappedMean } from '../../../src/engine/models/parts/har/capped-mean.js';
import { HazardLikelihood } from '../../../src/engine/models/parts/jumps/fit-hazard.js';
import { GarchLikelihood } from '../../../src/engine/models/parts/garch/garch-likelihood.js';
import { harColumns, ones } from '../../../src/engine/models/parts/har/har-terms.js';
import { RankCoupling } from '../../../src/engine/models/parts/returns/rank-coupling.js';
import { standardNormal } from '../../../src/engine/numerics/distributions/normal.js';
import { StudentT } from '../../../src/engine/numerics/distributions/student-t.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { mean, sum } from '../../../src/engine/numerics/statistics.js';
import { expectNear } from '../../support/reference.js';
import { distanceFromUniform } from './samples.js';

const random = new Random(3);
const draws = (length: number, draw: () => number) => Float64Array.from({ length }, draw);

/** The likelihood must be the sum of the plain terms, and its scores their finite differences. */
function expectPlain(likelihood, point: number[], plainTerms: (values: number[]) => number[]) {
  const size = point.length;
  const [gradient, scores] = [new Float64Array(size), new Float64Array(size * likelihood.observations)];
  expectNear(likelihood.evaluate(Float64Array.from(point), gradient, scores), sum(plainTerms(point)), {
    rel: 1e-12,
  });
  point.forEach((value, j) => {
    const [up, down] = [1e-6, -1e-6].map((step) => plainTerms(point.with(j, value + step)));
    const slopes = up.map((term, t) => (term - down[t]) / 2e-6);
    expectNear(
      scores.filter((_, at) => at % size === j),
      slopes,
      { rel: 1e-5, abs: 1e-6 },
    );
    expectNear(gradient[j], sum(slopes), { rel: 1e-5, abs: 1e-5 });
  });
}

test('running HAR terms equal plain means', () => {
  const values = draws(300, () => Math.exp(2 * random.normal()));
  const columns = harColumns(values);
  for (const [term, days] of Object.entries({ day: 1, week: 5, month: 22 })) {
    const plain = Array.from({ length: 278 }, (_, t) => mean(values.subarray(t + 22 - days, t + 22)));
    expectNear(columns[term], plain, { rel: 1e-10 });
  }
});

test.each([
  ['none', 't', {}],
  ['constant', 'normal', { omega: 0.7 }],
  ['garch11', 'normal', { omega: 0.1, alpha: 0.1, beta: 0.8 }],
  ['garch21', 't', { omega: 0.1, alpha: 0.15, alpha2: -0.05, beta: 0.8 }],
  ['gjr', 't', { omega: 0.1, alpha: 0.03, gamma: 0.12, beta: 0.8 }],
] as const)('the GARCH kernel %s with %s errors equals its plain form', (recursion, errors, terms) => {
  const [y, x, z] = [
    draws(150, () => random.studentT(5)),
    draws(150, () => random.normal()),
    draws(150, () => random.exponential()),
  ];
  const specification = {
    outcomes: y,
    mean: { mu: ones(150), b: x },
    recursion,
    variance: { delta: z },
    errors,
  };
  const likelihood = new GarchLikelihood(specification, 1.3);
  const point = [0.1, -0.2, ...Object.values(terms), 0.3, ...(errors === 't' ? [1 / 7] : [])];
  expectPlain(likelihood, point, (values) => {
    const named = Object.fromEntries(likelihood.parameters.map(({ name }, j) => [name, values[j]]));
    const { mu, b, omega = 0, alpha = 0, alpha2 = 0, gamma = 0, beta = 0, delta, nu } = named;
    const distribution = errors === 't' ? new StudentT(1 / nu) : standardNormal;
    const e = y.map((value, t) => value - mu - b * x[t]);
    const square = (t) => (t < 0 ? 1.3 : e[t] ** 2);
    let h = 1.3;
    return Array.from(e, (error, t) => {
      const fell = t === 0 ? 0.5 : Number(e[t - 1] < 0);
      h = omega + (alpha + gamma * fell) * square(t - 1) + alpha2 * square(t - 2) + beta * h + delta * z[t];
      return distribution.logPdf(error / Math.sqrt(h)) - Math.log(h) / 2;
    });
  });
});

test.each([
  ['plain', [0.3, 0.1, 0.7]],
  ['augmented', [0.6, 0.1, 0.7, 0.4]],
  ['daily', [0.3, 0.1, 0.5, 0.05, 0.4]],
] as const)('the %s hazard equals its plain form', (form, point) => {
  const [jumps, z] = [draws(200, () => Number(random.uniform() < 0.35)), draws(200, () => random.normal())];
  const likelihood = new HazardLikelihood(jumps, form, form === 'plain' ? {} : { z });
  expectPlain(likelihood, [...point], (values) => {
    const [omega, alpha, beta] = values;
    const effect = values.at(-1)!;
    let [psi, duration, lastJump] = [1 / mean(jumps), 1 / mean(jumps), -1];
    if (form === 'augmented') psi = (alpha * duration) / (1 - beta);
    return Array.from(jumps, (jumped, t) => {
      if (form === 'daily')
        psi = omega + alpha * duration + beta * psi + values[3] * (t - 1 - lastJump) + effect * z[t];
      const today = form === 'augmented' ? psi + omega + effect * z[t] : psi;
      const hazard = 1 / (1.0001 + Math.log1p(Math.exp(20 * (today - 1))) / 20);
      if (jumped && lastJump >= 0) {
        duration = t - lastJump;
        if (form !== 'daily') psi = (form === 'plain' ? omega : 0) + alpha * duration + beta * psi;
      }
      if (jumped) lastJump = t;
      return Math.log(jumped ? hazard : 1 - hazard);
    });
  });
});

test('evenly spaced jumps give the augmented hazard no trend', () => {
  const jumps = Float64Array.from({ length: 400 }, (_, t) => Number(t % 10 === 9));
  const likelihood = new HazardLikelihood(jumps, 'augmented', {});
  // δ₀ + 10 α/(1 − β) = 10.
  likelihood.evaluate(Float64Array.of(6, 0.02, 0.95), new Float64Array(3));
  expectNear([likelihood.hazards[0], likelihood.hazards[399]], [0.1, 0.1], { rel: 1e-4 });
});

test.each([
  ['garch11', 't', [0.05, 0.1, 0.1, 0.8, 0.2]],
  ['garch11', 'normal', [0.05, 0.1, 0.1, 0.8]],
  ['gjr', 't', [-0.1, 0.1, 0.03, 0.12, 0.8, 0.3]],
  ['gjr', 'normal', [-0.1, 0.1, 0.2, -0.12, 0.7]],
] as const)('one pass of %s with %s errors equals the general kernel', (recursion, errors, point) => {
  const own = new Random(8);
  const outcomes = draws(333, () => own.studentT(5));
  const [onePass, general] = [undefined, { mu: ones(333) }].map((mean) => {
    const likelihood = new GarchLikelihood({ outcomes, mean, recursion, errors }, 1.3);
    const [values, gradient] = [Float64Array.from(point), new Float64Array(point.length)];
    expect(likelihood.evaluate(values.with(1, -5), gradient)).toBe(-Infinity);
    const total = likelihood.evaluate(values, gradient);
    return [total, ...gradient, likelihood.gainOverConstantVariance(values, total)];
  });
  expectNear(onePass, general, { rel: 1e-10 });
});

test.each([2.05, 3.3, 8, 200])('the capped mean under a t(%d) equals a fine integral', (nu) => {
  const distribution = new StudentT(nu);
  const capped = new CappedMean(distribution, 40);
  for (const [logMean, spread] of [
    [0, 0.43],
    [-2, 1.1],
    [2.5, 0.7],
    [4, 0.5],
    [-1, 9],
  ]) {
    const top = (Math.log(40) - logMean) / spread;
    let plain = 40 * distribution.sf(top);
    for (let x = top - 0.001; x > -30; x -= 0.002)
      plain += 0.002 * distribution.pdf(x) * Math.exp(logMean + spread * x);
    expectNear(capped.at(logMean, spread), plain, { rel: spread < 2 ? 0.002 : 0.01 });
  }
});

test('coupled ranks are uniform, and keep the dependence of their pairs', () => {
  const shocks = draws(50, () => random.normal());
  const coupling = new RankCoupling(
    shocks,
    shocks.map((shock) => -shock),
    shocks.map((_, row) => row),
  );
  const pairs = Array.from(
    { length: 20_000 },
    () => (coupling.draw(random), [coupling.returnRank, coupling.varianceRank]),
  );
  for (const side of [0, 1]) expect(distanceFromUniform(pairs.map((pair) => pair[side]))).toBeLessThan(2.2);
  expect(pairs.every(([first, second]) => Math.abs(first + second - 1) <= 1 / 50)).toBe(true);
});

describe('the estimator', () => {
  const curve = (value: (x) => number, slope: (x) => number) => ({
    parameters: [{ name: 'x' }],
    observations: 1,
    evaluate: ([x], gradient, scores?) => (scores?.fill(1), (gradient[0] = slope(x)), value(x)),
  });

  test('says when a part did not converge', () => {
    const estimator = new Estimator();
    expect(
      estimator.maximize(
        'slope',
        curve(
          (x) => x,
          () => 1,
        ) as any,
        [[0]],
      ).part.converged,
    ).toBe(false);
    expect(estimator.warnings).toEqual([{ code: 'not_converged', detail: expect.stringContaining('slope') }]);
  });

  test('takes the higher of two peaks, and keeps no warm start for it', () => {
    const twoPeaks = curve(
      (x) => x - (x * x - 4) ** 2,
      (x) => 1 - 4 * x * (x * x - 4),
    );
    const warmStarts = new Map();
    expect(
      new Estimator({ warmStarts }).maximize('peaks', twoPeaks as any, [[-2], [2]]).values[0],
    ).toBeGreaterThan(2);
    expect(warmStarts.size).toBe(0);
  });
});
