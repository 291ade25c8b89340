import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fitModel } from '../../../src/engine/forecast/estimate.js';
import { forecastVariance } from '../../../src/engine/forecast/variance.js';
import { chooseModel } from '../../../src/engine/models/registry.js';
import { designFromColumns, LeastSquares } from '../../../src/engine/numerics/least-squares.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { mean, sum } from '../../../src/engine/numerics/statistics.js';
import { describeWithRealData, SHARED } from '../../support/optional.js';
import { expectCase, expectNear, reference } from '../../support/reference.js';
import { historyFrom, SETTINGS } from './samples.js';

const har = reference('har');
const { rv, bv, rq, jumpZ, rsPos, rsNeg } = har.data.days;
const jumpsAbove = (threshold) =>
  rv.map((value, t) => (jumpZ[t] > threshold ? Math.max(0, value - bv[t]) : 0));
const rowsWith = (jumps) =>
  rv.map((value, t) => ({
    rv: value / 1e4,
    rq: rq[t] / 1e8,
    rsPositive: rsPos[t] / 1e4,
    rsNegative: rsNeg[t] / 1e4,
    jump: jumps[t] / 1e4,
  }));
const tested = jumpsAbove(3.090232306167813);
const fitOn = (rows, model, options = {}) => fitModel(chooseModel(model, options), historyFrom(rows), 5000);
const forecast = (fit, rows) => forecastVariance(fit, historyFrom(rows), SETTINGS);
const coefficients = (fit) => fit.parts[0].parameters.slice(0, -1).map(({ value }) => value);

test.each([
  ['harq/centred', 'harq', {}, tested],
  ['shar', 'shar', {}, tested],
  ['har-cj/tested', 'har-cj', { form: 'levels' }, tested],
  ['har-cj/untested', 'har-cj', { form: 'levels' }, jumpsAbove(-Infinity)],
])('%s equals statsmodels', (name, model, options, jumps) => {
  const referenceCase = har.cases.find((candidate) => candidate.name === name);
  const fit = fitOn(rowsWith(jumps), model, options);
  const [{ parameters, observations, diagnostics }] = fit.parts;
  const named = (field) =>
    Object.fromEntries(Object.keys(referenceCase.expected.coef).map((key, j) => [key, parameters[j][field]]));
  expectCase(referenceCase, {
    nObs: observations,
    coef: named('value'),
    residualVariance: parameters.at(-1).value,
    rSquared: diagnostics[0].statistic,
    forecast: 1e4 * forecast(fit, rowsWith(jumps)).results[0].variance,
  });
  expectNear(named('standardError'), referenceCase.expected.seNeweyWest.lag7, { rel: 1e-7 });
});

describe('harq', () => {
  const rows = rowsWith(tested);
  const fit = fitOn(rows, 'harq');

  test('gives the uncentred estimates too', () => {
    const { coef } = har.cases.find(({ name }) => name === 'harq/uncentred').expected;
    const [, day, , , q] = coefficients(fit);
    expectNear([day - q * Math.sqrt(mean(rq)), q], [coef.day, coef.q], { rel: 1e-7 });
  });

  test('does not forecast calm after a crash, as its line would', () => {
    const crash = { rv: 0.02, rq: 5 * 0.02 ** 2 };
    const [before, after] = [rows, [...rows, crash]].map((days) => forecast(fit, days).results[0].variance);
    expect(after).toBeGreaterThan(5 * before);
  });
});

