import { blankDay, tabulateDays } from '../../../src/engine/realized/day.js';
import { measureHistory } from '../../../src/engine/realized/measure-history.js';
import { describeMeasures } from '../../../src/engine/realized/statistics.js';
import { seriesOf, simulatedHistory } from '../../support/histories.js';
import { expectNear } from '../../support/reference.js';

const byMeasure = (days, series = seriesOf()) =>
  Object.fromEntries(describeMeasures(days, series).map((row) => [row.measure, row]));
const describeColumn = (field, values) =>
  byMeasure(tabulateDays(values.map((value, date) => ({ ...blankDay(date), [field]: value }))));

test('an alternating series has the statistics that its formulas give', () => {
  const n = 20;
  const described = describeColumn('return', [NaN, ...Array.from({ length: n }, (_, t) => (t % 2 ? 3 : 1))]);
  // The autocorrelation at lag k is ±(n − k)/n, so Q = (n + 2)/n · Σ (n − k).
  const ljungBox = ((n + 2) / n) * (10 * n - 55);
  const moments = { mean: 2, standardDeviation: Math.sqrt(n / (n - 1)), skewness: 0, kurtosis: 1 };
  const rest = {
    observations: n,
    minimum: 1,
    median: 2,
    maximum: 3,
    autocorrelation: -0.95,
    ljungBoxPValue: 0,
  };
  expect(Object.keys(described)).toEqual(['return']);
  expectNear(described.return, { ...moments, ...rest, ljungBox }, { abs: 1e-10 });
});

test('jumps are described by their days, sizes and durations', () => {
  const { jumpDay, jumpSize, jumpDuration } = describeColumn('jump', [0, 2, 0, 0, 4, 6, 0, 0]);
  expect([jumpDay.mean, jumpSize.mean, jumpDuration.minimum, jumpDuration.maximum]).toEqual([3 / 8, 4, 1, 3]);
});

test('what cannot be known is null', () => {
  expect(describeColumn('rv', [])).toEqual({});
  expect(describeColumn('rv', [2]).rv).toMatchObject({
    standardDeviation: null,
    skewness: null,
    ljungBox: null,
  });
  const constant = describeColumn('rv', Array(30).fill(0.1)).rv;
  expect(constant).toMatchObject({
    standardDeviation: 0,
    kurtosis: null,
    autocorrelation: null,
    ljungBox: null,
  });
  expect(describeColumn('rv', [0, 0]).logRv).toBeUndefined();
});

test('returns over realized volatility are nearly normal, and only a series with a night describes it', () => {
  const history = simulatedHistory({ days: 2000, preset: 'no-jumps', process: { nightShare: 0 } });
  const described = byMeasure(history.days, history);
  expectNear(described.standardizedReturn, { standardDeviation: 1, kurtosis: 2.9 }, { rel: 0.08 });
  expect(described.overnightReturn.observations).toBe(1999);
  expect(byMeasure(history.days, seriesOf({ calendar: 'FX' })).overnightReturn).toBeUndefined();
});

test.each([
  [[2, 1], [1, 1], /times\[1\] is 1.*oldest first/],
  [[1, 2], [1, 0], /prices\[1\] is 0/],
  [[1], [1, 1], /a time for each price/],
])('a history is refused for times %j and prices %j', (times, prices, message) => {
  expect(() => measureHistory({ times, prices }, seriesOf())).toThrow(message);
});
