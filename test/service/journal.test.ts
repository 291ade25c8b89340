import { Journal } from '../../src/store/journal.js';
import { dailyBook } from '../support/daily-book.js';
import { localService } from '../support/local.js';

const book = dailyBook(['A', 'B'], 200);
const { dates, closes } = book;
const [symbol, name] = ['A', 'book'];
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const setClock = (day: number, time: string) =>
  jest.spyOn(Date, 'now').mockReturnValue(Date.parse(`${dates[day]}T${time}Z`));
afterEach(() => jest.restoreAllMocks());

async function loaded(last = 100) {
  const { ask, service } = await localService();
  const post = (first, end = first, of?) =>
    ask('addDailyBook', { calendar: 'XNYS' }, book.csv(first, end, of));
  await post(0, last);
  return {
    ask,
    service,
    post,
    setClose: (day, close) => ask('putRealized', { symbol }, { days: [{ date: dates[day], close }] }),
    journal: (filters = {}) => ask('getJournal', { symbol, ...filters }),
    hold: (quantity, more = {}) =>
      ask('putPortfolio', {
        name,
        positions: [
          { symbol: 'A', quantity },
          { symbol: 'B', value: -2e4 },
        ],
        ...more,
      }),
    bookJournal: (filters = {}) => ask('getPortfolioJournal', { name, ...filters }),
  };
}

describe("a series' journal", () => {
  test('holds what was served for both sides, and gains the outcome when the day is final', async () => {
    const { ask, post, journal } = await loaded();
    const served = (position?) => ask('getVar', { symbol, confidence: [0.99, 0.975], position });
    const [long, short] = [await served(), await served(-1)];
    const first = await journal();
    expect(first).toMatchObject({ days: 0, exceptions: 0, zone: null });
    expect(first.entries).toHaveLength(1);
    const { asOf, forDate, dataVersion, engineVersion, results } = long;
    const issued = { asOf, forDate, dataVersion, engineVersion, results, revision: 1, model: 'auto' };
    expect(first.entries[0]).toMatchObject({ ...issued, return: null, exception: null });
    expect(first.entries[0].shortResults.map((result) => result.var)).toEqual(
      short.results.map((result) => result.var),
    );

    await post(101);
    const { entries, days } = await journal();
    expect(entries[0]).toMatchObject({ ...issued, issuedAt: first.entries[0].issuedAt, exception: false });
    expect(entries[0].return).toBeCloseTo(Math.log(closes.A[101] / closes.A[100]), 12);
    expect([entries.length, days]).toEqual([2, 1]);
  });

  test('issues the days that came one by one and were missed, but only the last of a load', async () => {
    const { post, journal } = await loaded();
    await journal();
    for (const day of [101, 102, 103]) await post(day);
    await post(104, 110);
    await post(111, 120);
    const reply = await journal();
    expect(reply.entries.map(({ asOf }) => asOf)).toEqual([100, 101, 102, 103, 120].map((day) => dates[day]));
    expect(reply.warnings).toMatchObject([
      { code: 'journal_gap', detail: expect.stringContaining(`after ${dates[104]} up to ${dates[120]}`) },
    ]);
  });

  test('a correction adds a revision and restates the outcome, and a change without effect adds nothing', async () => {
    const { ask, post, setClose, journal } = await loaded();
    await journal();
    await setClose(101, 0.8 * closes.A[100]);
    const wrong = await journal();
    expect(wrong).toMatchObject({ days: 1, exceptions: 1 });
    await post(101);
    const { entries, exceptions } = await journal({ revisions: 'all' });
    expect(entries.map(({ revision }) => revision)).toEqual([1, 1, 2]);
    expect(entries[0]).toMatchObject({ exception: false, restated: true });
    expect(entries[1]).toEqual(wrong.entries[1]);
    expect(exceptions).toBe(0);
    expect((await journal()).entries).toEqual([entries[0], entries[2]]);

    await setClose(101, 1);
    await post(101);
    expect((await journal({ revisions: 'all' })).entries).toEqual(entries);
    await ask('deleteRealized', { symbol, from: dates[101], to: dates[101] });
    expect((await journal()).entries.map((entry) => entry.return)).toEqual([null, null]);
  });

  test('an entry is late once its day has opened, and nothing replaces it after the close', async () => {
    setClock(100, '22:00');
    const { setClose, journal } = await loaded();
    await journal();
    setClock(101, '14:30');
    await setClose(100, 1.01 * closes.A[100]);
    await journal();
    setClock(101, '22:00');
    await setClose(100, 1.02 * closes.A[100]);
    const { entries } = await journal({ revisions: 'all' });
    expect(entries.map(({ late, secondsLate }) => [late, secondsLate])).toEqual([
      [false, 0],
      [true, 3600],
    ]);
  });

  test('counts the last 250 days up to `to`, and grades them as Basel does', async () => {
    const { service, journal } = await loaded();
    const log = new Journal(service.store, await service.store.record(symbol));
    const dayOf = (at) => new Date(Date.UTC(2020, 0, 1 + at)).toISOString().slice(0, 10);
    for (let at = 0; at < 256; at++) {
      const outcomes = [{ return: 0, exception: at < 10 }];
      await log.append('journal-outcomes', { forDate: dayOf(at), revision: 1, recordedAt: '', outcomes });
    }
    expect(await journal({ to: dayOf(249) })).toMatchObject({ days: 250, exceptions: 10, zone: 'red' });
    expect(await journal({ to: dayOf(254) })).toMatchObject({ days: 250, exceptions: 5, zone: 'amber' });
    expect(await journal()).toMatchObject({ days: 250, exceptions: 4, zone: 'green' });
  });

  test('comes in pages, between dates, and goes with its series', async () => {
    const { ask, post, setClose, journal } = await loaded();
    for (const day of [101, 102]) {
      await setClose(day, 1.01 * closes.A[day]);
      await journal();
      await post(day);
      await journal();
    }
    for (const [revisions, length] of [
      ['all', 5],
      ['latest', 3],
    ] as const) {
      const paged = [];
      let cursor;
      do {
        const page = await journal({ revisions, limit: 1, cursor });
        paged.push(...page.entries);
        cursor = page.nextCursor;
      } while (cursor);
      expect(paged).toHaveLength(length);
      expect(paged).toEqual((await journal({ revisions })).entries);
    }
    expect((await journal({ from: dates[102], to: dates[102] })).entries).toMatchObject([
      { forDate: dates[102], revision: 2 },
    ]);
    await ask('deleteSeries', { symbol });
    await post(0, 10);
    const empty = await journal();
    expect([empty.entries, codes(empty)]).toEqual([[], ['entry_not_issued']]);
  });

  test('writers at once issue each entry once', async () => {
    const { post, journal } = await loaded();
    await journal();
    await post(101);
    await post(102);
    const replies = await Promise.all([1, 2, 3].map(() => journal({ revisions: 'all' })));
    for (const { entries } of replies)
      expect(entries.map(({ revision, restated }) => [revision, restated])).toEqual(
        Array(3).fill([1, false]),
      );
  });
});

