import { fitModel } from '../../../src/engine/forecast/estimate.js';
import { Forecaster } from '../../../src/engine/forecast/forecaster.js';
import { simulatePaths } from '../../../src/engine/forecast/paths.js';
import { forecastVariance } from '../../../src/engine/forecast/variance.js';
import { aparchRecursion } from '../../../src/engine/models/aparch.js';
import { egarchRecursion } from '../../../src/engine/models/egarch.js';
import { figarchRecursion } from '../../../src/engine/models/figarch.js';
import {
  ERROR_FAMILIES,
  errorDistribution,
} from '../../../src/engine/models/parts/errors/error-distribution.js';
import { GarchRecursion } from '../../../src/engine/models/parts/garch/garch-recursion.js';
import { VarianceLikelihood } from '../../../src/engine/models/parts/garch/variance-likelihood.js';
import { chooseModel } from '../../../src/engine/models/registry.js';
import { GeneralizedError } from '../../../src/engine/numerics/distributions/generalized-error.js';
import { standardNormal } from '../../../src/engine/numerics/distributions/normal.js';
import { mean, standardErrorOfMean, sum, variance } from '../../../src/engine/numerics/statistics.js';
import { expectCase, expectNear, reference } from '../../support/reference.js';
import { historyFrom, predictLatest, processAfter, SETTINGS } from './samples.js';

const file = reference('garch-family');
const caseOf = (name: string) => file.cases.find((candidate) => candidate.name === name);
const ofReturns = (percent: number[]) => historyFrom(percent.map((value) => ({ return: value / 100 })));
const byName = (part, field) => Object.fromEntries(part.parameters.map((one) => [one.name, one[field]]));

describe.each([
  ['egarch-t', 'egarch', 't', egarchRecursion],
  ['aparch-t', 'aparch', 't', aparchRecursion],
  ['figarch-t', 'figarch', 't', figarchRecursion],
  ['gjr-skew-t', 'gjr-garch', 'skew-t', (backcast) => new GarchRecursion('gjr', backcast)],
] as const)('%s', (name, model, errors, recursion) => {
  const { returns } = file.data[name];
  const history = ofReturns(returns);
  const fixed = caseOf(`${name}/fixed`);
  const { params, backcast } = fixed.input;
  const pointOf = (likelihood) =>
    Float64Array.from(likelihood.parameters, (parameter: any) => {
      const value = params[parameter.name] ?? { shape: 1.3, skew: -0.2 }[parameter.name];
      if (model === 'aparch' && parameter.name === 'omega') return value / backcast ** (params.delta / 2);
      return parameter.reciprocal ? 1 / value : value;
    });
  const likelihoodOf = (outcomes: number[], family: string) =>
    new VarianceLikelihood(
      { outcomes: Float64Array.from(outcomes) },
      recursion(backcast, outcomes.length),
      ERROR_FAMILIES[family],
    );

  test('equals arch at fixed parameters', () => {
    const likelihood = likelihoodOf(returns, errors);
    const values = pointOf(likelihood);
    const { variances } = likelihoodOf([...returns, 0], errors).filterAt(values);
    expectCase(fixed, {
      logLik: likelihood.evaluate(values, values.slice()),
      firstVariance: variances[0],
      lastVariance: variances.at(-2),
      nextVariance: variances.at(-1),
    });
  });

  test('is fitted as arch fits it', () => {
    const fit = fitModel(chooseModel(model, { errors }), history, returns.length);
    const [part] = fit.parts;
    const { scale } = new Forecaster(fit, history).residualsTo(returns.length - 1);
    expectCase(caseOf(`${name}/fit`), {
      params: byName(part, 'value'),
      logLik: part.logLikelihood,
      firstVariance: 1e4 * scale[0] ** 2,
      lastVariance: 1e4 * scale.at(-1)! ** 2,
      nextVariance: 1e4 * predictLatest(fit, history)[0].moments().variance,
    });
    const { mu, ...others } = caseOf(`${name}/fit`).expected.seRobust;
    expectNear(byName(part, 'standardError'), others, { rel: 0.01 });
    // With δ below 2 the curvature in μ is unbounded near each return, so it depends on the step that measures it.
    expectNear(byName(part, 'standardError').mu, mu, { rel: model === 'aparch' ? 0.25 : 0.01 });
  });

  test.each(Object.keys(ERROR_FAMILIES))(
    'has daily scores that are the slopes of each day’s term, with %s errors',
    (family) => {
      const [likelihood, shorter] = [60, 59].map((days) => likelihoodOf(returns.slice(0, days), family));
      const point = pointOf(likelihood);
      const [gradient, scores] = [point.slice(), new Float64Array(60 * point.length)];
      likelihood.evaluate(point, gradient, scores);
      const lastTerm = (values) =>
        likelihood.evaluate(values, point.slice()) - shorter.evaluate(values, point.slice());
      point.forEach((value, j) => {
        const slope = (lastTerm(point.with(j, value + 1e-6)) - lastTerm(point.with(j, value - 1e-6))) / 2e-6;
        expectNear(scores[59 * point.length + j], slope, { rel: 1e-5, abs: 1e-6 });
        expectNear(sum(scores.filter((_, at) => at % point.length === j)), gradient[j], { abs: 1e-9 });
      });
    },
  );

  if (model === 'aparch') return;
  test.each(['skew-t', 'empirical'])(
    'has the mean variance of its paths in closed form, with %s errors',
    (family) => {
      const fit = fitModel(chooseModel(model, { errors: family }), history, returns.length, {
        inference: false,
      });
      const [origin, walker] = [processAfter(fit, history), processAfter(fit, history)];
      const settings = { horizons: [10], cumulative: false, seed: 1, paths: 40_000 };
      const { variances } = simulatePaths(origin, walker, new Array(10).fill(0), settings).get(10)!;
      expectNear(origin.expectedVariances!(10, 0)[9], mean(variances), {
        abs: 3.5 * standardErrorOfMean(variances),
      });
    },
  );
});

