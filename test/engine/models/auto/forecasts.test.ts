import { Forecaster } from '../../../../src/engine/forecast/forecaster.js';
import { forecastVariance } from '../../../../src/engine/forecast/variance.js';
import { formatDate, weekdayOf } from '../../../../src/engine/market/dates.js';
import { DEFAULT_MODEL } from '../../../../src/engine/models/registry.js';
import { mean, sum } from '../../../../src/engine/numerics/statistics.js';
import { dayTable } from '../../../../src/engine/realized/day.js';
import { realizedVariance } from '../../../../src/engine/realized/history.js';
import { simulatedHistory } from '../../../support/histories.js';
import { expectNear } from '../../../support/reference.js';
import { firstDays, historyFrom, marketSample, predictLatest, problemOf, SETTINGS } from '../samples.js';
import { codes, fit, latestVar, risk } from './support.js';

const market = marketSample({ days: 2600 });
const history = firstDays(market, 700);

const variances = (sample, settings = {}) =>
  forecastVariance(fit(sample), sample, { ...SETTINGS, ...settings });
const changed = (adjust, series?) => marketSample({ days: 700, adjust, series });

/** The history with only the given fields on the rows that `where` picks. */
const keeping = (sample, fields, where = (_row) => true) => ({
  ...sample,
  days: dayTable(sample.days.length, (field) =>
    sample.days[field].map((value, row) =>
      ['date', ...fields].includes(field) || !where(row) ? value : NaN,
    ),
  ),
});

/** One day ahead and out of sample, against the outcomes of `truth`. */
function score(sample, { model = 'auto', window = 1260, refitEvery = 250, truth = market } = {}) {
  const outcomes = realizedVariance(truth);
  const [ratios, exceptions] = [[] as number[], [] as number[]];
  for (let start = 600; start < outcomes.length - 1; start += refitEvery) {
    const forecaster = new Forecaster(fit(firstDays(sample, start + 1), model, window), sample);
    for (let row = start; row < Math.min(start + refitEvery, outcomes.length - 1); row++) {
      const [prediction] = forecaster.moveTo(row).predict(SETTINGS).predictions;
      ratios.push(outcomes[row + 1] / prediction.moments().variance);
      exceptions.push(Number(prediction.returnDistribution().cdf(truth.days.return[row + 1]) < 0.025));
    }
  }
  return {
    qlike: mean(ratios.map((u) => u - Math.log(u) - 1)),
    bias: mean(ratios),
    exceptions: mean(exceptions),
  };
}

/** Three standard errors of the rate over 2,000 days. */
const expectCoverage = ({ exceptions }) => expectNear(exceptions, 0.025, { abs: 0.0105 });

test('it is the default, and its fit shows its parts and weights', () => {
  const { parts, warnings } = fit(history, DEFAULT_MODEL);
  expect(parts.map(({ name }) => name)).toEqual(['variance', 'return', 'surprise']);
  expect(parts[0].parameters).toEqual(
    expect.arrayContaining([
      { name: 'lastWeek', value: expect.any(Number), standardError: expect.any(Number) },
      { name: 'sessionLength', value: expect.any(Number), standardError: null },
    ]),
  );
  expect(warnings).toEqual([]);
});

describe('out of sample', () => {
  test.each([
    ['two factors of volatility', () => market],
    ['a jump diffusion', () => simulatedHistory({ days: 2600, options: { samplingMinutes: 15 } })],
  ])('on %s it is unbiased and covers, and beats GARCH and HAR', (_, simulate) => {
    const truth = simulate();
    const scores = score(truth, { truth });
    expectNear(scores.bias, 1, { abs: 0.06 });
    expectCoverage(scores);
    expect(scores.qlike).toBeLessThan(score(truth, { truth, model: 'garch' }).qlike);
    expect(scores.qlike).toBeLessThan(1.02 * score(truth, { truth, model: 'har' }).qlike);
  });

  test('returns alone cover, and forecast variance about as well as GARCH', () => {
    const scores = score(keeping(market, ['return']));
    expectCoverage(scores);
    expectNear(scores.bias, 1, { abs: 0.1 });
    expect(scores.qlike).toBeLessThan(1.05 * score(market, { model: 'garch' }).qlike);
  });

  test('VaR covers the night even where the variance does not', () => {
    expectCoverage(score(keeping(market, ['rv', 'return'])));
  });

  test('30 days are enough to cover', () => {
    expectCoverage(score(market, { window: 30, refitEvery: 20 }));
  });
});

