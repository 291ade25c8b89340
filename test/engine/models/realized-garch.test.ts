import { fitModel } from '../../../src/engine/forecast/estimate.js';
import { Forecaster } from '../../../src/engine/forecast/forecaster.js';
import { chooseModel } from '../../../src/engine/models/registry.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { mean } from '../../../src/engine/numerics/statistics.js';
import { expectNear } from '../../support/reference.js';
import { historyFrom, predictLatest, SETTINGS } from './samples.js';

const TRUTH = {
  mu: 0.04,
  omega: 0.06,
  beta: 0.55,
  gamma: 0.41,
  xi: -0.18,
  phi: 1.04,
  tau1: -0.07,
  tau2: 0.07,
  sigmaU: 0.38,
};

/** The three equations, written out. */
function simulate(drawShock: (random: Random) => number, changes = {}) {
  const { mu, omega, beta, gamma, xi, phi, tau1, tau2, sigmaU } = { ...TRUTH, ...changes };
  const random = new Random(3);
  let logH = 0;
  return Array.from({ length: 5000 }, () => {
    const z = drawShock(random);
    const limited = Math.max(-5, Math.min(5, z));
    const logX = xi + phi * logH + tau1 * limited + tau2 * (limited ** 2 - 1) + sigmaU * random.normal();
    const day = { return: (mu + Math.exp(logH / 2) * z) / 100, rv: Math.exp(logX) / 1e4 };
    logH = omega + beta * logH + gamma * logX;
    return day;
  });
}

const estimatesOf = (fit) =>
  Object.fromEntries(fit.parts[0].parameters.map(({ name, value }) => [name, value]));

test.each([
  ['normal', (random) => random.normal(), TRUTH],
  ['t', (random) => random.studentT(7), { ...TRUTH, nu: 7 }],
])('recovers known parameters with %s errors', (errors, drawShock, truth) => {
  const fit = fitModel(chooseModel('realized-garch', { errors }), historyFrom(simulate(drawShock)), 5000);
  expect(fit.parts[0].parameters.map(({ name }) => name)).toEqual(Object.keys(truth));
  for (const { name, value, standardError } of fit.parts[0].parameters) {
    expect(standardError).toBeLessThan(0.4 * Math.abs(truth[name]));
    expectNear(value, truth[name], { abs: 3.5 * standardError }, name);
  }
});

test('forecasts the mean of the measure, which has a closed form for normal errors', () => {
  const history = historyFrom(simulate((random) => random.normal()));
  const fit = fitModel(chooseModel('realized-garch', { errors: 'normal' }), history, 5000);
  const { omega, beta, gamma, xi, phi, tau1, tau2, sigmaU } = estimatesOf(fit);
  const logH = history.days.rv.reduce((last, rv) => omega + beta * last + gamma * Math.log(1e4 * rv), 0);
  const ofLeverage = Math.exp(tau1 ** 2 / (2 - 4 * tau2) - tau2) / Math.sqrt(1 - 2 * tau2);
  const [prediction] = predictLatest(fit, history);
  expectNear(1e4 * prediction.moments().variance, Math.exp(xi + phi * logH + sigmaU ** 2 / 2) * ofLeverage, {
    rel: 1e-4,
  });
  expectNear(1e4 * prediction.returnDistribution().variance, Math.exp(logH), { rel: 1e-9 });
});

test('forecasts the mean of the measure where the fitted t has tails that the window has not', () => {
  // Shocks with a sharp peak, which a t of few degrees of freedom fits, but none beyond 3.
  const random = new Random(5);
  const shock = () => {
    const z = 1.15 * random.studentT(3);
    return Math.abs(z) < 3 ? z : shock();
  };
  const rows = simulate(shock, { tau2: 0.3 }).slice(0, 1500);
  const history = historyFrom(rows);
  const fit = fitModel(chooseModel('realized-garch'), history, 1500);
  const forecaster = new Forecaster(fit, history);
  const ratios = rows
    .slice(1)
    .map(({ rv }, row) => rv / forecaster.moveTo(row).predict(SETTINGS).predictions[0].moments().variance);
  expectNear(mean(ratios), 1, { abs: 0.15 });
});

test('warns of a variance that only grows', () => {
  const rows = simulate((random) => random.normal(), { beta: 0.6, gamma: 0.4, phi: 1, omega: 0.08 }).slice(
    0,
    1500,
  );
  const { warnings } = fitModel(chooseModel('realized-garch'), historyFrom(rows), 1500);
  expect(warnings.map(({ code }) => code)).toEqual(['not_stationary']);
});
