import { chiSquare, Gamma } from '../../../src/engine/numerics/distributions/gamma.js';
import { standardNormal } from '../../../src/engine/numerics/distributions/normal.js';
import { StudentT } from '../../../src/engine/numerics/distributions/student-t.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { firstAtLeast } from '../../../src/engine/numerics/selection.js';
import { mean, variance } from '../../../src/engine/numerics/statistics.js';
import { expectNear } from '../../support/reference.js';

const DRAWS = 200_000;

/** Pearson's test, with cells that reach far into both tails. */
function goodnessOfFit(draw, quantile) {
  const levels = [1e-4, 1e-3, ...Array.from({ length: 49 }, (_, i) => (i + 1) / 50), 0.999, 0.9999];
  const edges = levels.map(quantile);
  const counts = new Array(levels.length + 1).fill(0);
  for (let i = 0; i < DRAWS; i++) counts[firstAtLeast(edges, draw(i))]++;
  const expected = counts.map((_, i) => DRAWS * ((levels[i] ?? 1) - (levels[i - 1] ?? 0)));
  return chiSquare(levels.length).sf(counts.reduce((t, n, i) => t + (n - expected[i]) ** 2 / expected[i], 0));
}

test.each([
  ['uniform', (random) => random.uniform(), { quantile: (p) => p }],
  ['normal', (random) => random.normal(), standardNormal],
  ['t', (random) => random.studentT(4), new StudentT(4)],
  ['gamma', (random) => random.gamma(0.6), new Gamma(0.6, 1)],
])('%s draws have their distribution', (_, draw, distribution) => {
  const random = new Random(1);
  const pValue = goodnessOfFit(
    () => draw(random),
    (p) => distribution.quantile(p),
  );
  expect(pValue).toBeGreaterThan(0.001);
});

test('neighbouring seeds, paths and days are independent', () => {
  const at = (seed, path, day) => {
    const random = new Random(seed);
    random.seek(path, day);
    return random.normal();
  };
  for (const [seed, path, day] of [
    [1, 0, 0],
    [2 ** 32, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ]) {
    const pValue = goodnessOfFit(
      (i) => (at(0, 2 * i, 1) + at(seed, 2 * i + path, 1 + day)) / Math.SQRT2,
      (p) => standardNormal.quantile(p),
    );
    expect(pValue).toBeGreaterThan(0.001);
  }
});

test('a draw depends only on the seed, the path and the day', () => {
  const [fresh, used] = [new Random(7), new Random(7, 3)];
  used.gamma(2);
  for (const random of [fresh, used]) random.seek(12, 5);
  expect(used.uniform()).toBe(fresh.uniform());
});

test('Poisson counts have equal mean and variance', () => {
  const random = new Random(2);
  const counts = Array.from({ length: 50_000 }, () => random.poisson(1.5));
  expectNear([mean(counts), variance(counts)], [1.5, 1.5], { rel: 0.03 });
});
