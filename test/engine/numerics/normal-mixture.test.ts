import { NormalMixture } from '../../../src/engine/numerics/distributions/normal-mixture.js';
import { sum } from '../../../src/engine/numerics/statistics.js';
import { expectNear } from '../../support/reference.js';

const distribution = new NormalMixture([0.02, 0.9, 0.08], [-15, 0.1, 2], [0.5, 1, 3]);
const bell = (x, mean, deviation) =>
  Math.exp(-(((x - mean) / deviation) ** 2) / 2) / deviation / Math.sqrt(2 * Math.PI);
const density = (x) => 0.02 * bell(x, -15, 0.5) + 0.9 * bell(x, 0.1, 1) + 0.08 * bell(x, 2, 3);

function integral(of, from, to) {
  const width = (to - from) / 20_000;
  const nodes = Array.from({ length: 20_000 }, (_, i) => from + (i + 0.5) * width);
  return width * sum(nodes.map((x) => of(x) * density(x)));
}

test.each([-15.5, -3, 0, 9])('its tails and partial means at %d are integrals of its density', (x) => {
  expectNear([distribution.pdf(x), distribution.logPdf(x)], [density(x), Math.log(density(x))], {
    rel: 1e-12,
  });
  expectNear(
    [
      distribution.cdf(x),
      distribution.sf(x),
      distribution.lowerPartialMean(x),
      distribution.upperPartialMean(x),
    ],
    [
      integral(() => 1, -30, x),
      integral(() => 1, x, 30),
      integral((y) => y, -30, x),
      integral((y) => y, x, 30),
    ],
    { rel: 1e-5, abs: 1e-7 },
  );
});

test('its variance is that of its density', () => {
  expectNear(
    distribution.variance,
    integral((x) => (x - distribution.mean) ** 2, -30, 30),
    { rel: 1e-9 },
  );
});

test.each([1e-9, 0.01, 0.02, 0.025, 0.5, 0.99])(
  'it finds the quantiles at %d, across an empty stretch too',
  (p) => {
    expectNear(
      [distribution.cdf(distribution.quantile(p)), distribution.sf(distribution.upperQuantile(p))],
      [p, p],
      { rel: 1e-6 },
    );
  },
);

test('its log density stays finite where the density underflows', () => {
  expectNear(distribution.logPdf(302), Math.log(0.08 / 3 / Math.sqrt(2 * Math.PI)) - 5000, { rel: 1e-12 });
});
