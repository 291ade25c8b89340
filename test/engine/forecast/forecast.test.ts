import { forecastDensity } from '../../../src/engine/forecast/density.js';
import { fitModel } from '../../../src/engine/forecast/estimate.js';
import { Forecaster } from '../../../src/engine/forecast/forecaster.js';
import { forecastRisk } from '../../../src/engine/forecast/risk.js';
import { forecastVariance } from '../../../src/engine/forecast/variance.js';
import { chooseModel } from '../../../src/engine/models/registry.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { sampleQuantile } from '../../../src/engine/numerics/selection.js';
import { mean, meanSquare, standardDeviation, sum } from '../../../src/engine/numerics/statistics.js';
import { dayAt } from '../../../src/engine/realized/day.js';
import { expectNear } from '../../support/reference.js';
import {
  DENSITY,
  firstDays,
  historyFrom,
  marketSample,
  predictLatest,
  problemOf,
  RISK,
  SETTINGS,
} from '../models/samples.js';

const history = marketSample({ days: 800 });
const fitOf = (model: string, sample = history, window = 1260) =>
  fitModel(chooseModel(model, {}), sample, window);
const edited = (edit: (day, row) => object) =>
  historyFrom(Array.from({ length: 800 }, (_, row) => edit(dayAt(history.days, row), row)));
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const ewmaVariance = (returns: Float64Array) => returns.reduce((h, r) => 0.94 * h + 0.06 * r * r, 0);