describe("a portfolio's journal", () => {
  const profitOf = (quantity, day) =>
    quantity * (closes.A[day] - closes.A[day - 1]) - 2e4 * (closes.B[day] / closes.B[day - 1] - 1);

  test('waits for every member, and gives each revision the profit of its own positions', async () => {
    const { ask, post, hold, bookJournal } = await loaded();
    await hold(1000);
    const served = await ask('getPortfolioVar', { name, confidence: [0.99, 0.975] });
    expect((await bookJournal()).entries).toMatchObject([
      { version: 1, results: served.results, profit: null },
    ]);
    await hold(1000, { limits: [{ measure: 'var', amount: 1 }] });
    await bookJournal();
    await hold(3000);
    await post(101, 101, ['A']);
    const behind = await bookJournal();
    expect([behind.entries.length, codes(behind)]).toEqual([1, ['members_behind']]);

    await post(101, 101, ['B']);
    const { entries } = await bookJournal({ revisions: 'all' });
    expect(entries.map(({ version, revision }) => [version, revision])).toEqual([
      [1, 1],
      [3, 2],
      [3, 1],
    ]);
    expect(entries[0].profit).toBeCloseTo(profitOf(1000, 101), 6);
    expect(entries[1].profit).toBeCloseTo(profitOf(3000, 101), 6);
    expect(entries[1].return).toBe(entries[1].profit / entries[1].grossExposure);
  });

  test("tomorrow's positions, sent before today's closes, do not replace the forecast that was in force", async () => {
    setClock(100, '22:00');
    const { post, hold, bookJournal, setClose } = await loaded();
    await hold(1000);
    await bookJournal();
    setClock(101, '20:30');
    await hold(1);
    await bookJournal();
    await post(101);
    await setClose(101, 0.9 * closes.A[100]);
    const { entries, exceptions } = await bookJournal({ revisions: 'all' });
    expect(entries).toMatchObject([
      { version: 1, late: false, exception: true },
      { version: 2, late: false },
    ]);
    expect(exceptions).toBe(1);
  });

  test('a missed day is of the positions that were held, and a later split leaves its profit alone', async () => {
    const { ask, post, hold, bookJournal } = await loaded();
    await hold(1000);
    await bookJournal();
    await post(101);
    await post(102);
    await hold(2000);
    expect((await bookJournal()).entries.map(({ version }) => version)).toEqual([1, 1, 2]);
    await ask('putRealized', { symbol }, { days: [{ date: dates[103], close: closes.A[103] / 4 }] });
    await ask('putSeries', { symbol, adjustments: [{ date: dates[103], factor: 0.25 }] });
    await post(103, 103, ['B']);
    const { entries } = await bookJournal();
    [1000, 1000, 2000].forEach((quantity, at) =>
      expect(entries[at].profit).toBeCloseTo(profitOf(quantity, 101 + at), 6),
    );
  });

  test('keeps the 50 rows that matter most of a large book', async () => {
    const { ask, bookJournal } = await loaded();
    await ask('putPortfolio', {
      name,
      positions: Array.from({ length: 60 }, (_, at) => ({ symbol, value: 1 + at })),
    });
    const [{ results, omittedPositions }] = (await bookJournal()).entries;
    expect([results[0].positions.length, results[0].positions[0].exposure, omittedPositions]).toEqual([
      50, 11, 10,
    ]);
  });
});
