import { backtest } from '../../../src/engine/evaluation/backtest.js';
import { collectUnits } from '../../../src/engine/evaluation/collect.js';
import { planBacktest } from '../../../src/engine/evaluation/plan.js';
import { listRecords } from '../../../src/engine/evaluation/records.js';
import { runUnit } from '../../../src/engine/evaluation/run-unit.js';
import { seriesSource } from '../../../src/engine/evaluation/series/source.js';
import { splitIntoUnits } from '../../../src/engine/evaluation/units.js';
import { fitModel } from '../../../src/engine/forecast/estimate.js';
import { forecastRisk } from '../../../src/engine/forecast/risk.js';
import { pickHistory } from '../../../src/engine/forecast/usable-days.js';
import { forecastVariance } from '../../../src/engine/forecast/variance.js';
import { formatDate } from '../../../src/engine/market/dates.js';
import { garch } from '../../../src/engine/models/garch.js';
import { chooseModel, DEFAULT_MODEL, MODELS } from '../../../src/engine/models/registry.js';
import { Problem } from '../../../src/engine/problem.js';
import { dayTable } from '../../../src/engine/realized/day.js';
import { historyUpTo } from '../../../src/engine/realized/history.js';
import { simulatedHistory } from '../../support/histories.js';
import { expectNear } from '../../support/reference.js';

const history = simulatedHistory({ days: 520, seed: 4 });
const date = (row) => formatDate(history.days.date[row]);
const range = (first, last) => ({ from: date(first), to: date(last), paths: 200 });
const edited = (edit) => {
  const days = dayTable(history.days.length, (field) => history.days[field].slice());
  edit(days);
  return { ...history, days };
};

/** What the routes would answer at `row`, from a fit on the days up to `fitRow`. */
function served(model, row, { fitRow = row, window = 1260, horizon = 1, ...rest }: any = {}) {
  const fit = fitModel(chooseModel(model), historyUpTo(history, fitRow), window);
  const known = historyUpTo(history, row);
  const settings = { horizons: [horizon], cumulative: true, seed: 0, paths: 200, ...rest };
  const request = { confidences: [0.99], side: 'long', drift: 'fitted', ...settings };
  const [risk] = forecastRisk(fit, known, request).results;
  return { var: risk.var, es: risk.es, variance: forecastVariance(fit, known, settings).results[0].variance };
}

function expectFinite(value, path = 'report') {
  if (typeof value === 'number' && !Number.isFinite(value)) throw new Error(`${path} is ${value}`);
  if (value && typeof value === 'object') {
    for (const [key, inner] of Object.entries(value)) expectFinite(inner, `${path}.${key}`);
  }
}

function refusal(request, series: any = history) {
  try {
    planBacktest(seriesSource(series), request);
  } catch (error: any) {
    return `${error.code}: ${error.detail}`;
  }
  return 'accepted';
}

describe.each(MODELS.map(({ id }) => id))('%s', (model) => {
  test('daily refits agree with what is served, to 0.1%', () => {
    const request = { models: [model], ...range(400, 402), window: 350, refitEvery: 1, horizons: [1, 3] };
    const { records, report } = backtest(history, { ...request, confidences: [0.99] });
    expectFinite(report);
    expect(report.models[0]).toMatchObject({ fits: 3, failedFits: 0, unconvergedFits: 0 });
    for (const record of records.slice(-2)) {
      expectNear(record, served(model, 402, { window: 350, horizon: record.horizon }), { rel: 0.001 });
    }
  });

  test('changing later days changes no forecast', () => {
    const shaken = edited((days) => {
      for (const field of [
        'return',
        'overnightReturn',
        'intradayReturn',
        'rv',
        'jump',
        'continuous',
        'medRv',
      ]) {
        for (let row = 406; row < days.length; row++) days[field][row] *= 3;
      }
    });
    const [before, after] = [history, shaken].map((series) =>
      backtest(series, {
        models: [model],
        ...range(400, 410),
        horizons: [1, 2],
        confidences: [0.99],
      }).records.map((record) => [record.var, record.es, record.variance]),
    );
    expect(after.slice(0, 12)).toEqual(before.slice(0, 12));
    expect(after.slice(12)).not.toEqual(before.slice(12));
  });
});

