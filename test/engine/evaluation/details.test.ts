import { backtest } from '../../../src/engine/evaluation/backtest.js';
import { dieboldMariano } from '../../../src/engine/evaluation/statistics/diebold-mariano.js';
import { fitModel } from '../../../src/engine/forecast/estimate.js';
import { forecastVariance } from '../../../src/engine/forecast/variance.js';
import { formatDate } from '../../../src/engine/market/dates.js';
import { chooseModel } from '../../../src/engine/models/registry.js';
import { mean } from '../../../src/engine/numerics/statistics.js';
import { historyUpTo } from '../../../src/engine/realized/history.js';
import { expectNear } from '../../support/reference.js';
import { plantJumps } from '../models/estimation.js';
import { marketSample, ownSimulation, predictLatest, problemOf, SETTINGS } from '../models/samples.js';

const history = marketSample({ days: 500, adjust: plantJumps });
const request = {
  models: ['har', 'accacj', 'garch'],
  from: formatDate(history.days.date[399]),
  refitEvery: 50,
  confidences: [0.95],
  paths: 200,
};
const detailed = backtest(history, { ...request, details: true });
const recordsOf = (model: string) => detailed.records.filter((record) => record.model === model) as any[];

test('the usual report has none of the details, and is otherwise the same', () => {
  const { report } = backtest(history, request);
  expect(JSON.stringify(report)).not.toMatch(/details|pairs|parameters":|expectedVolatility/);
  expect(report.rankings.map(({ loss }) => loss)).toEqual([
    'qlike',
    'mse',
    'fz0',
    'quantileLoss',
    'logScore',
  ]);
  expect(detailed.report.verdicts).toEqual(report.verdicts);
});

test('a record has the parts and the chance of a jump that were served', () => {
  const known = historyUpTo(history, 399);
  const [served] = forecastVariance(fitModel(chooseModel('accacj'), known, 1260), known, SETTINGS).results;
  expectNear(
    recordsOf('accacj')[0],
    { ...served.components, jumpProbability: served.jumpProbability },
    { rel: 1e-9 },
  );
  expectNear(recordsOf('accacj')[0].expectedVolatility, served.expectedVolatility, { rel: 0.05 });
  expect(recordsOf('garch')[0]).toMatchObject({ jumpProbability: null, jump: null });
});

test('parameters are summarized over the refits', () => {
  const [low, high] = [399, 449]
    .map((row) => fitModel(chooseModel('har'), historyUpTo(history, row), 1260).parts[0].parameters[1].value)
    .sort((a, b) => a - b);
  const expected = {
    fits: 2,
    mean: (low + high) / 2,
    quantile5: 0.95 * low + 0.05 * high,
    quantile95: 0.05 * low + 0.95 * high,
  };
  expectNear(detailed.report.models[0].parameters![1], expected, { rel: 1e-9 });
});

const shortfallError = (day) => (day.return < -day.var ? Math.abs(day.return + day.es) : 0);
test.each([
  ['mae', (day) => Math.abs(day.variance - day.realizedVariance)],
  ['expectedVolatilityMse', (day) => (day.expectedVolatility - Math.sqrt(day.realizedVariance)) ** 2],
  ['esMse', (day) => shortfallError(day) ** 2],
  ['esMae', shortfallError],
])('the ranking by %s tests every pair on the losses of the records', (name, loss) => {
  const { models, pairs } = detailed.report.rankings.find((ranking) => ranking.loss === name)!;
  for (const { model, meanLoss } of models)
    expectNear(meanLoss, mean(recordsOf(model).map(loss)), { rel: 1e-9 });
  expect(pairs).toHaveLength(3);
  for (const { model, against, ...found } of pairs!) {
    const [worse, better] = [model, against].map((each) => recordsOf(each).map(loss));
    expectNear(
      found,
      dieboldMariano(
        worse.map((value, t) => value - better[t]),
        1,
      ),
      { rel: 1e-9 },
    );
    expect(found.statistic).toBeGreaterThanOrEqual(0);
  }
});

test('too many pairs are refused', () => {
  const models = Array.from({ length: 40 }, (_, i) => ({ model: 'ewma', name: `ewma ${i}` }));
  const horizons = [1, 2, 3, 4, 5, 6, 7, 8];
  expect(problemOf(() => backtest(history, { ...request, models, horizons, details: true })).code).toBe(
    'backtest_too_large',
  );
});

test.each([true, false])(
  'on a model’s own path, the PITs of its parts three days ahead are uniform (cumulative: %s)',
  (cumulative) => {
    const market = marketSample({ days: 900, adjust: plantJumps, series: { calendar: '24x7' } });
    const { history: path } = ownSimulation(fitModel(chooseModel('accacj'), market, 900), market, 1500, 3);
    const settings = {
      scheme: 'in-sample',
      window: 600,
      from: formatDate(path.days.date[600]),
      horizons: [3],
      confidences: [0.9],
      paths: 400,
    } as const as any;
    const { report } = backtest(path, { ...settings, models: ['accacj'], cumulative, details: true });
    const parts = report.models[0].horizons[0].densities.filter(({ target }) =>
      /continuous|jump/.test(target),
    );
    expect(parts.map(({ target }) => target)).toEqual(['continuous', 'jumpSize', 'jumpDay']);
    for (const { uniformity } of parts) expect(uniformity!.pValue).toBeGreaterThan(0.005);
  },
);

describe('expectedVolatility', () => {
  const fitOf = (id: string) => fitModel(chooseModel(id), history, 500, { inference: false });

  test('of a lognormal variance is its root less the log variance over eight', () => {
    const fit = fitOf('har-rv-g');
    const [{ volatility, expectedVolatility }] = forecastVariance(fit, history, SETTINGS).results;
    expectNear(expectedVolatility, volatility * Math.exp(-((fit.state as any).equations.eta ** 2) / 8), {
      rel: 1e-6,
    });
  });

  test.each(['mixture-mem', 'mixture-mem-jump', 'auto', 'garch'])(
    'of %s is the mean root of its simulated variances',
    (id) => {
      const fit = fitOf(id);
      const roots = Array.from({ length: 400 }, (_, i) => (i + 0.5) / 400);
      for (const prediction of predictLatest(fit, history, { horizons: [1, 5] })) {
        const distribution = prediction.varianceDistribution();
        expectNear(
          prediction.expectedVolatility(),
          mean(roots.map((u) => Math.sqrt(distribution.quantile(u)))),
          { rel: 0.015 },
        );
      }
    },
  );

  test('is the same whether or not the variance needs the other paths', () => {
    const fit = fitModel(chooseModel('log-har', { errors: 'garch-t' }), history, 500, { inference: false });
    const [served] = forecastVariance(fit, history, { ...SETTINGS, horizons: [10], paths: 5000 }).results;
    const [plain] = predictLatest(fit, history, { horizons: [10], paths: 2048 });
    expectNear(served.expectedVolatility, plain.expectedVolatility(), { rel: 1e-12 });
  });

  test('takes no more than 2,048 paths, so a closed form is not refused for its paths', () => {
    const fit = fitOf('garch');
    const horizons = Array.from({ length: 12 }, (_, i) => i + 1);
    const [many, few] = [1e6, 2048].map(
      (paths) => forecastVariance(fit, history, { ...SETTINGS, horizons, paths }).results,
    );
    expect(many).toEqual(few);
  });
});
