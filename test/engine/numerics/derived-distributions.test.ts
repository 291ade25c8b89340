import { lowerShortfall, upperShortfall } from '../../../src/engine/numerics/distributions/distribution.js';
import { InterpolatedSample } from '../../../src/engine/numerics/distributions/interpolated-sample.js';
import { standardNormal } from '../../../src/engine/numerics/distributions/normal.js';
import { PathMixture, smoothPositiveDraws } from '../../../src/engine/numerics/distributions/path-mixture.js';
import { StudentT } from '../../../src/engine/numerics/distributions/student-t.js';
import { tabulate } from '../../../src/engine/numerics/distributions/tabulated.js';
import { logNormal, ScaledDistribution } from '../../../src/engine/numerics/distributions/transformed.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { sampleQuantile } from '../../../src/engine/numerics/selection.js';
import { mean, variance } from '../../../src/engine/numerics/statistics.js';
import { expectNear } from '../../support/reference.js';

const random = new Random(2);
const draws = (length: number, draw: () => number) => Float64Array.from({ length }, draw);

describe.each([
  ['normal', standardNormal],
  ['t(5)', new StudentT(5)],
  ['t(2.05)', new StudentT(2.05)],
])('the table of the %s', (_, distribution) => {
  const table = tabulate(distribution);

  test('agrees with the distribution', () => {
    for (const x of [-100, -61.9, -20, -4.3, -2.33, -0.7, -0.01, 0, 0.2, 1.9, 8, 70]) {
      expectNear(table.cdf(x), distribution.cdf(x), { abs: 5e-8 });
      expectNear(table.lowerPartialMean(x), distribution.lowerPartialMean(x), { abs: 5e-8 });
      expectNear(table.pdf(x), distribution.pdf(x), { rel: 1e-3, abs: 1e-6 });
    }
  });

  test('draws its quantiles, far into the tails', () => {
    for (const p of [1e-9, 1e-6, 1e-3, 0.0117, 0.013, 0.3, 0.52, 0.99, 1 - 1e-6]) {
      expectNear(table.quantile(p), distribution.quantile(p), { rel: 1e-3, abs: 1e-4 });
    }
  });

  test('mixes paths as the plain average of their distributions does', () => {
    const [locations, scales] = [
      draws(200, () => 3 * random.normal()),
      draws(200, () => Math.exp(random.normal())),
    ];
    const mixture = new PathMixture(distribution, [{ weight: 1, locations, scales }]);
    const distributions = Array.from(
      locations,
      (location, i) => new ScaledDistribution(distribution, location, scales[i]),
    );
    const plain = (method: string, x: number) => mean(distributions.map((one) => one[method](x)));
    for (const p of [1e-4, 0.01, 0.5, 0.975]) {
      const x = mixture.quantile(p);
      expectNear(plain('cdf', x), p, { rel: 1e-5 });
      for (const method of ['lowerPartialMean', 'upperPartialMean']) {
        expectNear(mixture[method](x), plain(method, x), { rel: 1e-5 });
      }
      expectNear(mixture.logPdf(x), Math.log(plain('pdf', x)), { abs: 1e-3 });
    }
    expect(Number.isFinite(mixture.logPdf(1e6))).toBe(true);
  });
});

test('smoothed lognormal draws have lognormal quantiles', () => {
  const distribution = logNormal(2, 0.49);
  const smoothed = smoothPositiveDraws(
    draws(20_000, () => 2 * Math.exp(0.7 * random.normal() - 0.245)),
    2,
  );
  for (const p of [0.01, 0.5, 0.99])
    expectNear(smoothed.quantile(p), distribution.quantile(p), { rel: 0.05 });
  expectNear(smoothed.variance, distribution.variance, { rel: 0.1 });
  expect(smoothPositiveDraws(new Float64Array(100).fill(3), 3).variance).toBe(0);
});

describe('an interpolated sample', () => {
  const sample = draws(250, () => random.studentT(4));
  const distribution = new InterpolatedSample(sample);

  test('has the sample quantiles in its tails', () => {
    for (const p of [0.005, 0.01, 0.025, 0.05, 0.1, 0.9, 0.975, 0.99]) {
      expectNear(distribution.quantile(p), sampleQuantile(sample, p), { rel: 1e-9 });
    }
  });

  test('has the moments and shortfalls of its own quantile function', () => {
    const outcomes = Float64Array.from({ length: 200_000 }, (_, i) =>
      distribution.quantile((i + 0.5) / 200_000),
    );
    expectNear([distribution.mean, distribution.variance], [mean(outcomes), variance(outcomes)], {
      abs: 1e-3,
    });
    for (const tail of [0.002, 0.025, 0.4]) {
      expectNear(lowerShortfall(distribution, tail), mean(outcomes.subarray(0, tail * 200_000)), {
        rel: 1e-3,
      });
      expectNear(upperShortfall(distribution, tail), mean(outcomes.subarray(-tail * 200_000)), { rel: 1e-3 });
      expectNear(
        [distribution.cdf(distribution.quantile(tail)), distribution.sf(distribution.upperQuantile(tail))],
        [tail, tail],
        { rel: 1e-9 },
      );
    }
  });

  test('bears equal values', () => {
    const tied = new InterpolatedSample(sample.map(Math.round));
    expectNear(tied.quantile(0.05), sampleQuantile(sample.map(Math.round), 0.05), { abs: 1e-6 });
    expect([-50, -1, 0, 0.5, 50].every((x) => Number.isFinite(tied.logPdf(x)))).toBe(true);
  });
});