describe('schemes', () => {
  const run = (request) =>
    backtest(history, { models: ['garch'], ...range(300, 449), confidences: [0.99], ...request });

  test.each([
    ['rolling', { window: 260, refitEvery: 20 }, 8, { fitRow: 440, window: 260 }],
    ['rolling', { window: 260, refitEvery: 100 }, 2, { fitRow: 400, window: 260 }],
    ['expanding', { refitEvery: 20 }, 8, { fitRow: 440, window: 441 }],
    ['expanding', { window: 260, refitEvery: 20 }, 8, { fitRow: 440, window: 400 }],
    ['fixed', { window: 260 }, 1, { fitRow: 299, window: 260 }],
  ])('%s %j keeps the parameters and moves the state on', (scheme, request, fits, source) => {
    const { report, records } = run({ scheme, ...request });
    expect(report.models[0].fits).toBe(fits);
    expectNear(records.at(-1), served('garch', 449, source), { rel: 0.001 });
  });

  test('in sample, the log scores sum to the likelihood of the one fit', () => {
    const { report, records } = run({ scheme: 'in-sample', ...range(30, 518) });
    const [early] = fitModel(chooseModel('garch'), history, 520).parts;
    const perDay = early.logLikelihood! / early.observations + Math.log(100);
    expect(report.models[0].horizons[0].densities[0].logScore).toBeCloseTo(perDay, 1);
    expectNear(run({ scheme: 'in-sample', ...range(518, 518) }).records[0], records.at(-1), { rel: 1e-12 });
    expect(report.warnings.map(({ code }) => code)).toEqual(['in_sample']);
  });

  test("the fixed scheme widens the regression's errors by √(1 + P/R)", () => {
    const slope = (request) => run(request).report.models[0].horizons[0].variance!.mincerZarnowitz!.slope;
    const ratio =
      slope({ models: ['ewma'], scheme: 'fixed' }).standardError / slope({ models: ['ewma'] }).standardError;
    expect(ratio).toBeCloseTo(Math.sqrt(1 + 150 / 300), 4);
  });

  test('units give the same records in any order, and a longer range leaves earlier ones alone', () => {
    const request = { models: ['garch', 'har'], ...range(300, 449), refitEvery: 5 };
    const plan = planBacktest(seriesSource(history), request);
    const results = splitIntoUnits(plan)
      .reverse()
      .map((unit) => runUnit(seriesSource(history), plan, unit))
      .reverse();
    const { records } = backtest(history, request);
    expect([...listRecords(collectUnits(seriesSource(history), plan, results))]).toEqual(records);
    expect(backtest(history, { ...request, to: date(500) }).records.slice(0, 300)).toEqual(
      records.slice(0, 300),
    );
  });
});

