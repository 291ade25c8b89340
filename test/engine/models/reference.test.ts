import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fitModel } from '../../../src/engine/forecast/estimate.js';
import { forecastVariance } from '../../../src/engine/forecast/variance.js';
import { Estimator } from '../../../src/engine/models/estimator.js';
import { GarchProcess } from '../../../src/engine/models/parts/garch/garch-process.js';
import { GarchVariance } from '../../../src/engine/models/parts/garch/garch-variance.js';
import { GarchLikelihood } from '../../../src/engine/models/parts/garch/garch-likelihood.js';
import { harColumns, ones } from '../../../src/engine/models/parts/har/har-terms.js';
import { chooseModel } from '../../../src/engine/models/registry.js';
import { describeWithRealData, SHARED } from '../../support/optional.js';
import { expectCase, expectNear, reference } from '../../support/reference.js';
import { historyFrom, SETTINGS } from './samples.js';

const [garch, har] = [reference('garch'), reference('har')];
const caseOf = (file, name) => file.cases.find((candidate) => candidate.name === name);
const HAR_NAMES = { beta0: 'const', betaD: 'day', betaW: 'week', betaM: 'month' };

const byName = (part, field) =>
  Object.fromEntries(
    part.parameters.map((estimate) => [HAR_NAMES[estimate.name] ?? estimate.name, estimate[field]]),
  );
const ofReturns = (percent: number[]) => historyFrom(percent.map((value) => ({ return: value / 100 })));
const dailyForecasts = (fit, history, days: number) =>
  forecastVariance(fit, history, {
    ...SETTINGS,
    horizons: Array.from({ length: days }, (_, i) => i + 1),
    cumulative: false,
  }).results.map(({ variance }) => variance * 1e4);

function expectGarchFit(referenceCase, returns: number[], model: string, errors: string) {
  const history = ofReturns(returns);
  const fit = fitModel(chooseModel(model, { errors }), history, returns.length);
  const [part] = fit.parts;
  expectCase(referenceCase, {
    params: byName(part, 'value'),
    logLik: part.logLikelihood,
    seRobust: byName(part, 'standardError'),
    varianceForecast: dailyForecasts(fit, history, 10),
  });
  return part;
}

describe.each([
  ['garch-normal', 'garch', 'garch11', 'normal'],
  ['garch-t', 'garch', 'garch11', 't'],
  ['gjr-t', 'gjr-garch', 'gjr', 't'],
] as const)('%s against arch', (name, model, recursion, errors) => {
  const fixed = caseOf(garch, `${name}/fixed`);
  const { returns } = garch.data[fixed.input.data];

  test('at fixed parameters', () => {
    const { params, backcast } = fixed.input;
    const outcomes = Float64Array.from(returns);
    const likelihood = new GarchLikelihood(
      { outcomes, mean: { mu: ones(2000) }, recursion, errors },
      backcast,
    );
    const values = Float64Array.from(likelihood.parameters, (p) =>
      p.reciprocal ? 1 / params[p.name] : params[p.name],
    );
    const equation = likelihood.equation(values);
    const process = new GarchProcess(equation, new GarchVariance(equation.garch), ofReturns(returns));
    returns.forEach((_, row) => process.observe(row));
    expectCase(fixed, {
      logLik: likelihood.evaluate(values, values.slice()),
      firstVariance: likelihood.filterAt(values).variances[0],
      lastVariance: likelihood.filterAt(values).variances.at(-1),
      varianceForecast: process.expectedVariances(10),
    });
  });

  test('fitted', () => {
    const part = expectGarchFit(caseOf(garch, `${name}/fit`), returns, model, errors);
    const [k, logLik] = [part.parameters.length, caseOf(garch, `${name}/fit`).expected.logLik];
    expectNear([part.aic, part.bic], [2 * k - 2 * logLik, k * Math.log(2000) - 2 * logLik], { abs: 0.01 });
  });
});

describe('HAR against statsmodels and arch', () => {
  const rv = Float64Array.from(har.data.days.rv);
  const history = historyFrom(Array.from(rv, (value) => ({ rv: value / 1e4 })));

  test.each([
    ['har', 'har', 'forecast'],
    ['log-har/mean-of-logs', 'log-har', 'forecastRvMean'],
  ])('%s', (name, model, forecast) => {
    const fit = fitModel(chooseModel(model, {}), history, 1500);
    const [part] = fit.parts;
    const { residualVariance, ...coef } = byName(part, 'value');
    expectCase(caseOf(har, name), {
      nObs: part.observations,
      coef,
      residualVariance,
      rSquared: part.diagnostics[0].statistic,
      [forecast]: dailyForecasts(fit, history, 1)[0],
    });
    expectNear(byName(part, 'standardError'), caseOf(har, name).expected.seNeweyWest.lag7, { rel: 1e-7 });
  });

  test('log-har/log-of-means', () => {
    const { day, week, month } = harColumns(rv);
    const estimator = new Estimator();
    const columns = {
      beta0: ones(1478),
      betaD: day.map(Math.log),
      betaW: week.map(Math.log),
      betaM: month.map(Math.log),
    };
    estimator.regress('har', columns, rv.subarray(22).map(Math.log));
    const { residualVariance, ...coef } = byName(estimator.parts[0], 'value');
    expectCase(caseOf(har, 'log-har/log-of-means'), { coef, residualVariance });
  });

  test('log-har-garch-t', () => {
    const [part] = fitModel(chooseModel('log-har', { errors: 'garch-t' }), history, 1500).parts;
    expectCase(caseOf(har, 'log-har-garch-t'), {
      nObs: part.observations,
      params: byName(part, 'value'),
      logLik: part.logLikelihood,
      seRobust: byName(part, 'standardError'),
    });
  });
});

describeWithRealData('published estimates', () => {
  const column = (file: string, index: number) =>
    readFileSync(join(SHARED, 'data/daily', file), 'utf8')
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => Number(line.split(',')[index]));

  test('GARCH(1,1) on the DEM/GBP benchmark', () => {
    const benchmark = caseOf(garch, 'dem2gbp/fit');
    const part = expectGarchFit(benchmark, column('dem2gbp.csv', 0), 'garch', 'normal');
    expect(part.observations).toBe(benchmark.input.n);
  });

  test('HAR on the S&P 500 of Bollerslev, Patton and Quaedvlieg (2016)', () => {
    const history = historyFrom(column('sp500-bpq.csv', 1).map((rv) => ({ rv: rv / 1e4 })));
    const [part] = fitModel(chooseModel('har', {}), history, 5000).parts;
    expectNear(
      byName(part, 'value'),
      { const: 0.1123, day: 0.2273, week: 0.4903, month: 0.1864 },
      { abs: 5e-5 },
    );
  });
});
