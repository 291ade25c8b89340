import { quickExp } from '../../../src/engine/numerics/exponential.js';
import { Random } from '../../../src/engine/numerics/random.js';

test('the quick exponential is the exact one to 2e-14', () => {
  const random = new Random(1);
  const errors = Array.from({ length: 50_000 }, () => {
    const x = 200 * (random.uniform() - 0.5);
    return Math.abs(quickExp(x) / Math.exp(x) - 1);
  });
  expect(Math.max(...errors)).toBeLessThan(2e-14);
  expect([0, -Infinity, Infinity, NaN, 710].map(quickExp)).toEqual([1, 0, Infinity, NaN, Infinity]);
});
