import { Estimator } from '../../../src/engine/models/estimator.js';
import { RegimeFilter, smoothRegimes } from '../../../src/engine/models/markov/filter.js';
import { fitMarkovSwitching } from '../../../src/engine/models/markov/fit-markov.js';
import { MarkovLikelihood } from '../../../src/engine/models/markov/likelihood.js';
import { designFromColumns, LeastSquares } from '../../../src/engine/numerics/least-squares.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { dot, mean, sum } from '../../../src/engine/numerics/statistics.js';
import { expectCase, expectNear, reference } from '../../support/reference.js';
import { hessianErrors } from './estimation.js';

const { cases, data } = reference('markov');
const series = Float64Array.from(data.series.x);
const [fitted, fixed] = cases;
const { params } = fixed.input;
const KNOWN = {
  means: [params.mean0, params.mean1],
  variances: [params.variance0, params.variance1],
  stay: [params.p00, 1 - params.p10],
};
const valuesOf = ({ means, variances, stay }) => [...means, ...variances, ...stay];

function filtered(switching) {
  const filter = new RegimeFilter(switching);
  const second = series.map((value) => filter.observe(value));
  const both = (probability) => [1 - probability, probability];
  return {
    firstFiltered: both(second[0]),
    lastFiltered: both(second.at(-1)),
    lastFiveFilteredRegime1: second.slice(-5),
    nextDayProbabilities: both(filter.second),
    expectedDurations: switching.stay.map((stay) => 1 / (1 - stay)),
  };
}

test('filters as statsmodels does', () => {
  const logLik = new MarkovLikelihood(series, 0).evaluate(
    Float64Array.from(valuesOf(KNOWN)),
    new Float64Array(6),
  );
  expectCase(fixed, { logLik, ...filtered(KNOWN) });
});

test('fits as statsmodels does', () => {
  const estimator = new Estimator();
  const switching = fitMarkovSwitching(estimator, 'markov', series)!;
  const named = ([mean0, mean1, variance0, variance1, p00, p10]: number[]) => ({
    mean0,
    mean1,
    variance0,
    variance1,
    p00,
    p10,
  });
  expectCase(fitted, {
    params: { ...named(valuesOf(switching)), p10: 1 - switching.stay[1] },
    se: named(hessianErrors(new MarkovLikelihood(series, 0), valuesOf(switching))),
    logLik: estimator.parts[0].logLikelihood,
    ...filtered(switching),
  });
  expect(estimator.parts[0].parameters.map(({ value }) => value)).toEqual(valuesOf(switching));
});

test('smooths as a sum over every sequence of regimes does', () => {
  const values = Float64Array.of(0.1, 3, -2, 0.4, 0, 1.5);
  const { means, variances, stay } = KNOWN;
  const regime = (sequence, t) => (sequence >> t) & 1;
  const weights = Array.from({ length: 64 }, (_, sequence) =>
    values.reduce((weight, value, t) => {
      const [from, to] = [regime(sequence, t - 1), regime(sequence, t)];
      const chance = t === 0 ? 1 - stay[1 - to] : from === to ? stay[from] : 1 - stay[from];
      return (
        (weight * chance * Math.exp(-((value - means[to]) ** 2) / (2 * variances[to]))) /
        Math.sqrt(variances[to])
      );
    }, 1),
  );
  const expected = values.map(
    (_, t) => sum(weights.filter((_, sequence) => regime(sequence, t))) / sum(weights),
  );
  expectNear(smoothRegimes(KNOWN, values), expected, { rel: 1e-10 });
});

