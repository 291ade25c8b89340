import { acerbiSzekely } from '../../../src/engine/evaluation/statistics/acerbi-szekely.js';
import { berkowitz } from '../../../src/engine/evaluation/statistics/berkowitz.js';
import {
  conditionalCoverage,
  independence,
  kupiec,
} from '../../../src/engine/evaluation/statistics/coverage.js';
import { dieboldMariano } from '../../../src/engine/evaluation/statistics/diebold-mariano.js';
import { overlapLags } from '../../../src/engine/evaluation/statistics/long-run-variance.js';
import {
  fz0Loss,
  isException,
  quantileLoss,
  shortfallError,
} from '../../../src/engine/evaluation/statistics/losses.js';
import {
  mincerZarnowitz,
  westMcCrackenFactor,
} from '../../../src/engine/evaluation/statistics/mincer-zarnowitz.js';
import { modelConfidenceSet } from '../../../src/engine/evaluation/statistics/model-confidence-set.js';
import {
  pitAutocorrelogram,
  pitHistogram,
  pitUniformity,
  randomizedPit,
} from '../../../src/engine/evaluation/statistics/pit.js';
import { StationaryBootstrap } from '../../../src/engine/evaluation/statistics/stationary-bootstrap.js';
import { subSeries, testSubSeries } from '../../../src/engine/evaluation/statistics/sub-series.js';
import { superiorPredictiveAbility } from '../../../src/engine/evaluation/statistics/superior-predictive-ability.js';
import { trafficLight } from '../../../src/engine/evaluation/statistics/traffic-light.js';
import { lowerShortfall } from '../../../src/engine/numerics/distributions/distribution.js';
import { standardNormal } from '../../../src/engine/numerics/distributions/normal.js';
import { StudentT } from '../../../src/engine/numerics/distributions/student-t.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { mean, sum } from '../../../src/engine/numerics/statistics.js';

const draws = (length, draw) => Array.from({ length }, (_, t) => draw(t)) as any[];

/** The share of seeded samples that a test rejects at 5%. */
function rejections(samples, run: (random: Random) => { pValue: number } | null) {
  return mean(draws(samples, (seed) => Number(run(new Random(seed))!.pValue < 0.05)));
}

/** Within three standard errors of 5%, and 1% more for tests that are only asymptotic. */
function expectNominal(run, samples = 600) {
  const allowed = 0.01 + 3 * Math.sqrt((0.05 * 0.95) / samples);
  expect(Math.abs(rejections(samples, run) - 0.05)).toBeLessThan(allowed);
}
const expectPower = (run) => expect(rejections(50, run)).toBeGreaterThan(0.8);

/** Standardised sums of `horizon` days that begin on consecutive days. */
function overlapping(random, length, horizon) {
  const days = draws(length + horizon, () => random.normal());
  return draws(length, (t) => sum(days.slice(t, t + horizon)) / Math.sqrt(horizon));
}

describe('coverage', () => {
  const hits = (random, rate, afterHit = rate) => {
    let last = 0;
    return draws(1500, () => (last = Number(random.uniform() < (last ? afterHit : rate))));
  };

  test.each([kupiec, independence, conditionalCoverage])('%p has its nominal size', (run) =>
    expectNominal((random) => run(hits(random, 0.1), 0.1)),
  );

  test('a wrong rate and clusters are found', () => {
    expectPower((random) => kupiec(hits(random, 0.025), 0.01));
    expectPower((random) => independence(hits(random, 0.04, 0.25)));
    expectPower((random) => conditionalCoverage(hits(random, 0.04, 0.25), 0.05));
  });

  test('overlapping outcomes mislead the plain test, but not that of sub-series', () => {
    const tenDayHits = (random, scale = 1) =>
      overlapping(random, 1500, 10).map((z) => Number(scale * z < standardNormal.quantile(0.05)));
    const bounded = (values) => testSubSeries(values, 10, (part) => kupiec(part as number[], 0.05));
    expect(rejections(200, (random) => kupiec(tenDayHits(random), 0.05))).toBeGreaterThan(0.25);
    expect(rejections(200, (random) => bounded(tenDayHits(random)))).toBeLessThan(0.08);
    expectPower((random) => bounded(tenDayHits(random, 1.6)));
  });

  test('sub-series take every h-th value', () => {
    expect(subSeries([1, 2, 3, 4, 5], 2)).toEqual([
      [1, 3, 5],
      [2, 4],
    ]);
    expect(subSeries([1, 2], 5)).toEqual([[1], [2]]);
    expect(testSubSeries([], 5, () => null)).toBeNull();
  });

  test('no exception is green however short the sample', () => {
    for (const days of [1, 2, 5, 250]) expect(trafficLight(0, days, 0.01).zone).toBe('green');
    expect(trafficLight(20, 20, 0.01).zone).toBe('red');
  });
});