describe('values', () => {
  test('ewma has the normal VaR and ES of RiskMetrics', () => {
    const volatility = Math.sqrt(ewmaVariance(history.days.return));
    for (const side of ['long', 'short']) {
      const [result] = forecastRisk(fitOf('ewma'), history, { ...RISK, side }).results;
      expectNear(
        result,
        { var: 2.326347874 * volatility, es: 2.66521422 * volatility, monteCarloError: 0 },
        { rel: 1e-8 },
      );
    }
  });

  test('historical has the quantiles of the last 250 returns', () => {
    const returns = history.days.return.subarray(-250);
    const fit = fitOf('historical');
    expectNear(forecastRisk(fit, history, RISK).results[0].var, -sampleQuantile(returns, 0.01), {
      rel: 1e-9,
    });
    const [sold] = forecastRisk(fit, history, { ...RISK, side: 'short' }).results;
    expectNear(sold.var, sampleQuantile(returns, 0.99), { rel: 1e-9 });
    expectNear(forecastVariance(fit, history, SETTINGS).results[0].variance, meanSquare(returns), {
      rel: 1e-12,
    });
  });

  test('the 10-day risk of gjr-garch equals that of a plain simulation, in both tails', () => {
    const fit = fitOf('gjr-garch');
    const [mu, omega, alpha, gamma, beta, nu] = fit.parts[0].parameters.map(({ value }) => value);
    const first = 1e4 * forecastVariance(fit, history, SETTINGS).results[0].variance;
    const random = new Random(9);
    const totals = Float64Array.from({ length: 100_000 }, () => {
      let [h, total] = [first, 0];
      for (let day = 0; day < 10; day++) {
        const error = Math.sqrt(h) * random.studentT(nu);
        total += (mu + error) / 100;
        h = omega + (alpha + (error < 0 ? gamma : 0)) * error * error + beta * h;
      }
      return total;
    }).sort();
    const [prediction] = predictLatest(fit, history, { horizons: [10], paths: 100_000 });
    expectNear(
      prediction.risk(0.99),
      { var: -totals[1000], es: -mean(totals.subarray(0, 1000)) },
      { rel: 0.03 },
    );
    expectNear(
      prediction.risk(0.99, 'short'),
      { var: totals[99_000], es: mean(totals.subarray(99_000)) },
      { rel: 0.03 },
    );
    expectNear(prediction.returnDistribution().variance, prediction.moments().variance, { rel: 0.02 });
  });

  test('falls that come with variance surprises skew the returns of several days', () => {
    const random = new Random(4);
    let log = 0;
    const leveraged = historyFrom(
      Array.from({ length: 1500 }, () => {
        const [shock, volatility] = [random.normal(), 0.01 * Math.exp(log / 2)];
        log = 0.9 * log + 0.3 * (-0.8 * shock + 0.6 * random.normal());
        return { return: volatility * shock, rv: 1e-4 * Math.exp(log) };
      }),
    );
    const [one, ten] = predictLatest(fitOf('log-har', leveraged), leveraged, {
      horizons: [1, 10],
      paths: 5000,
    });
    const skew = (prediction) =>
      prediction.risk(0.99, 'long', 'zero').var / prediction.risk(0.99, 'short', 'zero').var;
    expectNear(skew(one), 1, { rel: 1e-9 });
    expect(skew(ten)).toBeGreaterThan(1.2);
  });

  test('har covers the night by its share of the window', () => {
    const { rv, overnightReturn } = history.days;
    const share = 1 + sum(overnightReturn.subarray(1).map((night) => night ** 2)) / sum(rv);
    const daytime = { ...history, options: { ...history.options, returns: 'open-to-close' as const } };
    const forecast = (sample) => forecastVariance(fitOf('har', sample), sample, SETTINGS).results[0].variance;
    expectNear(forecast(history) / forecast(daytime), share, { rel: 1e-12 });
  });

  test.each(['garch', 'har', 'har-cjn'])("%s's total variance is the sum of its days", (model) => {
    const fit = fitOf(model);
    const days = forecastVariance(fit, history, {
      ...SETTINGS,
      horizons: [1, 2, 3, 4],
      cumulative: false,
    }).results;
    const [total] = forecastVariance(fit, history, { ...SETTINGS, horizons: [4] }).results;
    expectNear(total.variance, sum(days.map(({ variance }) => variance)), { rel: 1e-9 });
    expect(total.endDate).toBe(days[3].endDate);
    expectNear(total.annualizedVolatility, Math.sqrt((252 * total.variance) / 4), { rel: 1e-12 });
    expectNear(days[3].annualizedVolatility, Math.sqrt(252 * days[3].variance), { rel: 1e-12 });
  });

  test('drift=zero takes out exactly the expected return', () => {
    const fit = fitOf('garch');
    const request = { ...RISK, horizons: [1, 250], paths: 500 };
    const without = forecastRisk(fit, history, { ...request, drift: 'zero' }).results;
    forecastRisk(fit, history, request).results.forEach((result, i) => {
      const drift = (result.horizon * fit.parts[0].parameters[0].value) / 100;
      expectNear(result.expectedReturn, drift, { rel: 1e-9 });
      expectNear(
        without[i],
        { var: result.var + drift, es: result.es + drift, expectedReturn: 0 },
        { rel: 1e-8 },
      );
      expectNear(without[i].monteCarloError, result.monteCarloError, { rel: 1e-6 });
    });
  });

  test('the Monte Carlo error is the spread over seeds', () => {
    const fit = fitOf('log-har');
    const runs = Array.from(
      { length: 60 },
      (_, seed) => predictLatest(fit, history, { horizons: [5], seed })[0],
    );
    for (const results of [runs.map((run) => run.risk(0.99)), runs.map((run) => run.moments())] as any[][]) {
      const spread = standardDeviation(results.map((result) => result.var ?? result.variance));
      expectNear(mean(results.map((result) => result.monteCarloError)), spread, { rel: 0.3 });
    }
    for (const side of ['long', 'short'] as const) {
      const results = runs.map((run) => run.risk(0.975, side));
      const spread = standardDeviation(results.map((result) => result.es));
      expectNear(mean(results.map((result) => result.esMonteCarloError)), spread, { rel: 0.3 }, side);
    }
  });

  test("a daily model's variance tomorrow is a single point", () => {
    const request = { ...DENSITY, target: 'variance', quantiles: [0.01, 0.99] };
    const [result] = forecastDensity(fitOf('ewma'), history, request).results;
    const value = ewmaVariance(history.days.return);
    expectNear(
      result,
      { grid: null, standardDeviation: 0, quantiles: [{ value }, { value }] },
      { rel: 1e-9 },
    );
  });
});

describe('fits', () => {
  test('use the last days of the window', () => {
    const recent = historyFrom(Array.from({ length: 300 }, (_, row) => dayAt(history.days, 500 + row)));
    expect(fitOf('garch', history, 300).parts).toEqual(fitOf('garch', recent).parts);
  });

  test('are moved on through newer days, and refused for older ones', () => {
    const [result] = forecastVariance(fitOf('ewma', firstDays(history, 700)), history, SETTINGS).results;
    expectNear(result.variance, ewmaVariance(history.days.return), { rel: 1e-9 });
    expect(problemOf(() => forecastRisk(fitOf('ewma'), firstDays(history, 700), RISK)).code).toBe(
      'fit_after_origin',
    );
  });

  test.each(['gjr-garch', 'har-cjn'])('of %s give the same VaR started warm as cold', (model) => {
    const clustered = marketSample({
      days: 800,
      adjust: (value, day) => value * Math.exp(Math.sin(day / 40)),
    });
    const warmStarts = new Map();
    for (let days = 790; days <= 800; days += 2) {
      const sample = firstDays(clustered, days);
      const [warm, cold] = [{ warmStarts }, {}].map((settings) => {
        const fit = fitModel(chooseModel(model, {}), sample, 750, { ...settings, inference: false });
        return forecastRisk(fit, sample, RISK).results[0].var;
      });
      expectNear(warm, cold, { rel: 2e-4 });
    }
    expect(warmStarts.size).toBeGreaterThan(0);
  });

  test('cannot be moved back, nor simulated from an origin that they have left', () => {
    const forecaster = new Forecaster(fitOf('garch'), history).moveTo(500);
    const [stale] = forecaster.predict({ ...SETTINGS, horizons: [5] }).predictions;
    expect(() => forecaster.moveTo(499)).toThrow(RangeError);
    forecaster.moveTo(501);
    expect(() => stale.risk(0.99)).toThrow(RangeError);
  });
});