describe('records', () => {
  const { days } = history;

  test('an outcome is the next final days, and an origin with too few left has no record', () => {
    const { records, report } = backtest(history, {
      models: ['ewma'],
      ...range(510, 519),
      horizons: [3, 1, 20],
    });
    expect(records).toHaveLength(2 * (9 + 7));
    const total = (of) => of(511) + of(512) + of(513);
    expectNear(
      records[2],
      {
        ...{ asOf: date(510), forDate: date(511), endDate: date(513), horizon: 3, confidence: 0.99 },
        return: total((row) => days.return[row]),
        realizedVariance: total((row) => days.rv[row] + days.overnightReturn[row] ** 2),
      },
      { rel: 1e-12 },
    );
    expect(report.warnings.map(({ code }) => code)).toEqual(['horizon_without_outcomes']);
  });

  test('a day on its own, a short position and no drift are as the routes have them', () => {
    const settings = { cumulative: false, side: 'short', drift: 'zero' } as const;
    const request = {
      models: ['garch'],
      ...range(400, 480),
      horizons: [3],
      confidences: [0.99, 0.8],
      ...settings,
    };
    const { records, report } = backtest(history, request);
    expectNear(
      records[0],
      { ...served('garch', 400, { horizon: 3, ...settings }), return: days.return[403] },
      { rel: 1e-9 },
    );
    const rises = records.filter((record) => record.confidence === 0.8 && record.return! > record.var!);
    expect(records.filter((record) => record.confidence === 0.8 && record.exception)).toEqual(rises);
    expect(report.models[0].horizons[0].risk[1].exceptions).toBe(rises.length);
  });

  test('missing and thin days are skipped and counted', () => {
    const thin = edited((days) => (days.coverage[410] = 0.1));
    const holed = pickHistory(
      thin,
      [...days.date.keys()].filter((row) => row !== 403 && row !== 404),
    );
    const { records, report } = backtest(holed, {
      models: ['ewma'],
      ...range(400, 420),
      confidences: [0.99],
    });
    expect(report).toMatchObject({ origins: 18, missingDays: 3, warnings: [{ code: 'missing_days' }] });
    expect(records[2]).toMatchObject({ asOf: date(402), forDate: date(405), return: days.return[405] });
  });

  test('a series of returns alone has no variance scores, and one of variances alone no VaR', () => {
    const without = (field, model) =>
      backtest(
        edited((days) => days[field].fill(NaN)),
        { models: [model], ...range(400, 480) },
      ).report;
    const [ofReturns, ofVariances] = [without('rv', 'garch'), without('return', 'har')];
    expect(ofReturns.models[0].horizons[0]).toMatchObject({
      variance: null,
      risk: [{ days: 81 }, { days: 81 }],
    });
    expect(ofVariances.models[0].horizons[0]).toMatchObject({
      variance: { days: 81 },
      risk: [],
      failedForecasts: 0,
    });
    expect([ofReturns, ofVariances].map(({ warnings }) => warnings[0].code)).toEqual([
      'variances_unknown',
      'returns_unknown',
    ]);
  });
});

describe('fits that go wrong', () => {
  let trouble: (row: number) => 'fail' | 'wander' | undefined;
  const flaky = {
    ...garch,
    id: 'flaky',
    fit(window, estimator, options) {
      const kind = trouble(history.days.date.indexOf(window.days.date.at(-1)));
      if (kind === 'fail') throw new Problem('unprocessable', 'fit_failed', 'No estimate.');
      const parameters = garch.fit(window, estimator, options);
      estimator.parts[0].converged = kind !== 'wander';
      return parameters;
    },
  };
  beforeAll(() => (MODELS as any[]).push(flaky));
  afterAll(() => (MODELS as any[]).pop());
  const run = () =>
    backtest(history, {
      models: ['flaky', 'garch'],
      ...range(300, 399),
      refitEvery: 10,
      confidences: [0.99],
    });

  test('are counted once, and the last good parameters stand in, across units too', () => {
    trouble = (row) => ({ 320: 'fail', 350: 'wander', 360: 'fail' })[row];
    const { report, records } = run();
    expect(report.models[0]).toMatchObject({ fits: 10, failedFits: 2, unconvergedFits: 1 });
    expect(report.models[0].incidents).toEqual([
      { code: 'fit_failed', detail: 'No estimate.', firstAsOf: date(320), count: 2 },
    ]);
    expectNear(records[25], served('garch', 325, { fitRow: 310 }), { rel: 0.001 });
    expectNear(records[65], served('garch', 365, { fitRow: 340 }), { rel: 0.001 });
    expect(report.verdicts.find(({ topic }) => topic === 'fits')!.text).toMatch(
      /2 failed and 1 did not converge/,
    );
  });

  test('a day without a VaR keeps its record and counts as an exception', () => {
    trouble = () => 'fail';
    const { report, records } = run();
    expectFinite(report);
    expect(records).toHaveLength(200);
    expect(records[0]).toMatchObject({ var: null, es: null, variance: null, pit: null, exception: true });
    const [scores] = report.models[0].horizons;
    expect(scores).toMatchObject({
      failedForecasts: 100,
      risk: [{ exceptions: 100, trafficLight: { zone: 'red' }, fz0: null }],
    });
    expect(report.rankings[0]).toMatchObject({ models: [{ model: 'garch' }], unranked: ['flaky'] });
  });

  test('a state that has missed too many days gives no VaR, as the routes give none', () => {
    const { records } = backtest(
      edited((days) => days.rv.fill(NaN, 402, 410)),
      { models: ['har'], ...range(400, 412), confidences: [0.99] },
    );
    expect(records.filter((record) => record.var === null).map(({ asOf }) => asOf)).toEqual(
      [407, 408, 409].map(date),
    );
  });
});

