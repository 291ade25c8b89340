import { POOLED_PRIORS } from '../../../../src/engine/models/auto/priors.js';
import { RecurringNights } from '../../../../src/engine/models/auto/recurring-nights.js';
import { returnLikelihood } from '../../../../src/engine/models/auto/return-distribution.js';
import { RETURN_TERMS } from '../../../../src/engine/models/auto/return-terms.js';
import { collectSample } from '../../../../src/engine/models/auto/sample.js';
import { fitWithPriors, posterior } from '../../../../src/engine/models/auto/shrinkage.js';
import { surpriseLikelihood } from '../../../../src/engine/models/auto/surprise-distribution.js';
import { TERMS } from '../../../../src/engine/models/auto/terms.js';
import { varianceLikelihood } from '../../../../src/engine/models/auto/variance-equation.js';
import { measureScale } from '../../../../src/engine/models/auto/window-scale.js';
import { Estimator } from '../../../../src/engine/models/estimator.js';
import { Burr } from '../../../../src/engine/numerics/distributions/burr.js';
import { SkewedT } from '../../../../src/engine/numerics/distributions/skewed-t.js';
import { Random } from '../../../../src/engine/numerics/random.js';
import { sum } from '../../../../src/engine/numerics/statistics.js';
import { expectNear } from '../../../support/reference.js';
import { marketSample } from '../samples.js';

const DRAWS = 4000;
const random = new Random(3);
const draws = (draw) => Array.from({ length: DRAWS }, (_, t) => draw(t)) as number[];
const ones = draws(() => 1);

const history = marketSample({ days: 500 });
const sample = collectSample(history, measureScale(history));

const [shock, surprise] = [new SkewedT(5, -0.1), new Burr(3, 1)];
const variancePrior = (name) => POOLED_PRIORS.variance[name][0];
const returnPrior = (name) => POOLED_PRIORS.return[name][0];
// The true weight of each free term lies one prior standard deviation above the prior.
const WEIGHTS = RETURN_TERMS.map(({ name, spread }) => returnPrior(name) + spread);
const FREE_WEIGHTS = WEIGHTS.filter((_, j) => RETURN_TERMS[j].spread > 0);
const rows = draws(() => WEIGHTS.map((_, j) => (j === 0 ? 1 : random.normal()))) as any;
const logVariance = (row) => sum(WEIGHTS.map((weight, j) => weight * row[j]));
const shocks = {
  values: draws((t) => Math.exp(logVariance(rows[t]) / 2) * shock.quantile(random.uniform())),
  weights: ones,
  terms: Float64Array.from(rows.flat()),
};
const ratios = draws(() => surprise.quantile(random.uniform()));

const LIKELIHOODS = {
  variance: varianceLikelihood(sample, variancePrior),
  return: returnLikelihood(shocks, returnPrior, false),
  surprise: surpriseLikelihood(ratios.map(Math.log), ones),
};
const valueAt = (problem, values) =>
  problem.evaluate(Float64Array.from(values), new Float64Array(values.length));

test.each(Object.entries(LIKELIHOODS))('the gradient of %s equals finite differences', (_, likelihood) => {
  const problem = posterior(likelihood);
  const point = Float64Array.from(likelihood.parameters, ({ prior, spread }) => prior + 0.7 * spread);
  const gradient = new Float64Array(point.length);
  problem.evaluate(point, gradient);
  const moved = (j, step) => valueAt(problem, point.with(j, point[j] + step));
  const differences = point.map((_, j) => (moved(j, 1e-6) - moved(j, -1e-6)) / 2e-6);
  expectNear(gradient, differences, { rel: 1e-5, abs: 1e-4 });
});

test('the likelihoods are those of their distributions', () => {
  const returns = shocks.values.map((value, t) => {
    const scale = Math.exp(logVariance(rows[t]) / 2);
    return shock.logPdf(value / scale) - Math.log(scale);
  });
  expectNear(valueAt(LIKELIHOODS.return, [...FREE_WEIGHTS, 1 / 5, -0.1]), sum(returns), { rel: 1e-11 });
  expectNear(valueAt(LIKELIHOODS.surprise, [3, 3]), sum(ratios.map((u) => surprise.logPdf(u))), {
    rel: 1e-11,
  });
});

test.each([
  ['return', [...FREE_WEIGHTS, 5, -0.1]],
  ['surprise', [3, 3]],
])('the %s distribution recovers its parameters', (name, truth) => {
  const { part } = fitWithPriors(new Estimator(), name, LIKELIHOODS[name]);
  part.parameters.forEach(({ name, value, standardError }, j) => {
    expectNear(value, truth[j], { abs: 3.5 * standardError! }, name);
    expect(standardError).toBeLessThan(0.15 * Math.max(1, truth[j]));
  });
});

test('the variance equation recovers weights that differ from its priors', () => {
  const truth = TERMS.map(({ name }) => (name === 'lastYear' ? 0.35 : variancePrior(name)));
  const outcomes = sample.outcomes.map((_, t) => {
    const terms = truth.map((weight, j) => weight * sample.terms[t * TERMS.length + j]);
    return (Math.exp(sample.logMonth[t] + 0.1 + sum(terms)) * random.gamma(400)) / 400;
  });
  const precise = { ...sample, outcomes, recency: sample.recency.map(() => 160) };
  const { part } = fitWithPriors(new Estimator(), 'variance', varianceLikelihood(precise, variancePrior));
  const fitted = Object.fromEntries(part.parameters.map(({ name, value }) => [name, value]));
  expectNear(fitted, { constant: 0.1, lastYear: 0.35, lastWeek: variancePrior('lastWeek') }, { abs: 0.04 });
});

test('large nights are expected again only where they have recurred', () => {
  const effectAfter = (isLarge) => {
    const nights = new RecurringNights(0, 1456);
    for (let date = 0; date < 1456; date++) nights.add(date, isLarge(date) ? 15 : 0.2);
    return (date) => Math.exp(nights.dateEffect(date));
  };
  const quarterly = effectAfter((date) => date % 91 === 0);
  // The true excess over three days' variance is 12.
  expectNear(quarterly(1456), 13, { rel: 0.25 });
  expect(quarterly(1456 + 40)).toBe(1);
  expect(effectAfter((date) => date % 61 === 23)(1365 + 91)).toBeLessThan(1.3);
});

test('a large night shortly before its usual date is taken for that quarter’s report', () => {
  const effectAfter = (earlyRatio) => {
    const nights = new RecurringNights(0, 1456);
    for (let date = 0; date < 1456; date++)
      nights.add(date, date === 1449 ? earlyRatio : date % 91 === 0 ? 15 : 0.2);
    return Math.expm1(nights.dateEffect(1456));
  };
  expect(effectAfter(15)).toBeLessThan(effectAfter(0.2) / 5);
});
