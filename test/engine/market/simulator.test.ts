import { formatDate } from '../../../src/engine/market/dates.js';
import { SIMULATOR_PRESET_NAMES } from '../../../src/engine/market/simulator/presets.js';
import {
  autocorrelations,
  dot,
  mean,
  meanSquare,
  standardDeviation,
} from '../../../src/engine/numerics/statistics.js';
import { simulatedHistory, simulatedPrices } from '../../support/histories.js';
import { expectNear } from '../../support/reference.js';

/** One step a day, so that long paths are cheap. */
const dailyTruth = (preset, days, process = {}) =>
  simulatedPrices({ preset, days, stepMinutes: 1440, options: { calendar: '24x7' }, process }).truth;

test.each(SIMULATOR_PRESET_NAMES)('%s repeats with its seed, and more days extend the path', (preset) => {
  const { prices } = simulatedPrices({ preset, days: 5 });
  expect(simulatedPrices({ preset, days: 9 }).prices.slice(0, prices.length)).toEqual(prices);
  expect(simulatedPrices({ preset, days: 5, seed: 2 }).prices).not.toEqual(prices);
});

test.each(['XNYS', 'XTKS', 'CME', 'FX', '24x7'])('on %s the measured days are the true ones', (calendar) => {
  const { days, truth } = simulatedHistory({ days: 40, from: '2024-10-28', options: { calendar } });
  expect([...days.date]).toEqual(truth.map(({ date }) => date));
  expect([...new Set(days.coverage)]).toEqual([1]);
  expectNear(
    [...days.intradayReturn],
    truth.map((day) => day.intradayReturn),
    { abs: 1e-12 },
  );
  expectNear(
    [...days.overnightReturn.slice(1)],
    truth.slice(1).map((day) => day.overnightReturn),
    { abs: 1e-12 },
  );
});

test('the first day is the first trading day from the date given', () => {
  const { truth } = simulatedPrices({ days: 2, from: '2024-12-24' });
  expect(truth.map(({ date }) => formatDate(date))).toEqual(['2024-12-24', '2024-12-26']);
});

describe('the equity preset', () => {
  const { days, truth, intradayReturns } = simulatedHistory({ days: 4000 });

  test('has the variances that its truth states', () => {
    const ratios = truth.map((day, row) => days.rv[row] / (day.integratedVariance + day.jumpVariation));
    expectNear(mean(ratios), 1, { abs: 0.015 });
    const nights = truth.filter((day) => day.overnightVariance > 0);
    expectNear(mean(nights.map((day) => day.overnightReturn ** 2 / day.overnightVariance)), 1, { abs: 0.1 });
    expectNear(mean(truth.map((day) => day.integratedVariance)), 0.8e-4, { rel: 0.2 });
  });

  test('is most volatile at the open and calmest after midday', () => {
    const full = [...days.date.keys()].filter((row) => days.intervals[row] === 78);
    const variance = (step) =>
      meanSquare(full.map((row) => intradayReturns[row][step] / Math.sqrt(days.rv[row])));
    expect(variance(0) / variance(14)).toBeGreaterThan(2.5);
    expect(variance(25) / variance(14)).toBeGreaterThan(1.3);
  });
});

test('variance reverts at κ, and its shocks have the size σᵥ and the correlation ρ with returns', () => {
  const truth = dailyTruth('SVJ', 30_000, { jumpIntensity: 0, drift: 0 });
  const variance = truth.map((day) => day.integratedVariance * 1e4);
  expectNear(autocorrelations(variance, 1)[0], 1 - 0.013, { abs: 0.003 });
  const rows = [...variance.keys()].slice(0, -1).filter((row) => variance[row] > 0.05);
  const shocks = rows.map(
    (t) => (variance[t + 1] - variance[t] - 0.013 * (0.814 - variance[t])) / Math.sqrt(variance[t]),
  );
  const returns = rows.map((t) => truth[t].intradayReturn / Math.sqrt(truth[t].integratedVariance));
  expectNear(standardDeviation(shocks), 0.095, { rel: 0.02 });
  expectNear(dot(shocks, returns) / rows.length / 0.095, -0.467, { abs: 0.02 });
});

// From Table 1 of Liao (2012): E V = θ + λᵛ μᵛ/κ, and the mean jump is μʸ + ρⱼ μᵛ.
const stateDependent = (0.002 + 1.298e-4) / (1 - 0.723);
test.each([
  ['SVJ', 0.006, -2.586, 4.072, 0.814],
  ['SVIJ', 0.005, -3.085, 2.989, 0.559 + (0.002 * 1.798) / 0.025],
  ['SVCJ', 0.007, -1.753 - 0.601 * 1.483, Math.hypot(2.886, 0.601 * 1.483), 0.538 + (0.007 * 1.483) / 0.026],
  [
    'SVSCJ',
    stateDependent,
    -1.753 - 0.601 * 1.483,
    Math.hypot(2.886, 0.601 * 1.483),
    0.538 + (stateDependent * 1.483) / 0.026,
  ],
])(
  '%s has its jump rate, jump sizes and mean variance',
  (preset, rate, jumpMean, jumpDeviation, variance) => {
    const truth = dailyTruth(preset, 60_000);
    const sizes = truth.flatMap((day) => day.jumps.map(({ size }) => 100 * size));
    expectNear(sizes.length, rate * truth.length, { abs: 3 * Math.sqrt(rate * truth.length) });
    expectNear(mean(sizes), jumpMean, { abs: (3 * jumpDeviation) / Math.sqrt(sizes.length) });
    expectNear(standardDeviation(sizes), jumpDeviation, { rel: 0.12 });
    expectNear(mean(truth.map((day) => day.integratedVariance * 1e4)), variance, { rel: 0.1 });
  },
);

test.each([
  [{ days: 0 }, /days is 0/],
  [{ stepMinutes: 0.5 }, /stepMinutes is 0.5/],
  [{ seed: NaN }, /seed is NaN/],
  [{ days: 100_000, stepMinutes: 1 }, /fewer days or a longer step/],
  [{ preset: 'SVJJ' }, /Did you mean "SVJ"/],
])('refuses %j', (request, message) => {
  expect(() => simulatedPrices(request)).toThrow(message);
});