test('the generalized error distribution is the normal at shape 2 and the Laplace at shape 1', () => {
  const read = (of, x) => [of.pdf(x), of.sf(x), of.upperPartialMean(x), of.upperQuantile(of.sf(x))];
  for (const x of [0.3, 2.5, 7]) {
    expectNear(read(new GeneralizedError(2), x), read(standardNormal, x), { rel: 1e-9 });
    const tail = Math.exp(-Math.SQRT2 * x) / 2;
    expectNear(read(new GeneralizedError(1), x), [Math.SQRT2 * tail, tail, (x + Math.SQRT1_2) * tail, x], {
      rel: 1e-9,
    });
  }
});

test('empirical errors give the quantile of the normal fit’s residuals, scaled to tomorrow', () => {
  const history = ofReturns(file.data['gjr-skew-t'].returns.slice(0, 2001));
  const [empirical, normal] = ['empirical', 'normal'].map((errors) =>
    fitModel(chooseModel('gjr-garch', { errors }), history, 2001),
  );
  const sorted = new Forecaster(normal, history).residualsTo(2000).residual.sort();
  const tomorrow = predictLatest(normal, history)[0].returnDistribution();
  const [oneDay, secondDay] = predictLatest(empirical, history, { horizons: [1, 2], cumulative: false });
  expectNear(oneDay.risk(0.99).var, -(tomorrow.mean + Math.sqrt(tomorrow.variance) * sorted[20]), {
    rel: 0.01,
  });
  // Paths read the same distribution from a table.
  expectNear(secondDay.risk(0.99).es, oneDay.risk(0.99).es, { rel: 0.06 });
});

test('one crash among the residuals leaves the empirical quantile where it is', () => {
  // Normal scores and a crash of 25, scaled to a variance of 1.
  const scores = Array.from({ length: 1000 }, (_, i) => standardNormal.quantile((i + 0.5) / 1000));
  const raw = [-25, ...scores];
  const residuals = raw.map((value) => (value - mean(raw)) / Math.sqrt(variance(raw)));
  const errors = errorDistribution({ degreesOfFreedom: null, residuals });
  expectNear([errors.quantile(0.01), errors.quantile(0.99)], [residuals[10], residuals[990]], { rel: 0.01 });
  expectNear([errors.mean, errors.variance], [0, 1], { abs: 1e-9 });
});

test('aparch with a power of 2 has the mean variances of GJR', () => {
  const history = ofReturns(file.data['aparch-t'].returns.slice(0, 500));
  const fit = fitModel(chooseModel('aparch', { errors: 'normal' }), history, 500, { inference: false });
  const { garch } = fit.state as any;
  const { omega, alpha, gamma, beta } = Object.assign(garch, {
    omega: 0.2,
    alpha: 0.1,
    gamma: 0.5,
    beta: 0.8,
    delta: 2,
  });
  const [first, tenth] = predictLatest(fit, history, {
    horizons: [1, 10],
    cumulative: false,
    paths: 40_000,
  }).map((day) => day.moments());
  // E(|z| − γz)² = 1 + γ².
  const kept = alpha * (1 + gamma ** 2) + beta;
  const longRun = (omega * garch.backcast) / 1e4 / (1 - kept);
  expectNear(tenth.variance, longRun + kept ** 9 * (first.variance - longRun), {
    abs: 3.5 * tenth.monteCarloError,
  });
  expect(tenth.monteCarloError).toBeLessThan(0.01 * tenth.variance);
});

test('the mean variance of egarch stays near tomorrow’s under tails that barely have a variance', () => {
  const history = ofReturns(
    file.data['egarch-t'].returns.slice(0, 1000).map((value) => value * Math.abs(value) ** 0.5),
  );
  const fit = fitModel(chooseModel('egarch'), history, 1000, { inference: false });
  expect(byName(fit.parts[0], 'value').nu).toBeLessThan(2.5);
  const [day, year] = forecastVariance(fit, history, { ...SETTINGS, horizons: [1, 250] }).results;
  expect(year.variance / 250).toBeLessThan(3 * day.variance);
});

test('a move after frozen prices does not make egarch explode', () => {
  const returns = file.data['egarch-t'].returns.slice(0, 1000);
  const fit = fitModel(chooseModel('egarch'), ofReturns(returns), 1000, { inference: false });
  const [tomorrow] = predictLatest(fit, ofReturns([...returns, ...new Array(200).fill(0), -20]));
  expect(tomorrow.moments().variance).toBeLessThan(0.2 ** 2);
});