describe("Hamilton's specification tests", () => {
  /** The p-values of the four tests, on regimes with the given autocorrelations and ARCH. */
  function pValues(seed, { phi = [0, 0], arch = 0, days = 1000 } = {}) {
    const random = new Random(seed);
    let [regime, residual] = [0, 0];
    const values = Float64Array.from({ length: days }, () => {
      if (random.uniform() > [0.95, 0.9][regime]) regime = 1 - regime;
      residual = phi[regime] * residual + Math.sqrt(1 + arch * residual ** 2) * random.normal();
      return [0, 4][regime] + [1, 2][regime] * residual;
    });
    const estimator = new Estimator();
    fitMarkovSwitching(estimator, 'markov', values);
    return estimator.parts[0].diagnostics.map(({ pValue }) => pValue!);
  }

  test('equal the statistics from differences of the alternatives’ likelihoods', () => {
    /** Each day's log density, when `shift` and `stretch` of the day before's residual move its mean and variance. */
    function logDensities([mu1, mu2, v1, v2, p11, p22, xi]: number[], shift, stretch) {
      const [means, variances, stay] = [
        [mu1, mu2],
        [v1, v2],
        [p11, p22],
      ];
      const normal = (error, variance) => Math.exp(-(error ** 2) / (2 * variance)) / Math.sqrt(variance);
      let chances = [1 - p22, 1 - p11].map((leave) => leave / (2 - p11 - p22));
      return Array.from(series, (value, t) => {
        const given = (from, to) => {
          const before = t > 0 ? series[t - 1] - means[from] : 0;
          const variance = variances[to] * (1 + (xi * stretch * before ** 2) / variances[from]);
          const density = normal(value - means[to] - xi * shift(from, to) * before, variance);
          return chances[from] * (from === to ? stay[from] : 1 - stay[from]) * density;
        };
        const joint = [0, 1].map((to) => given(0, to) + given(1, to));
        chances = joint.map((each) => each / sum(joint));
        return Math.log(sum(joint));
      });
    }
    const estimator = new Estimator();
    const point = [...valuesOf(fitMarkovSwitching(estimator, 'markov', series)!), 0];
    const within = (regime) => (from, to) => Number(from === regime && to === regime);
    const alternatives = [
      [within(0), 0],
      [within(1), 0],
      [() => 1, 0],
      [() => 0, 1],
    ];
    const expected = alternatives.map(([shift, stretch]) => {
      const scores = point.map((value, j) => {
        const [up, down] = [1e-6, -1e-6].map((step) =>
          logDensities(point.with(j, value + step), shift, stretch),
        );
        return up.map((each, t) => (each - down[t]) / 2e-6);
      });
      // The statistic is the explained sum of squares of a column of ones on the scores.
      const { residuals } = new LeastSquares(
        designFromColumns(scores),
        series.map(() => 1),
      );
      return series.length - dot(residuals, residuals);
    });
    const found = estimator.parts[0].diagnostics.map(({ statistic }) => statistic);
    expectNear(found, expected, { rel: 1e-4, abs: 1e-6 });
  });

  test('have about their nominal size', () => {
    const samples = Array.from({ length: 120 }, (_, seed) => pValues(seed));
    for (let test = 0; test < 4; test++) {
      const values = samples.map((sample) => sample[test]);
      expectNear(mean(values), 0.48, { abs: 0.09 });
      expect(values.filter((value) => value < 0.05).length).toBeLessThan(18);
    }
  });

  test.each([0, 1])('find autocorrelation in the regime of index %i alone', (regime) => {
    const found = pValues(1, { phi: [0, 0].with(regime, 0.3), days: 2000 });
    expect(found[regime]).toBeLessThan(1e-4);
    expect(found[1 - regime]).toBeGreaterThan(0.01);
    expect(found[2]).toBeLessThan(0.01);
  });

  test('find ARCH', () => {
    expect(pValues(2, { arch: 0.3, days: 2000 })[3]).toBeLessThan(1e-3);
  });

  test('do not test a regime of exact zeros, whose variance is the floor', () => {
    const random = new Random(4);
    const jumps = Float64Array.from({ length: 1000 }, () =>
      random.uniform() < 0.2 ? 1 + 0.2 * random.normal() : 0,
    );
    const estimator = new Estimator();
    expect(fitMarkovSwitching(estimator, 'markov', jumps, 0.001)!.variances[0]).toBeCloseTo(0.001, 12);
    const [first, ...others] = estimator.parts[0].diagnostics.map(({ pValue }) => pValue);
    expect(first).toBeNull();
    for (const pValue of others) expect(pValue).toBeGreaterThan(0.01);
  });
});
