import { Forecaster } from '../../../../src/engine/forecast/forecaster.js';
import { Random } from '../../../../src/engine/numerics/random.js';
import { median } from '../../../../src/engine/numerics/selection.js';
import { expectNear } from '../../../support/reference.js';
import { firstDays, historyFrom, marketSample, SETTINGS } from '../samples.js';
import { codes, fit, risk } from './support.js';

/** The one-day 99% VaR from each of those rows, with the parameters of one fit. */
function varsFrom(fitted, history, first, end) {
  const forecaster = new Forecaster(fitted, history);
  return Array.from(
    { length: end - first },
    (_, at) =>
      forecaster
        .moveTo(first + at)
        .predict(SETTINGS)
        .predictions[0].risk(0.99).var,
  );
}

describe.each([
  ['with a fall of 17%', -0.186],
  ['without a fall', 0.006],
])('the end of a three-year peg, %s', (_, firstMove) => {
  const PEGGED = 760;
  const random = new Random(2);
  const pips = Array.from({ length: PEGGED + 1 }, () => 1e-4 * random.integer(2));
  const returns = Array.from({ length: PEGGED + 121 }, (_, row) =>
    row < PEGGED ? pips[row + 1] - pips[row] : row === PEGGED ? firstMove : 0.006 * random.normal(),
  );
  const history = historyFrom(
    returns.map((value) => ({ return: value })),
    { calendar: 'FX' },
  );
  const trueVar = 2.326 * 0.006;

  test.each([
    ['from before it', PEGGED],
    ['from after it', PEGGED + 5],
  ])('is followed within a week by a fit %s', (_, days) => {
    const vars = varsFrom(fit(firstDays(history, days)), history, PEGGED + 5, PEGGED + 120);
    expect(Math.min(...vars)).toBeGreaterThan(0.65 * trueVar);
    expectNear(median(vars.slice(40)), trueVar, { rel: 0.45 });
  });

  test('is reported, and long horizons do not revert to the peg', () => {
    const forecast = risk(firstDays(history, PEGGED + 60), { horizons: [250] });
    expect(codes(forecast)).toContain('regime_changed');
    expectNear(forecast.results[0].var, 1.2 * Math.sqrt(250) * trueVar, { rel: 0.4 });
  });
});

test('the end of a peg is found by a fit whose window holds a fall of 60 times the later volatility', () => {
  const random = new Random(3);
  const step = 0.003 / Math.sqrt(79);
  const history = marketSample({
    days: 790,
    adjust: (_, row, at) => (row === 760 && at < 0 ? -0.186 : (row < 760 ? 1e-5 : step) * random.normal()),
  });
  const forecast = risk(history);
  expect(codes(forecast)).toContain('regime_changed');
  expectNear(forecast.results[0].var, 1.1 * 2.326 * 0.003, { rel: 0.2 });
});

test('one bad close, which the next undoes, is no break', () => {
  const random = new Random(1);
  const errors = { 600: 0.1, 601: -0.1 };
  const rows = Array.from({ length: 610 }, (_, row) => ({
    return: 0.004 * random.normal() + (errors[row] ?? 0),
  }));
  const forecast = risk(historyFrom(rows, { calendar: 'FX' }));
  expect(codes(forecast)).not.toContain('regime_changed');
  expect(forecast.results[0].var).toBeLessThan(4 * 2.326 * 0.004);
});

test('a crash is no break: long horizons fall back from it, with a warning', () => {
  const crash = marketSample({ days: 1000, adjust: (value, row) => value * Math.max(1, 1.5 * (row - 993)) });
  const forecast = risk(crash, { horizons: [1, 10, 250] });
  const [day, tenDays, year] = forecast.results.map((result) => result.var);
  expect(tenDays).toBeLessThan(0.9 * Math.sqrt(10) * day);
  expect(year).toBeLessThan(0.4 * Math.sqrt(250) * day);
  expect(codes(forecast)).toContain('extreme_volatility');
  expect(codes(forecast)).not.toContain('regime_changed');
  expect(codes(risk(crash))).not.toContain('extreme_volatility');
});

test('the VaR moves less from day to day than the forecast of volatility does', () => {
  const history = marketSample({ days: 1000 });
  const fitted = fit(firstDays(history, 700));
  const forecaster = new Forecaster(fitted, history);
  const volatilities = Array.from({ length: 300 }, (_, at) =>
    Math.sqrt(
      forecaster
        .moveTo(700 + at)
        .predict(SETTINGS)
        .predictions[0].moments().variance,
    ),
  );
  const usualChange = (values) =>
    median(values.slice(1).map((value, at) => Math.abs(Math.log(value / values[at]))));
  expect(usualChange(varsFrom(fitted, history, 700, 1000))).toBeLessThan(0.85 * usualChange(volatilities));
});