describe('requests', () => {
  test('an empty one meets the benchmarks from the first day that all can forecast', () => {
    const plan = planBacktest(seriesSource(history), {});
    expect(plan.settings).toMatchObject({ from: date(249), to: date(518), scheme: 'rolling', horizons: [1] });
    expect(plan.settings.models.map(({ name }) => name)).toEqual([DEFAULT_MODEL, 'garch', 'historical']);
  });

  test.each(['rolling', 'expanding', 'fixed', 'in-sample'] as const)(
    '%s settings plan to themselves',
    (scheme) => {
      const plan = planBacktest(seriesSource(history), {
        models: ['garch'],
        scheme,
        to: date(499),
        horizons: [5, 1],
      });
      expect(planBacktest(seriesSource(historyUpTo(history, plan.lastRow)), plan.settings)).toEqual(plan);
    },
  );

  test('a model that comes twice is named by its options', () => {
    const models = [
      'garch',
      { model: 'garch', options: { errors: 'normal' } },
      { model: 'har', name: 'mine' },
    ];
    const names = planBacktest(seriesSource(history), { models }).settings.models.map(({ name }) => name);
    expect(names).toEqual(['garch', 'garch(errors=normal)', 'mine']);
  });

  const horizons = Array.from({ length: 100 }, (_, at) => at + 1);
  test.each([
    [
      { models: ['garch'], from: '2030-01-01' },
      `no_origin: .*no final day in.*within ${date(249)} to ${date(518)}`,
    ],
    [{ from: date(519) }, 'no_origin: .*no day of this range has that yet'],
    [{ models: ['ewma', 'garch'], from: date(5) }, `not_enough_days: garch .*from=${date(249)}`],
    [{ models: ['garch'], to: date(100) }, `not_enough_days: .*${date(249)}: choose a range that lies after`],
    [{ from: date(400), to: date(300) }, 'invalid_range'],
    [{ from: 'yesterday' }, 'invalid_date'],
    [{ models: ['grach'] }, 'unknown_model: .*"garch"'],
    [{ models: ['har', 'har'] }, 'duplicate_model'],
    [{ models: ['garch'], from: date(100) }, `not_enough_days: .*250.*earliest origin is ${date(249)}`],
    [
      { models: ['garch'], from: date(249), scheme: 'fixed' },
      `not_enough_days: .*earliest origin is ${date(250)}`,
    ],
    [{ models: ['garch'], window: 100 }, 'not_enough_days: The window'],
    [{ horizons, confidences: [0.9, 0.95, 0.975, 0.99] }, 'backtest_too_large: .*records'],
    [{ horizons, paths: 100_000 }, 'backtest_too_large: .*paths'],
  ])('refusal %#', (request, expected) => expect(refusal(request)).toMatch(new RegExp(expected)));

  test('a series that cannot feed a model is refused by name', () => {
    expect(
      refusal(
        { models: ['har'] },
        edited((days) => days.rv.fill(NaN)),
      ),
    ).toMatch(/missing_field: har needs rv/);
    expect(
      refusal(
        { models: ['har'], from: date(410) },
        edited((days) => days.rv.fill(NaN, 400)),
      ),
    ).toMatch(/missing_field/);
    expect(refusal({ models: ['har'] }, historyUpTo(history, 99))).toMatch(/not_enough_days: .*100.*250/);
    expect(refusal({}, historyUpTo(history, -1))).toMatch(/not_enough_days: .*0 final days/);
  });
});

test('a long flat stretch, on which fits are refused, leaves no origin without a VaR', () => {
  const longer = simulatedHistory({ days: 800, seed: 4 });
  longer.days.return.fill(0, 300, 600);
  const { report, records } = backtest(longer, { models: ['garch'], window: 250, confidences: [0.99] });
  expect(report.models[0].failedFits).toBeGreaterThan(10);
  expect(records.filter((record) => !(record.var! > 0 || record.return === 0))).toHaveLength(0);
  expect(report.models[0].horizons[0].failedForecasts).toBe(0);
});
