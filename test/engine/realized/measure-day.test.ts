import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { formatDate, parseDate } from '../../../src/engine/market/dates.js';
import { isThin } from '../../../src/engine/realized/day.js';
import { measureDay } from '../../../src/engine/realized/measure-day.js';
import { describeWithRealData, SHARED } from '../../support/optional.js';
import { expectNear } from '../../support/reference.js';
import { measureAll, minutesOf, realInstrument, seriesOf } from './series.js';

const { log } = Math;
const MORNING = { timezone: 'UTC', sessions: [{ open: '09:00', close: '09:20' }] };

/** Rows are [time in March 2024 UTC, price, whether it is a bar's open]. */
function pricesOf(rows) {
  const times = rows.map(([time]) => Date.parse(`2024-03-${time}Z`));
  return { times, prices: rows.map((row) => row[1]), barOpens: rows.map((row) => row[2]) };
}
const daysOf = (options, rows) => measureAll(pricesOf(rows), seriesOf(options)).all;
const expectDay = (day, expected) => expectNear(day, expected, { rel: 1e-12 });
const fullMorning = (date, price) =>
  ['05', '10', '15', '20'].map((minute) => [`${date}T09:${minute}`, price]);

test('a grid point takes the last in-session price at or before it', () => {
  const [day] = daysOf(MORNING, [
    ['04T08:59:30', 1],
    ['04T09:00', 100],
    ['04T09:09:10', 150],
    ['04T09:10', 102],
    ['04T09:10:00.001', 103],
    ['04T09:20:00.001', 999],
  ]);
  expectDay(day, {
    open: 100,
    close: 103,
    intervals: 4,
    coverage: 0.75,
    rv: log(1.02) ** 2 + log(103 / 102) ** 2,
  });
  expect([day.overnightReturn, day.return]).toEqual([NaN, log(1.03)]);
  expect(day.closeTime).toBe(Date.parse('2024-03-04T09:20Z'));
});

test('the first price serves for earlier grid points, and a shorter last step reaches the close', () => {
  const [day] = daysOf({ ...MORNING, samplingMinutes: 6 }, [
    ['04T09:12:20', 100],
    ['04T09:12:40', 101],
    ['04T09:20', 99],
  ]);
  expectDay(day, { open: 100, intervals: 4, coverage: 0.5, rv: log(1.01) ** 2 + log(99 / 101) ** 2 });
});

test("a bar's open is a price but covers nothing", () => {
  const [day] = daysOf(MORNING, [
    ['04T09:00:00.001', 100, true],
    ['04T09:19:59.999', 104],
  ]);
  expectDay(day, { open: 100, close: 104, coverage: 0.25 });
});

test('the move across a lunch break is part of the first return after it', () => {
  const sessions = [
    { open: '09:00', close: '09:05' },
    { open: '10:00', close: '10:05' },
  ];
  const [day] = daysOf({ timezone: 'UTC', sessions }, [
    ['04T09:00', 100],
    ['04T09:05', 100],
    ['04T09:30', 500],
    ['04T10:00', 110],
    ['04T10:05', 105],
  ]);
  expectDay(day, { intervals: 2, rv: log(1.05) ** 2 });
});

test('the night runs from the last final day, over a thin one', () => {
  const rows = [...fullMorning('04', 100), ['05T09:05', 150], ...fullMorning('06', 110)];
  const days = daysOf(MORNING, rows);
  expect(days.map((day) => isThin(day.coverage))).toEqual([false, true, false]);
  expectDay(days[2], { overnightReturn: log(1.1), return: log(1.1) });
  expectDay(daysOf({ ...MORNING, returns: 'open-to-close' }, rows)[2], {
    overnightReturn: log(1.1),
    return: 0,
  });
});

test('no return crosses a hole', () => {
  const night = (date) =>
    daysOf(MORNING, [...fullMorning('04', 100), ...fullMorning(date, 110)])[1].overnightReturn;
  expect([night('18'), night('19')]).toEqual([log(1.1), NaN]);
  const open = (date) =>
    daysOf({ calendar: '24x7', samplingMinutes: 720 }, [
      ['04T10:00', 100],
      [`${date}T10:00`, 110],
    ])[1].open;
  expect([open('08'), open('09')]).toEqual([100, 110]);
});

test('a round-the-clock day opens at the previous close, and a boundary price closes the earlier trading day', () => {
  const days = daysOf({ calendar: 'FX', samplingMinutes: 720 }, [
    ['01T22:00', 100], // Friday 17:00 in New York
    ['03T22:00', 103], // Sunday 17:00
    ['04T09:00', 102],
    ['04T22:00', 104],
  ]);
  expect(days.map((day) => formatDate(day.date))).toEqual(['2024-03-01', '2024-03-04']);
  expectDay(days[1], { open: 100, close: 104, overnightReturn: 0, rv: log(1.02) ** 2 + log(104 / 102) ** 2 });
  expect(days[1].openingGap).toBe(log(1.03));
});

test('an adjustment rescales the days before its date', () => {
  const adjustments = [{ date: '2024-03-05', factor: 0.25 }];
  const days = daysOf({ ...MORNING, adjustments }, [...fullMorning('04', 400), ...fullMorning('05', 101)]);
  expectDay(days, [
    { open: 100, close: 100 },
    { close: 101, overnightReturn: log(1.01) },
  ]);
});

test('the jump grid has 15-minute steps even where they are no multiple of the sampling', () => {
  const prices = pricesOf([
    ['04T09:00', 100],
    ['04T09:15', 101],
    ['04T09:16', 107],
    ['04T09:20', 103],
  ]);
  const { history } = measureAll(prices, seriesOf({ ...MORNING, samplingMinutes: 10 }));
  expectNear(history.intradayReturns[0], [log(1.01), log(103 / 101)], { rel: 1e-12 });
});

test('a day without an in-session price is no day', () => {
  const prices = pricesOf([
    ['02T09:10', 100],
    ['04T08:00', 100],
  ]);
  expect(measureAll(prices, seriesOf(MORNING)).all).toEqual([]);
  expect(
    measureDay(minutesOf(prices), parseDate('2024-03-04'), seriesOf(MORNING), undefined),
  ).toBeUndefined();
});

test('absurd prices give finite measures', () => {
  const [day] = daysOf(MORNING, [
    ['04T09:00', 1e-300],
    ['04T09:10', 1e300],
    ['04T09:20', 1e-300],
  ]);
  expect(day.rv).toBeCloseTo(2 * (600 * Math.LN10) ** 2, 3);
});

describeWithRealData('days of real prices', () => {
  const moduleAt = (name) => JSON.stringify(pathToFileURL(join(SHARED, 'checks/lib', name)));

  test.each(['TQQQ', 'VN30F1M'])('%s equals an independent implementation', (symbol) => {
    const script = `
      const { instruments } = await import(${moduleAt('instruments.mjs')});
      const { finalDays } = await import(${moduleAt('realized.mjs')});
      const each = instruments(${JSON.stringify(join(SHARED, 'data'))}).find(({ symbol }) => symbol === '${symbol}');
      console.log(JSON.stringify(finalDays(each.prices(), each.series)));`;
    const output = execFileSync(process.execPath, ['--input-type=module', '-e', script], { maxBuffer: 1e8 });
    const instrument = realInstrument(symbol);
    const days = measureAll(instrument, seriesOf(instrument.options))
      .all.filter((day) => !isThin(day.coverage))
      .map((day) => ({ ...day, date: formatDate(day.date) }));
    expectNear(JSON.parse(JSON.stringify(days)), JSON.parse(output.toString()), { rel: 1e-9 });
  });
});