describe('har-cj', () => {
  test("with a unit of 1 is Liao's regression, a day lagged", () => {
    const logC = rv.map((value, t) => Math.log(value - tested[t]));
    const logJ = tested.map((jump) => Math.log(jump + 1));
    const before = (t) => [1, ...[logC, logJ].flatMap((x) => [1, 5, 22].map((n) => mean(x.slice(t - n, t))))];
    const design = rv.slice(22).map((_, t) => before(t + 22));
    const plain = new LeastSquares(
      designFromColumns(design[0].map((_, j) => design.map((row) => row[j]))),
      Float64Array.from(rv.slice(22), Math.log),
    );
    const fit = fitOn(rowsWith(tested), 'har-cj', { unit: 1 });
    expectNear(coefficients(fit), plain.coefficients, { abs: 1e-8 });
    const logMean = before(1500).reduce((total, x, j) => total + x * plain.coefficients[j], 0);
    const { variance } = forecast(fit, rowsWith(tested)).results[0];
    expectNear(1e4 * variance, Math.exp(logMean + plain.residualVariance / 2), { rel: 1e-8 });
  });

  test('learns from a handful of jumps, and follows their effect no further than the largest', () => {
    const few = tested.map((jump, t) => (t < 100 ? jump : 0));
    expect(few.filter((jump) => jump > 0).length).toBeLessThan(30);
    const rows = rowsWith(few);
    const fit = fitOn(rows, 'har-cj');
    expect([fit.warnings.map(({ code }) => code), coefficients(fit).length]).toEqual([['few_jumps'], 7]);
    const [largest, wild] = [1, 1000].map((times) => {
      const jump = (times * Math.max(...few)) / 1e4;
      return forecast(fit, [...rows, { rv: 1e-4 + jump, jump }]).results[0].variance;
    });
    expectNear(wild, largest, { rel: 1e-9 });
  });

  test.each([3, 8, 22])('learns nothing from a lone jump %d days before the end', (back) => {
    const rows = rowsWith(rv.map((value, t) => (t === rv.length - back ? 0.4 * value : 0)));
    const fit = fitOn(rows, 'har-cj');
    expect(fit.warnings.map(({ code }) => code)).toEqual(['simpler_form']);
    expectNear(forecast(fit, rows).results, forecast(fitOn(rows, 'log-har'), rows).results, { rel: 1e-9 });
  });

  test('warns when jumps, and not the continuous part, keep a high variance from coming down', () => {
    const warningsWith = (betaJ: number) => {
      const random = new Random(1);
      const rows = [{ rv: 1e-4, jump: 0 }];
      // The window ends if the variance takes off.
      while (rows.length < 1500 && rows.at(-1)!.rv < 1e-3) {
        const { rv, jump } = rows.at(-1)!;
        const log = -0.3 + 0.8 * Math.log(1e4 * (rv - jump)) + betaJ * Math.log1p(1e4 * jump);
        const next = Math.exp(log + 0.4 * random.normal()) / 1e4;
        rows.push({ rv: next, jump: random.uniform() < 0.5 ? 0.4 * next : 0 });
      }
      const fit = fitOn(rows, 'har-cj', { unit: 1 });
      expect(sum(coefficients(fit).slice(1, 4))).toBeLessThan(0.9);
      return fit.warnings.map(({ code }) => code);
    };
    expect([warningsWith(0), warningsWith(1.8)]).toEqual([[], ['not_stationary']]);
  });

  test.each([
    ['logs', 'log-har'],
    ['levels', 'har'],
  ])('in %s with few jumps is %s, and says so', (form, nested) => {
    const rows = rowsWith(tested.map((jump, t) => (t === tested.length - 1 ? jump : 0)));
    const fit = fitOn(rows, 'har-cj', { form });
    expect(fit.warnings).toEqual([
      { code: 'simpler_form', detail: expect.stringContaining(`of ${nested}.`) },
    ]);
    expectNear(forecast(fit, rows).results, forecast(fitOn(rows, nested), rows).results, { rel: 1e-9 });
  });
});

describeWithRealData('published estimates', () => {
  test('HARQ on the S&P 500 of Bollerslev, Patton and Quaedvlieg (2016)', () => {
    const lines = readFileSync(join(SHARED, 'data/daily/sp500-bpq.csv'), 'utf8').trim().split('\n').slice(1);
    const rows = lines
      .map((line) => line.split(',').map(Number))
      .map((fields) => ({ rv: fields[1] / 1e4, rq: fields[3] / 1e8 }));
    expectNear(coefficients(fitOn(rows, 'harq')), [-0.0098, 0.5768, 0.3586, 0.0976, -0.3602], { abs: 5e-5 });
  });
});