describe('the rows that a series has', () => {
  test('a short history is answered with a warning', () => {
    expect([30, 249, 250].map((days) => codes(risk(firstDays(market, days))))).toEqual([
      ['short_history'],
      ['short_history'],
      [],
    ]);
  });

  test('returns alone give no components, and a point for tomorrow’s variance', () => {
    const returns = keeping(history, ['return']);
    const [prediction] = predictLatest(fit(returns), returns);
    expect(Object.keys(prediction.moments())).toEqual(['variance', 'monteCarloError']);
    expect(prediction.varianceDistribution().variance).toBe(0);
  });

  test('rv alone gives the session’s variance, says so, and refuses VaR', () => {
    const sessions = keeping(history, ['rv']);
    const forecast = variances(sessions, { horizons: [1, 22] });
    expect(codes(forecast)).toEqual(['night_unknown']);
    const sessionShare = sum(history.days.rv) / sum(realizedVariance(history));
    const whole = variances(history, { horizons: [22] }).results[0].variance;
    expectNear(forecast.results[1].variance, sessionShare * whole, { rel: 0.2 });
    expect(problemOf(() => risk(sessions))).toMatchObject({ code: 'missing_field' });
  });

  test.each([
    ['before the last 40 days', (row) => row < 660],
    ['on the last 5 days', (row) => row >= 695],
    ['on every third day', (row) => row % 3 === 0],
  ])('returns alone %s change the VaR little', (_, where) => {
    expectNear(latestVar(keeping(history, ['return'], where)), latestVar(history), { rel: 0.2 });
  });

  test('rows with neither rv nor return are refused', () => {
    const closes = historyFrom(Array.from({ length: 40 }, (_, row) => ({ close: 100 + row })));
    expect(problemOf(() => fit(closes))).toMatchObject({ code: 'missing_field' });
  });
});

describe('horizons', () => {
  const horizons = [1, 2, 5, 22, 250];
  const predictions = predictLatest(fit(history), history, { horizons, paths: 1500 });

  test('paths have the stated mean variance, and returns a variance in proportion', () => {
    const ratio = (prediction) => prediction.returnDistribution().variance / prediction.moments().variance;
    for (const prediction of predictions) {
      const distribution = prediction.varianceDistribution();
      const quantiles = Array.from({ length: 40 }, (_, i) => distribution.quantile((i + 0.5) / 40));
      expectNear(mean(quantiles), prediction.moments().variance, { rel: 0.05 });
      expectNear(ratio(prediction), ratio(predictions[0]), { rel: 0.25 });
    }
  });

  test('single days sum to the total, and tend to the window’s mean', () => {
    const everyDay = Array.from({ length: 250 }, (_, ahead) => ahead + 1);
    const days = variances(history, { horizons: everyDay, cumulative: false }).results.map(
      (day) => day.variance,
    );
    expectNear(sum(days), predictions[4].moments().variance, { rel: 1e-12 });
    expectNear(mean(days.slice(200)), mean(realizedVariance(history)), { rel: 0.15 });
  });

  test('components have the window’s shares, and jumps its rate', () => {
    const [tomorrow, , week] = predictions.map((prediction) => prediction.moments());
    const { jump, rv } = history.days;
    const nightShare = 1 - sum(rv) / sum(realizedVariance(history));
    expectNear(week.components!.overnight / week.variance, nightShare, { abs: 0.05 });
    expectNear(tomorrow.jumpProbability, mean(jump.map((size) => Number(size > 0))), { abs: 0.04 });
    expectNear(1 - week.jumpProbability!, (1 - tomorrow.jumpProbability!) ** 5, { rel: 1e-12 });
  });

  test('leverage skews the longer horizons to the left', () => {
    expect(predictions[3].risk(0.99).var).toBeGreaterThan(1.1 * predictions[3].risk(0.99, 'short').var);
  });
});