describe('series that lack something', () => {
  test('are told the field', () => {
    const problem = problemOf(() =>
      fitOf(
        'har-cjn',
        edited((day) => ({ return: day.return, rv: day.rv })),
      ),
    );
    expect(problem).toMatchObject({
      code: 'missing_field',
      detail: expect.stringContaining('needs continuous, jump'),
    });
  });

  test('are told of a window that is too short', () => {
    expect(problemOf(() => fitOf('garch', history, 100)).detail).toMatch(/window is 100 days.*250/);
  });

  test('have a variance without returns, but no VaR', () => {
    const variances = edited(({ rv }) => ({ rv }));
    const fit = fitOf('log-har', variances);
    const request = { ...DENSITY, target: 'variance', horizons: [5] };
    expect(forecastDensity(fit, variances, request).results[0].mean).toBeGreaterThan(0);
    const problem = problemOf(() => forecastRisk(fit, variances, RISK));
    expect(problem).toMatchObject({ code: 'missing_field', detail: expect.stringContaining('return') });
  });

  test('are warned of days left out, and refused when the latest are', () => {
    const lacking = (isLacking) => edited((day, row) => ({ ...day, rv: isLacking(row) ? NaN : day.rv }));
    const risk = (sample) => forecastRisk(fitOf('har', sample), sample, RISK);
    expect(codes(risk(lacking((row) => row === 400)))).toEqual(['days_skipped']);
    expect(codes(risk(lacking((row) => row === 799)))).toContain('latest_days_skipped');
    expect(problemOf(() => risk(lacking((row) => row > 780))).code).toBe('missing_field');
  });
});

describe('doubts', () => {
  test('a price that seldom moves is left to historical', () => {
    const idle = edited((day, row) => ({ return: row % 3 === 0 ? day.return : 0 }));
    expect(problemOf(() => fitOf('garch', idle))).toMatchObject({ code: 'no_variation' });
    expect(codes(forecastRisk(fitOf('historical', idle), idle, RISK))).toEqual(['idle_days']);
  });

  test('a forecast that has decayed to nothing is flagged', () => {
    const frozen = edited((day, row) => ({ return: row < 660 ? day.return : 0 }));
    expect(codes(forecastRisk(fitOf('ewma', frozen), frozen, RISK))).toEqual(['implausible_forecast']);
  });

  test("a negative variance is floored at the window's least", () => {
    const rows = Array.from({ length: 400 }, (_, row) => ({
      rv: 1e-4 * (2 + (row % 2) + Math.sin(row) / 5),
    }));
    const [window, later] = [historyFrom(rows), historyFrom([...rows, { rv: 0.01 }])];
    const forecast = forecastVariance(fitOf('har', window), later, SETTINGS);
    expectNear(forecast.results[0].variance, Math.min(...window.days.rv), { rel: 1e-12 });
    expect(codes(forecast)).toContain('variance_floored');
  });

  test('a year without a move is refused by historical too', () => {
    const frozen = edited((day, row) => ({ return: row < 500 ? day.return : 0 }));
    expect(problemOf(() => forecastRisk(fitOf('historical', frozen), frozen, RISK)).code).toBe(
      'no_variation',
    );
  });

  test('a tail that few paths reach is flagged, unless it has a closed form', () => {
    const risk = (horizons) =>
      forecastRisk(fitOf('ewma'), history, { ...RISK, horizons, confidences: [0.999] });
    expect([codes(risk([1])), codes(risk([2]))]).toEqual([[], ['few_paths']]);
  });

  test('too many paths are refused before any is drawn', () => {
    const request = { ...RISK, horizons: Array.from({ length: 250 }, (_, i) => i + 1), paths: 1e6 };
    expect(problemOf(() => forecastRisk(fitOf('ewma'), history, request)).code).toBe('too_many_paths');
  });
});