describe('VaR and ES', () => {
  const distribution = new StudentT(5);
  const [tail, valueAtRisk, shortfall] = [
    0.025,
    -distribution.quantile(0.025),
    -lowerShortfall(distribution, 0.025),
  ];
  const outcomes = (random, scale) =>
    draws(1000, () => ({ valueAtRisk, shortfall, result: scale * random.studentT(5) }));

  test('Acerbi–Székely has its nominal size under fat tails, and finds an ES that is too small', () => {
    expectNominal((random) => acerbiSzekely(outcomes(random, 1), tail));
    expectPower((random) => acerbiSzekely(outcomes(random, 1.3), tail));
  });

  test('its critical value over 250 days is the published −0.70', () => {
    const normal = { valueAtRisk: 1.96, shortfall: 2.338 };
    const sample = draws(250, (t) => ({ ...normal, result: t < 10 ? -(1.7 * 6.25 * 2.338) / 10 : 0 }));
    const { statistic, pValue } = acerbiSzekely(sample, tail);
    expect(statistic).toBeCloseTo(-0.7, 10);
    expect(pValue).toBeCloseTo(0.05, 2);
  });

  test('no exceptions and nothing but exceptions give finite statistics', () => {
    const constant = (result) => draws(100, () => ({ valueAtRisk, shortfall, result }));
    expect(acerbiSzekely(constant(0), tail)).toEqual({ statistic: 1, pValue: 1 });
    const { statistic, pValue } = acerbiSzekely(constant(-shortfall), tail);
    expect(statistic).toBeCloseTo(1 - 1 / tail);
    expect(pValue).toBeLessThan(1e-10);
  });

  test('the true VaR and ES have the least expected loss', () => {
    const random = new Random(3);
    const results = draws(200_000, () => random.studentT(5));
    const pinball = (v) => mean(results.map((r) => quantileLoss(tail, v * valueAtRisk, r)));
    const joint = (v, e) => mean(results.map((r) => fz0Loss(tail, v * valueAtRisk, e * shortfall, r)));
    for (const wrong of [0.9, 1.1]) {
      expect(pinball(1)).toBeLessThan(pinball(wrong));
      expect(joint(1, 1)).toBeLessThan(Math.min(joint(wrong, 1), joint(1, wrong)));
    }
  });

  test('ES errors count on exceptions only, and a day without a VaR is one', () => {
    expect([-5, -2, 1].map((result) => shortfallError(2, 3, result))).toEqual([2, 0, 0]);
    expect(isException(NaN, 0.01)).toBe(true);
  });
});

describe('densities', () => {
  const pits = (random, scale) => draws(400, () => standardNormal.cdf(scale * random.normal()));

  test.each([pitUniformity, berkowitz])('%p has its nominal size, and finds a narrow density', (run) => {
    expectNominal((random) => run(pits(random, 1)), 300);
    expectPower((random) => run(pits(random, 1.4)));
  });

  test('the randomised PIT of an event is uniform only for the right chance', () => {
    const eventPits = (random, bias) =>
      draws(500, (t) => {
        const chance = 0.1 + 0.2 * (t % 2);
        return randomizedPit(chance, random.uniform() < bias * chance, random.uniform());
      });
    expectNominal((random) => pitUniformity(eventPits(random, 1)));
    expectPower((random) => pitUniformity(eventPits(random, 1.7)));
  });

  test('a forecast that misses volatility clusters shows in the squares alone', () => {
    const random = new Random(5);
    const scale = (t) => (Math.floor(t / 100) % 2 ? 1.5 : 0.5);
    const { levels, squares, band } = pitAutocorrelogram(
      draws(2000, (t) => standardNormal.cdf(scale(t) * random.normal())),
    );
    expect(levels.filter((rho) => Math.abs(rho) > 2 * band)).toEqual([]);
    expect(Math.min(...squares)).toBeGreaterThan(2 * band);
  });

  test.each([0, 1])('PITs that are all %d give finite statistics', (edge) => {
    const all = draws(50, () => edge);
    expect(pitHistogram(all)[19 * edge]).toBe(50);
    for (const result of [berkowitz(all)!, pitUniformity(all)!]) {
      expect(Number.isFinite(result.statistic)).toBe(true);
      expect(result.pValue).toBeLessThan(1e-10);
    }
  });
});

