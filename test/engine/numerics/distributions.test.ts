import { Burr } from '../../../src/engine/numerics/distributions/burr.js';
import { lowerShortfall, upperShortfall } from '../../../src/engine/numerics/distributions/distribution.js';
import { chiSquare, Gamma } from '../../../src/engine/numerics/distributions/gamma.js';
import { standardNormal } from '../../../src/engine/numerics/distributions/normal.js';
import { StudentT, twoSidedTPValue } from '../../../src/engine/numerics/distributions/student-t.js';
import { Weibull } from '../../../src/engine/numerics/distributions/weibull.js';
import { digamma, logGamma } from '../../../src/engine/numerics/special-functions.js';
import { expectCase, expectNear, reference } from '../../support/reference.js';

const FAMILIES = {
  'student-t': ({ nu }) => new StudentT(nu),
  gamma: ({ shape, scale }) => new Gamma(shape, scale),
  weibull: ({ shape }) => new Weibull(shape),
  burr: ({ kappa, sigma2 }) => new Burr(kappa, sigma2),
};

test.each(reference('distributions').cases)('$name equals scipy', (referenceCase) => {
  const { params, x, p, upperP } = referenceCase.input;
  const distribution = FAMILIES[referenceCase.name.split('/')[0]](params);
  expectCase(referenceCase, {
    pdf: x.map((value) => distribution.pdf(value)),
    cdf: x.map((value) => distribution.cdf(value)),
    sf: x.map((value) => distribution.sf(value)),
    quantile: p.map((value) => distribution.quantile(value)),
    ...(upperP
      ? {
          upperQuantile: upperP.map((tail) => distribution.upperQuantile(tail)),
          upperExpectedShortfall: upperP.map((tail) => upperShortfall(distribution, tail)),
        }
      : { expectedShortfall: p.map((tail) => lowerShortfall(distribution, tail)) }),
  });
  expectNear(distribution.lowerPartialMean(0.7) + distribution.upperPartialMean(0.7), distribution.mean, {
    abs: 1e-12,
  });
});

test('the normal and the chi-square equal their tables', () => {
  expectNear(standardNormal.quantile(0.99), 2.3263478740408408, { rel: 1e-13 });
  expectNear(standardNormal.cdf(-10), 7.619853024160527e-24, { rel: 1e-12 });
  expectNear(lowerShortfall(standardNormal, 0.025), -2.337802792201415, { rel: 1e-12 });
  expect(standardNormal.quantile(0.5)).toBe(0);
  expectNear(chiSquare(1).quantile(0.95), 3.841458820694124, { rel: 1e-12 });
  expectNear(chiSquare(2).sf(7), Math.exp(-3.5), { rel: 1e-13 });
  expect([chiSquare(3).sf(0), chiSquare(3).sf(Infinity)]).toEqual([1, 0]);
});

test('closed forms hold', () => {
  expectNear(twoSidedTPValue(1, 1), 0.5, { rel: 1e-13 });
  expectNear(logGamma(0.5), Math.log(Math.PI) / 2, { rel: 1e-13 });
  expectNear(digamma(1), -0.5772156649015329, { rel: 1e-13 });
  expectNear(new Weibull(1).variance, 1, { rel: 1e-12 });
  // With κ = 1 the Burr is a Lomax, whose squared coefficient of variation is 1/(1 − 2σ²).
  expectNear(new Burr(1, 0.2).variance, 1 / 0.6, { rel: 1e-12 });
});
