import { createCalendar } from '../../src/engine/market/calendars/create.js';
import { formatDate, parseDate } from '../../src/engine/market/dates.js';
import { Refresher } from '../../src/service/forecasts/refresher.js';
import { simulatedPrices } from '../support/histories.js';
import { localService, rowsOf } from '../support/local.js';

const symbol = 'X';
afterEach(() => jest.restoreAllMocks());
const setClock = (time: string) => jest.spyOn(Date, 'now').mockReturnValue(Date.parse(time));
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const detailOf = ({ warnings }, code) => warnings.find((warning) => warning.code === code)?.detail;

/** A close for each trading day of a calendar, with a daily move of about 1%. */
function closes(name: string, from: string, to: string) {
  const calendar = createCalendar({ calendar: name });
  const rows = [];
  for (
    let day = calendar.nextTradingDay(parseDate(from) - 1);
    day <= parseDate(to);
    day = calendar.nextTradingDay(day)
  )
    rows.push({ date: formatDate(day), close: 100 + Math.sin(day * day) });
  return rows;
}

async function seriesOf(calendar: string, rows = undefined) {
  const { ask } = await localService();
  const put = (days) => ask('putRealized', { symbol, calendar }, { days });
  const days = async () => (await ask('listRealized', { symbol })).days;
  const risk = (input = {}) => ask('getVar', { symbol, model: 'ewma', ...input });
  return { ask, put, days, risk, receipt: rows && (await put(rows)) };
}

describe('rows on days when the market is shut', () => {
  test('are no days if filled, and the forecast is that of the true days', async () => {
    const real = closes('XNYS', '2024-01-02', '2024-07-08');
    const filled = closes('24x7', '2024-01-02', '2024-07-08').map(({ date }) => ({
      date,
      close: real.findLast((row) => row.date <= date).close,
    }));
    const [plain, padded] = [await seriesOf('XNYS', real), await seriesOf('XNYS', filled)];
    expect(padded.receipt).toMatchObject({ warnings: [] });
    expect(await padded.days()).toEqual(await plain.days());
    expect((await padded.risk()).results).toEqual((await plain.risk()).results);
    expect((await padded.ask('getSeries', { symbol })).days.final).toBe(real.length);
    await padded.ask('putSeries', { symbol, calendar: '24x7' });
    expect(await padded.days()).toHaveLength(filled.length);
  });

  test("start Monday's bar on FX, though they come in an upload of their own", async () => {
    const { put, days } = await seriesOf('FX', [
      { date: '2024-03-01', open: 99, high: 101, low: 98, close: 100 },
      { date: '2024-03-03', open: 101, high: 105, low: 100.5, close: 102 },
    ]);
    expect(await days()).toHaveLength(1);
    await put([{ date: '2024-03-04', open: 102, high: 104, low: 101, close: 103 }]);
    const monday = { date: '2024-03-04', open: 101, close: 103, return: Math.log(1.03) };
    expect((await days())[1]).toMatchObject(monday);
  });

  test.each([
    ['FX', 3e-4],
    ['XNYS', 2e-4],
  ])('add their given returns to the next day on %s', async (calendar, rv) => {
    const { days } = await seriesOf(calendar, [
      { date: '2024-03-01', return: 0.01, rv: 1e-4 },
      { date: '2024-03-02', return: 0.01, rv: 1e-4 },
      { date: '2024-03-03', return: -0.005, rv: 1e-4 },
      { date: '2024-03-04', return: 0.02, rv: 2e-4 },
    ]);
    expect((await days())[1]).toMatchObject({ return: 0.015, rv: expect.closeTo(rv, 12) });
  });

  test('stay days in the years before a preset is complete', async () => {
    const rows = closes('24x7', '1930-03-03', '1930-03-08');
    expect(await (await seriesOf('XNYS', rows)).days()).toHaveLength(6);
  });

  test.each([
    ['24x7', 'XNYS'],
    ['24x7', 'FX'],
    ['XLON', 'XNYS'],
    ['XTKS', 'XETR'],
    ['FX', 'XNYS'],
  ])('of %s on %s name the right calendar, on forecasts too', async (right, wrong) => {
    const { receipt, risk } = await seriesOf(wrong, closes(right, '2023-01-01', '2024-06-28'));
    expect(detailOf(receipt, 'wrong_calendar')).toContain(`The calendar ${right} fits`);
    expect(codes(await risk())).toContain('wrong_calendar');
  });

  test('draw no warning as Sunday evenings on FX', async () => {
    const rows = closes('24x7', '2024-01-02', '2024-06-28').filter(
      ({ date }) => new Date(date).getUTCDay() !== 6,
    );
    expect((await seriesOf('FX', rows)).receipt.warnings).toEqual([]);
  });
});

