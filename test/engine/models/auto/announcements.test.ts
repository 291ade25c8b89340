import { checkSeriesOptions } from '../../../../src/engine/market/check-options.js';
import { formatDate } from '../../../../src/engine/market/dates.js';
import { Random } from '../../../../src/engine/numerics/random.js';
import { mean } from '../../../../src/engine/numerics/statistics.js';
import { expectNear } from '../../../support/reference.js';
import { firstDays, marketSample, predictLatest, problemOf } from '../samples.js';
import { codes, fit, latestVar, risk } from './support.js';

// An ordinary day's volatility is 1%. Reports move the night by 5% on irregular dates, which only a list can tell, and
// meetings add half a day's variance.
const DAYS = 1300;
const random = new Random(5);
const reports = Array.from({ length: 20 }, (_, quarter) => 20 + 64 * quarter + random.integer(30));
const meetings = Array.from({ length: 40 }, (_, at) => 7 + 32 * at).concat(
  reports.filter((_, at) => at % 4 === 0),
);
const share = marketSample({
  days: DAYS,
  adjust: (value, row, step) => {
    if (step < 0 && reports.includes(row)) return Math.sign(value) * 0.05;
    const usual = step < 0 ? 0.004 : 0.001;
    return usual * (meetings.includes(row) ? Math.sqrt(1.5) : 1) * random.normal();
  },
});
const REPORT = reports[19];
const dateOf = (row) => formatDate(share.days.date[row]);

/** The share on the eve of a row, with those lists. */
const before = (row, announcements, options = {}) => ({
  ...firstDays(share, row),
  options: { ...share.options, ...options, announcements },
});
const tomorrow = (sample) => predictLatest(fit(sample), sample)[0];
const earnings = reports.map(dateOf);

test('a list learns the size of its days, and a second list does not dilute it', () => {
  const alone = before(REPORT, { earnings });
  const both = before(REPORT, { earnings, fomc: meetings.map(dateOf) });
  const variances = reports.slice(12).map((row) => tomorrow(before(row, { earnings })).moments().variance);
  expectNear(Math.sqrt(mean(variances)), 0.051, { rel: 0.15 });
  expectNear(latestVar(both), latestVar(alone), { rel: 0.08 });

  const weights = fit(both).parts.find(({ name }) => name === 'announcements')!.parameters;
  expect(weights.map(({ name }) => name)).toEqual(['earnings', 'fomc']);
  expect(weights[0].value).toBeGreaterThan(12);
  expectNear(weights[1].value, 0.5, { abs: 0.6 });
  expect(codes(risk(both))).toEqual([]);
});

test('a listed report does not raise the next day’s VaR', () => {
  const [eve, after] = [REPORT - 1, REPORT + 1].map((row) => latestVar(before(row, { earnings })));
  expectNear(after, eve, { rel: 0.3 });
});

test('news after the close moves the next trading day, and news before the open its own', () => {
  const afterClose = { timing: 'after-close', dates: reports.map((row) => dateOf(row - 1)) };
  const beforeOpen = reports.map((row) => ({ date: dateOf(row), timing: 'before-open' }));
  const [onEve, onDay] = [REPORT - 1, REPORT].map((row) => latestVar(before(row, { earnings: afterClose })));
  expect(onDay).toBeGreaterThan(3 * onEve);
  expect(latestVar(before(REPORT, { earnings: beforeOpen }))).toBe(onDay);
});

test('news on a day without trading moves the next trading day', () => {
  const monday = share.days.date.findLastIndex((date, row, dates) => date - dates[row - 1] === 3);
  const [onSunday, onMonday] = [1, 0].map((back) => {
    const date = formatDate(share.days.date[monday] - back);
    return latestVar(before(monday, { vote: [{ date, expectedMove: 0.1 }] }));
  });
  expect(onSunday).toBe(onMonday);
});

describe('an expected move', () => {
  const moving = (expectedMove, timing?) => ({ earnings: [{ date: dateOf(REPORT), expectedMove, timing }] });

  test('sets the variance of the day and of its return, and adds to longer horizons', () => {
    const sample = before(REPORT, moving(0.08));
    const implied = (0.08 ** 2 * Math.PI) / 2;
    expectNear(tomorrow(sample).moments().variance, implied, { rel: 1e-12 });
    expectNear(tomorrow(sample).returnDistribution().variance, implied, { rel: 1e-12 });
    expect(codes(risk(sample))).not.toContain('few_announcements');

    const week = before(REPORT - 3, moving(0.08));
    const [prediction] = predictLatest(fit(week), week, { horizons: [5], paths: 10_000 });
    expectNear(prediction.returnDistribution().variance, implied + 4e-4, { rel: 0.15 });
  });

  test('cannot take the VaR below an ordinary day’s', () => {
    const eve = latestVar(before(REPORT - 1, {}));
    expectNear(latestVar(before(REPORT, moving(1e-4))), eve, { rel: 0.3 });
  });

  test('of another list does not cut the VaR of a report on the same day, and yields to its own', () => {
    const fomc = [{ date: dateOf(REPORT), expectedMove: 0.012 }];
    expectNear(latestVar(before(REPORT, { earnings, fomc })), latestVar(before(REPORT, { earnings })), {
      rel: 0.01,
    });
    const priced = before(REPORT, { ...moving(0.03), fomc: [...meetings, REPORT].map(dateOf) });
    expectNear(tomorrow(priced).moments().variance, (0.03 ** 2 * Math.PI) / 2, { rel: 1e-12 });
  });

  test('in the night is no part of an open-to-close return', () => {
    const sample = before(REPORT, moving(0.08, 'before-open'), { returns: 'open-to-close' });
    expect(Math.sqrt(tomorrow(sample).moments().variance)).toBeLessThan(0.03);
  });

  test.each([8, 0, -0.05])('of %s is refused', (move) => {
    const problem = problemOf(() => checkSeriesOptions(before(REPORT, moving(move)).options));
    expect(problem).toMatchObject({ code: 'invalid_expected_move' });
  });
});

test('a list with too little history says so', () => {
  const { warnings } = risk(before(REPORT, { earnings: earnings.slice(-3) }));
  expect(warnings).toEqual([
    { code: 'few_announcements', detail: expect.stringMatching(/2 dates.*earnings/) },
  ]);
});
