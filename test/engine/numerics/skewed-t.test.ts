import { SkewedT } from '../../../src/engine/numerics/distributions/skewed-t.js';
import { StudentT } from '../../../src/engine/numerics/distributions/student-t.js';
import { logGamma } from '../../../src/engine/numerics/special-functions.js';
import { expectNear } from '../../support/reference.js';

/** Hansen (1994), equations 10 to 13, as printed. */
function hansenDensity(eta, lambda, z) {
  const c = Math.exp(logGamma((eta + 1) / 2) - logGamma(eta / 2)) / Math.sqrt(Math.PI * (eta - 2));
  const a = (4 * lambda * c * (eta - 2)) / (eta - 1);
  const b = Math.sqrt(1 + 3 * lambda ** 2 - a ** 2);
  const side = z < -a / b ? 1 - lambda : 1 + lambda;
  return b * c * (1 + ((b * z + a) / side) ** 2 / (eta - 2)) ** (-(eta + 1) / 2);
}

/** ∫ f(x) dx up to `upper`, by the midpoint rule in asinh x. */
function integrate(f, upper = 1e6) {
  const [from, to, steps] = [Math.asinh(-1e6), Math.asinh(upper), 20_000];
  const width = (to - from) / steps;
  let total = 0;
  for (let y = from + width / 2; y < to; y += width) total += f(Math.sinh(y)) * Math.cosh(y) * width;
  return total;
}

describe.each([
  [3.5, -0.4],
  [5, -0.05],
  [30, 0.7],
])('with %d degrees of freedom and a skew of %d', (nu, skew) => {
  const distribution = new SkewedT(nu, skew);
  const density = (x) => hansenDensity(nu, skew, x);

  test('the mean is 0 and the variance 1', () => {
    const moments = [0, 1, 2].map((power) => integrate((x) => x ** power * distribution.pdf(x)));
    expectNear(moments, [1, 0, 1], { abs: 1e-6 });
  });

  test.each([-6, -1, 0, 0.2, 3])('the density and its integrals up to %d are Hansen’s', (x) => {
    const [below, partialMean] = [integrate(density, x), integrate((z) => z * density(z), x)];
    expectNear(distribution.pdf(x), density(x), { rel: 1e-11 });
    expectNear(
      [
        distribution.cdf(x),
        distribution.sf(x),
        distribution.lowerPartialMean(x),
        distribution.upperPartialMean(x),
      ],
      [below, 1 - below, partialMean, -partialMean],
      { abs: 1e-6 },
    );
  });

  test.each([1e-12, 0.01, 0.3, 0.5, 0.8])('quantiles invert both tails at %d', (tail) => {
    expectNear(
      [distribution.cdf(distribution.quantile(tail)), distribution.sf(distribution.upperQuantile(tail))],
      [tail, tail],
      { rel: 1e-9 },
    );
  });
});

test('without skew it is Student’s t', () => {
  expectNear(new SkewedT(4, 0).quantile(0.01), new StudentT(4).quantile(0.01), { rel: 1e-13 });
});