describe('absent days', () => {
  const without = (rows, from, to) => rows.filter(({ date }) => date < from || date > to);

  test('are dated, and the return across Easter is kept', async () => {
    const rows = without(closes('FX', '2024-03-25', '2024-04-02'), '2024-03-29', '2024-04-01');
    const { receipt, days } = await seriesOf('FX', rows);
    expect(detailOf(receipt, 'missing_days')).toContain('2 trading days: 2024-03-29 to 2024-04-01');
    expect((await days())[4].return).toBe(Math.log(rows[4].close / rows[3].close));
  });

  test('are noticed between uploads, but not where they may be holidays', async () => {
    const { put } = await seriesOf('XNYS', closes('XNYS', '2024-08-01', '2024-08-05'));
    expect(detailOf(await put(closes('XNYS', '2024-08-16', '2024-08-16')), 'missing_days')).toContain(
      '8 trading days',
    );
    expect((await seriesOf('weekdays', closes('XLON', '2023-01-01', '2024-06-28'))).receipt.warnings).toEqual(
      [],
    );
  });

  test('do not hide a crash, however long the halt', async () => {
    const reopened = async (date, factor) => {
      const rows = closes('XNYS', '2023-01-03', '2024-03-01');
      return (await seriesOf('XNYS', [...rows, { date, close: factor * rows.at(-1).close }])).risk();
    };
    const [week, weeks] = [await reopened('2024-03-08', 0.4), await reopened('2024-03-22', 0.4)];
    expect(weeks.results[0].var).toBeCloseTo(week.results[0].var, 6);
    expect(detailOf(weeks, 'data_hole')).toContain('moves -60% across');
    const drifted = await reopened('2024-03-22', 0.95);
    expect(detailOf(drifted, 'data_hole')).toContain('move of -5% across this hole is left out');
    expect(drifted.results[0].var).toBeLessThan(0.03);
  });

  test.each(['XNYS', '24x7'])(
    'do not hide a crash in prices on %s, whose listed night stays unknown',
    async (calendar) => {
      const all = rowsOf(
        simulatedPrices({ days: 150, from: '2024-01-02', stepMinutes: 30, options: { calendar } }),
      );
      const end = all.at(-1).time;
      const prices = all
        .filter(({ time }) => time <= end - 22 * 864e5 || time > end - 864e5)
        .map(({ time, price }) => ({ time, price: time > end - 864e5 ? 0.4 * price : price }));
      const { ask, days, risk } = await seriesOf(calendar);
      await ask('addPrices', { symbol, calendar }, { prices });
      expect((await days()).at(-1).overnightReturn).toBeNull();
      // The model gives the latest squared return a weight of 0.06.
      expect((await risk()).results[0].var).toBeGreaterThan(2.3 * Math.sqrt(0.06) * 0.8);
    },
  );
});

