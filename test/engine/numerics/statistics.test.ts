import fc from 'fast-check';
import { designFromColumns, LeastSquares } from '../../../src/engine/numerics/least-squares.js';
import { ljungBox } from '../../../src/engine/numerics/ljung-box.js';
import { ranks, sampleQuantile, selectInPlace } from '../../../src/engine/numerics/selection.js';
import { kurtosis, skewness } from '../../../src/engine/numerics/statistics.js';
import { expectNear } from '../../support/reference.js';

test('selection and ranks agree with sorting, ties included', () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 1, maxLength: 60 }), (values) => {
      const sorted = values.toSorted((a, b) => a - b);
      expect(sorted.map((_, rank) => selectInPlace(Float64Array.from(values), rank))).toEqual(sorted);
      const earlierTies = values.map(
        (value, at) => values.slice(0, at).filter((each) => each === value).length,
      );
      expect([...ranks(values)]).toEqual(values.map((value, at) => sorted.indexOf(value) + earlierTies[at]));
    }),
    { seed: 1 },
  );
});

test('doubles of every size and sign are ranked in their order', () => {
  fc.assert(
    fc.property(fc.array(fc.double({ noNaN: true }), { maxLength: 60 }), (values) => {
      const before = (value, at) => values.filter((each, i) => each < value || (each === value && i < at));
      expect([...ranks(values)]).toEqual(values.map((value, at) => before(value, at).length));
    }),
    { seed: 1 },
  );
});

test('quantiles interpolate between order statistics', () => {
  expect([0, 0.25, 0.5, 1].map((p) => sampleQuantile([40, 10, 30, 20], p))).toEqual([10, 17.5, 25, 40]);
});

test('skewness and kurtosis equal those of a Bernoulli variable', () => {
  expectNear([skewness([0, 0, 0, 0, 1]), kurtosis([0, 0, 0, 0, 1])], [1.5, 3.25], { rel: 1e-12 });
});

test('Ljung-Box equals its formula, and is 0 for a constant', () => {
  // The autocorrelations are −3/4 and 1/2.
  expectNear(ljungBox([1, -1, 1, -1], 2), { statistic: 7.5, pValue: Math.exp(-3.75) }, { rel: 1e-12 });
  expect(ljungBox([2, 2, 2, 2], 2)).toEqual({ statistic: 0, pValue: 1 });
});

test('least squares ignores units and a column of zeros', () => {
  const x = [1, 2, 4, 7];
  const design = designFromColumns([[1, 1, 1, 1], x.map((value) => value * 1e-9), [0, 0, 0, 0]]);
  const outcomes = Float64Array.from(x, (value) => 3 + 2 * value);
  expectNear(new LeastSquares(design, outcomes), { coefficients: [3, 2e9, 0], rank: 2 }, { rel: 1e-10 });
});