describe('Mincer–Zarnowitz', () => {
  const sample = (random, length) => {
    const truth = draws(length, () => 2 + random.normal());
    return { truth, outcomes: Float64Array.from(truth, (value) => value + random.normal()) };
  };

  test('the true forecast encompasses a noisy one, and not the reverse', () => {
    const run = (own) => (random) => {
      const { truth, outcomes } = sample(random, 600);
      const noisy = truth.map((value) => value + 0.5 * random.normal());
      return mincerZarnowitz(outcomes, [truth, noisy], overlapLags(600, 1))!.tests[own];
    };
    expectNominal(run(0), 300);
    expectPower(run(1));
  });

  test('West and McCracken restore the size when parameters were estimated once', () => {
    const run = (factor) => (random) => {
      const [past, future] = [sample(random, 300), sample(random, 600)];
      const { intercept, slopes } = mincerZarnowitz(past.outcomes, [past.truth], 0)!;
      const forecasts = future.truth.map((value) => intercept.value + slopes[0].value * value);
      return mincerZarnowitz(future.outcomes, [forecasts], 0, factor)!.tests[0];
    };
    expect(rejections(100, run(1))).toBeGreaterThan(0.2);
    expectNominal(run(westMcCrackenFactor(600, 300)), 300);
  });

  test('constant and repeated forecasts have no regression', () => {
    const { truth, outcomes } = sample(new Random(1), 100);
    expect(mincerZarnowitz(outcomes, [truth.map(() => 1e-4)], 2)).toBeNull();
    expect(mincerZarnowitz(outcomes, [truth, truth], 2)).toBeNull();
  });
});

describe('comparisons', () => {
  const resampled = (random, handicaps) => {
    const losses = handicaps.map((extra) => Float64Array.from(draws(500, () => extra + random.normal())));
    return new StationaryBootstrap(500, 10, 200, random).resample(losses);
  };

  test.each([1, 10])('Diebold–Mariano at %d days', (horizon) => {
    expectNominal((random) => dieboldMariano(overlapping(random, 800, horizon), horizon), 400);
    expectPower((random) =>
      dieboldMariano(
        overlapping(random, 800, horizon).map((d) => d + 0.45),
        horizon,
      ),
    );
  });

  test("Hansen's SPA", () => {
    expectNominal((random) => superiorPredictiveAbility(resampled(random, [0, 0, 0, 1]), 0), 300);
    expectPower((random) => superiorPredictiveAbility(resampled(random, [0, -0.25, 0, 1]), 0));
  });

  test('the model confidence set', () => {
    const least = (random) => ({ pValue: Math.min(...modelConfidenceSet(resampled(random, [0, 0, 0]))) });
    expectNominal(least, 300);
    expectPower((random) => ({ pValue: modelConfidenceSet(resampled(random, [0, 0, 0.3]))[2] }));
  });

  test('forecasts that never differ are not told apart, and a constant gap is', () => {
    const losses = Float64Array.from(overlapping(new Random(1), 100, 1));
    const all = new StationaryBootstrap(100, 10, 200, new Random(2)).resample([
      losses,
      losses,
      losses.map((loss) => loss + 1),
    ]);
    expect(dieboldMariano(new Float64Array(100), 1)).toEqual({ statistic: 0, pValue: 1 });
    expect(modelConfidenceSet(all)).toEqual([1, 1, 0]);
    expect([0, 2].map((model) => superiorPredictiveAbility(all, model).pValue)).toEqual([1, 0]);
  });
});