describe('the clock', () => {
  const rows = closes('XNYS', '2023-06-01', '2024-03-08');

  test('never makes a running bar final; sending it again does', async () => {
    setClock('2024-03-08T16:00:00Z');
    const { ask, put, days, risk, receipt } = await seriesOf('XNYS', rows);
    expect(codes(receipt)).toEqual(['unfinished_day']);
    setClock('2024-03-08T16:01:00Z');
    expect((await put(rows)).dataVersion).toBe(receipt.dataVersion);
    expect(await risk()).toMatchObject({ asOf: '2024-03-07', stale: false });
    setClock('2024-03-08T22:00:00Z');
    expect((await days()).at(-1).status).toBe('open');
    expect((await ask('getSeries', { symbol })).days).toEqual({ final: rows.length - 1, thin: 0, open: 1 });
    expect(await risk()).toMatchObject({ asOf: '2024-03-07', stale: true });
    await put(rows.slice(-1));
    expect(await risk()).toMatchObject({ asOf: '2024-03-08', stale: false, warnings: [] });
  });

  test('closes a row sent at the bell, and a later day closes one sent earlier', async () => {
    setClock('2024-03-07T16:00:00Z');
    const { put, risk } = await seriesOf('XNYS', rows.slice(0, -1));
    setClock('2024-03-08T20:59:00Z');
    await put(rows.slice(-1));
    const before = await risk();
    expect([before.asOf, codes(before)]).toEqual(['2024-03-07', ['unfinished_day']]);
    setClock('2024-03-08T21:00:00Z');
    expect((await risk()).asOf).toBe('2024-03-08');
  });

  test('never makes a day of a row that was dated in the future', async () => {
    setClock('2024-03-08T22:00:00Z');
    const { put, days, risk, receipt } = await seriesOf('XNYS', [...rows, { date: '2024-03-12', close: 50 }]);
    expect(detailOf(receipt, 'future_rows')).toContain('2024-03-12');
    setClock('2024-03-13T22:00:00Z');
    expect(await risk()).toMatchObject({ asOf: '2024-03-08', stale: true });
    await put([{ date: '2024-03-13', close: 100 }]);
    expect((await days()).slice(-2).map(({ date }) => date)).toEqual(['2024-03-08', '2024-03-13']);
  });

  test.each(['2062-03-08T18:00:00Z', '2062-03-11T03:00:00Z', '2024-03-08T21:00:00Z'])(
    'is not overruled by a price at %s',
    async (time) => {
      setClock('2024-03-08T19:00:00Z');
      const all = rowsOf(simulatedPrices({ days: 140, from: '2023-09-01', stepMinutes: 30 }));
      const prices = all.filter((row) => row.time <= Date.now());
      const { ask, risk } = await seriesOf('XNYS');
      await ask('addPrices', { symbol, calendar: 'XNYS' }, { prices });
      const { results } = await risk();
      const receipt = await ask('addPrices', { symbol }, { prices: [{ time, price: prices.at(-1).price }] });
      expect(codes(receipt)).toContain('future_prices');
      expect(await risk()).toMatchObject({ asOf: '2024-03-07', stale: false, results });
      setClock('2024-03-08T21:00:00Z');
      expect(await risk()).toMatchObject({ asOf: '2024-03-08', stale: false });
      setClock('2024-03-11T20:00:00Z');
      expect(await risk()).toMatchObject({ asOf: '2024-03-08', stale: true });
    },
  );
});

describe('a calendar whose holidays run out', () => {
  test('warns when a forecast or a day passes them, until the user lists the next year', async () => {
    setClock('2026-12-24T12:00:00Z');
    const { ask, put, risk } = await seriesOf('XSHG', closes('XSHG', '2026-01-05', '2026-12-24'));
    expect(codes(await risk({ horizon: [5] }))).toEqual([]);
    expect(detailOf(await risk({ horizon: [1, 6] }), 'calendar_expired')).toMatch(
      /through 2026-12-31.*holidays/,
    );
    setClock('2027-02-04T12:00:00Z');
    expect(codes(await put(closes('XSHG', '2026-12-25', '2027-02-04')))).toEqual(['calendar_expired']);
    expect(codes(await risk())).toEqual(['calendar_expired']);
    const holidays = ['2027-02-09', '2027-02-10', '2027-02-11', '2027-02-12'];
    expect(codes(await ask('putSeries', { symbol, holidays }))).toEqual([]);
    expect(await risk()).toMatchObject({ forDate: '2027-02-15', warnings: [] });
  });

  test('calls a series stale only after more days than a holiday could last', async () => {
    setClock('2027-02-12T12:00:00Z');
    const { risk } = await seriesOf('XSHG', closes('XSHG', '2026-01-05', '2027-02-04'));
    expect((await risk()).stale).toBe(false);
    setClock('2027-02-17T12:00:00Z');
    expect((await risk()).stale).toBe(true);
  });
});

test("operators are told when each calendar's holidays end, by the series that knows the fewest", async () => {
  const { ask, service } = await localService();
  await ask('putSeries', { symbol: 'A', calendar: 'XSHG' });
  await ask('putSeries', { symbol: 'B', calendar: 'XSHG', holidays: ['2027-02-09'] });
  await ask('putSeries', { symbol: 'C', calendar: 'XNYS' });
  const through = await new Promise((resolve, fault) => {
    const refresher = new Refresher(service, {
      fault,
      counted: (_all, _stale, dates) => (refresher.stop(), resolve(dates)),
    });
    refresher.start();
  });
  expect(through).toEqual(
    new Map([
      ['XSHG', parseDate('2026-12-31')],
      ['XNYS', Infinity],
    ]),
  );
});
