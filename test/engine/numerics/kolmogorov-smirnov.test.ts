import { kolmogorovSmirnov } from '../../../src/engine/numerics/kolmogorov-smirnov.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { expectNear } from '../../support/reference.js';

const uniform = (x) => x;

test('the statistic is the largest gap, above or below', () => {
  expectNear(kolmogorovSmirnov([0.9, 0.1, 0.2, 0.15], uniform).statistic, 0.55, { abs: 1e-12 });
  expectNear(kolmogorovSmirnov([0.9, 0.7, 0.8, 0.75], uniform).statistic, 0.7, { abs: 1e-12 });
});

test.each([0.05, 0.5, 0.9])('p-values of true distributions fall below %d that often', (level) => {
  const random = new Random(1);
  const sample = () => Array.from({ length: 30 }, () => random.uniform());
  const rejected = Array.from({ length: 4000 }, sample).filter(
    (x) => kolmogorovSmirnov(x, uniform).pValue < level,
  );
  expectNear(rejected.length / 4000, level, { abs: 4 * Math.sqrt((level * (1 - level)) / 4000) + 0.005 });
});
