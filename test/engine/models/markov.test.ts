import { Estimator } from '../../../src/engine/models/estimator.js';
import { RegimeFilter, smoothRegimes } from '../../../src/engine/models/markov/filter.js';
import { fitMarkovSwitching } from '../../../src/engine/models/markov/fit-markov.js';
import { MarkovLikelihood } from '../../../src/engine/models/markov/likelihood.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { mean, sum } from '../../../src/engine/numerics/statistics.js';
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