describe('the calendar', () => {
  /** Each of the next days' variance over their median, by date. */
  function relativeVariances(sample, days) {
    const horizons = Array.from({ length: days }, (_, ahead) => ahead + 1);
    const { results } = variances(sample, { horizons, cumulative: false });
    const median = results.map(({ variance }) => variance).sort((a, b) => a - b)[days >> 1];
    return Object.fromEntries(results.map(({ endDate, variance }) => [endDate, variance / median]));
  }
  const dates = market.days.date;

  test('quiet weekends are learnt', () => {
    const everyDay = { calendar: '24x7' };
    const first = changed((value) => value, everyDay).days.date[0];
    const isWeekend = (row) => [0, 6].includes(weekdayOf(first + row));
    const ahead = relativeVariances(
      changed((value, row) => (isWeekend(row) ? value / Math.SQRT2 : value), everyDay),
      7,
    );
    Object.values(ahead).forEach((ratio, day) =>
      expectNear(ratio, isWeekend(700 + day) ? 0.55 : 1, { abs: 0.22 }),
    );
  });

  test('a half day is expected to be quiet', () => {
    expect(relativeVariances(history, 60)['2012-11-23']).toBeLessThan(0.8);
  });

  test('quarterly earnings nights are learnt', () => {
    const isReport = (row) => (dates[row] - dates[715]) % 91 === 0;
    const share = changed((value, row, step) =>
      step < 0 && isReport(row) ? Math.sign(value) * 0.05 : value,
    );
    expect(relativeVariances(share, 30)[formatDate(dates[715])]).toBeGreaterThan(4);
  });

  test('announcements are learnt', () => {
    const listed = Array.from(dates.filter((_, row) => row % 17 === 8)).map(formatDate);
    const series = { calendar: 'XNYS', announcements: { meeting: listed } };
    const sample = changed((value, row) => (row % 17 === 8 ? 2 * value : value), series);
    expectNear(relativeVariances(sample, 12)[formatDate(dates[705])], 4, { rel: 0.35 });
  });
});

describe('awkward prices', () => {
  test('a halt leaves the VaR near where it was, with a warning', () => {
    const halted = changed((value, row) => (row >= 650 ? 0 : value));
    for (const sample of [halted, keeping(halted, ['return'])]) {
      const { results, warnings } = risk(sample);
      expectNear(results[0].var, latestVar(firstDays(history, 650)), { rel: 0.6 });
      expect(codes({ warnings })).toContain('prices_frozen');
    }
  });

  test('a halt in the past leaves no trace', () => {
    const resumed = changed((value, row) => (row >= 400 && row < 500 ? 0 : value));
    expectNear(latestVar(resumed), latestVar(history), { rel: 0.1 });
  });

  test('a peg that moves a tick on one day in five has a VaR of about a tick', () => {
    const ticks = history.days.return.map((value) => (Math.abs(value) > 0.013 ? Math.sign(value) * 1e-4 : 0));
    const { results, warnings } = risk(historyFrom(Array.from(ticks, (tick) => ({ return: tick }))));
    expect(results[0].var).toBeGreaterThan(1e-4);
    expect(results[0].var).toBeLessThan(5e-4);
    expect(codes({ warnings })).toContain('idle_days');
  });

  test('a price that has moved twice is refused', () => {
    const rows = Array.from({ length: 300 }, (_, row) => ({ return: row % 140 === 100 ? 0.01 : 0 }));
    expect(problemOf(() => fit(historyFrom(rows)))).toMatchObject({ code: 'no_variation' });
  });

  test('a 40% gap is soon forgotten, and a day of 40% turmoil is not taken for one', () => {
    const gap = changed((value, row, step) => (row === 640 && step < 0 ? -0.4 : value));
    expectNear(latestVar(gap), latestVar(history), { rel: 0.3 });
    const turmoil = changed((value, row) => (row === 699 ? 40 * value : value));
    expect(latestVar(turmoil)).toBeGreaterThan(8 * latestVar(history));
    expect(latestVar(turmoil)).toBeLessThan(40 * latestVar(history));
  });
});
