import { forecastDensity } from '../../../src/engine/forecast/density.js';
import { fitModel } from '../../../src/engine/forecast/estimate.js';
import { forecastRisk } from '../../../src/engine/forecast/risk.js';
import { forecastVariance } from '../../../src/engine/forecast/variance.js';
import { chooseModel } from '../../../src/engine/models/registry.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { expectNear } from '../../support/reference.js';
import { DENSITY, historyFrom, marketSample, RISK, SETTINGS } from '../models/samples.js';

const codes = ({ warnings }) => warnings.map(({ code }) => code);

function garchSample({ mu = 0, omega = 0.05, alpha = 0.1, beta = 0.85, nu = 8 }) {
  const random = new Random(3);
  let variance = 1;
  const rows = Array.from({ length: 1000 }, () => {
    const error = Math.sqrt(variance) * random.studentT(nu);
    variance = omega + alpha * error ** 2 + beta * variance;
    return { return: (mu + error) / 100 };
  });
  const history = historyFrom(rows);
  return { history, fit: fitModel(chooseModel('garch', {}), history, 1000) };
}

const calm = garchSample({});
const wild = garchSample({ alpha: 0.2, beta: 0.8, nu: 3 });

test("the return's standard deviation is the root of the summed variances, whatever the paths", () => {
  const { fit, history } = wild;
  const [mu, omega, alpha, beta] = fit.parts[0].parameters.map(({ value }) => value);
  let variance = history.days.return.reduce((h, r) => omega + alpha * (100 * r - mu) ** 2 + beta * h, 1);
  let total = 0;
  for (let day = 0; day < 250; day++) {
    total += variance;
    variance = omega + (alpha + beta) * variance;
  }
  const [result] = forecastDensity(fit, history, { ...DENSITY, horizons: [250], paths: 300 }).results;
  expectNear(result.standardDeviation, Math.sqrt(total) / 100, { rel: 1e-8 });
});

test('an explosive garch warns of its long run and of its ES, and a calm one does not', () => {
  const request = { ...RISK, horizons: [250], side: 'short', drift: 'zero' };
  expect(codes(forecastRisk(wild.fit, wild.history, request))).toEqual(
    expect.arrayContaining(['not_stationary', 'noisy_shortfall']),
  );
  expect(codes(forecastRisk(calm.fit, calm.history, request))).toEqual([]);
});

test('a mean return that hides risk is flagged, on the side that it flatters', () => {
  const { fit, history } = garchSample({ mu: 0.15 });
  const flagged = (request) =>
    codes(forecastRisk(fit, history, { ...RISK, horizons: [100], ...request })).includes('drift_lowers_risk');
  const requests = [{}, { side: 'short' }, { drift: 'zero' }, { horizons: [5] }];
  expect(requests.map(flagged)).toEqual([true, false, false, false]);
});

describe('a variance that does not revert', () => {
  const flagged = (fit, history, horizon) =>
    codes(forecastVariance(fit, history, { ...SETTINGS, horizons: [horizon] })).includes(
      'implausible_forecast',
    );

  test('is flagged once it has climbed to twice every average and tomorrow’s', () => {
    const history = marketSample({ days: 400 });
    const fit = fitModel(chooseModel('acr'), history, 400);
    const { acd } = (fit.state as any).variance;
    expect(flagged(fit, history, 250)).toBe(false);
    // A unit root, with which the mean rises by 3% of the window's each day.
    Object.assign(acd, { delta: 0.03 * acd.first, alpha: 0.5, beta: 0.5 });
    expect([22, 250].map((horizon) => flagged(fit, history, horizon))).toEqual([false, true]);
  });

  test('is flagged when a calm spell is taken to last a year', () => {
    const history = marketSample({ days: 400, adjust: (value, day) => (day < 300 ? value : value / 8) });
    const fit = fitModel(chooseModel('ewma'), history, 400);
    expect([22, 250].map((horizon) => flagged(fit, history, horizon))).toEqual([false, true]);
  });
});
