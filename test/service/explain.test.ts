import { sum } from '../../src/engine/numerics/statistics.js';
import { dailyBook } from '../support/daily-book.js';
import { localService } from '../support/local.js';
import { simulatedDays } from '../support/simulated.js';

const book = dailyBook(['A', 'B', 'C'], 400);
const { dates, closes } = book;
const [symbol, name] = ['A', 'book'];
/** A Tuesday in a week without a holiday. */
const LAST = dates.indexOf('2023-06-13');
const changeOf = ({ causes }, cause) => causes.find((each) => each.cause === cause)?.change ?? 0;

function expectWhole({ from, to, change, causes }) {
  const sizes = causes.map((cause) => Math.abs(cause.change));
  expect(change).toBe(to - from);
  expect(Math.abs(sum(causes.map((cause) => cause.change)) - change)).toBeLessThan(1e-11 * to);
  expect(sizes).toEqual(sizes.toSorted((a, b) => b - a));
  expect(JSON.stringify(causes)).not.toMatch(/NaN|undefined|null/);
}

async function loaded(last = LAST) {
  const { ask } = await localService();
  const post = (first, end = first, of?) =>
    ask('addDailyBook', { calendar: 'XNYS' }, book.csv(first, end, of));
  await post(0, last);
  const whole = async (reply) => (expectWhole((reply = await reply)), reply);
  return {
    ask,
    post,
    setClose: (day, close) => ask('putRealized', { symbol }, { days: [{ date: dates[day], close }] }),
    explain: (input = {}) => whole(ask('explainVar', { symbol, ...input })),
    hold: async (...positions) => {
      await ask('putPortfolio', { name, positions });
      await ask('getPortfolioJournal', { name });
    },
    explainBook: (input = {}) => whole(ask('explainPortfolioVar', { name, ...input })),
  };
}

describe('of a series', () => {
  test('leads from the VaR of any earlier day to the latest', async () => {
    const { ask, explain } = await loaded();
    const served = async (asOf?) => (await ask('getVar', { symbol, asOf })).results[0].var;
    for (const [since, day] of [
      [undefined, LAST - 1],
      ['2023-06-11', LAST - 2],
      [dates[200], 200],
      [dates[LAST], LAST],
    ] as const) {
      const reply = await explain({ since });
      expect(reply).toMatchObject({ since: dates[day], from: await served(dates[day]), to: await served() });
      expect(reply.warnings.some(({ code }) => code === 'as_of_moved')).toBe(since === '2023-06-11');
    }
    await expect(explain({ since: dates[LAST + 1] })).rejects.toThrow(/Choose an earlier since/);
    await expect(explain({ since: dates[5] })).rejects.toThrow(/no VaR as of 2022-01-10/);
    await expect(explain({ since: '2001-01-01' })).rejects.toThrow(/no VaR as of 2001-01-01/);
  });

  test('a fall and a rise of one size have the same volatility, and opposite directions', async () => {
    const { setClose, explain } = await loaded();
    await setClose(LAST + 1, closes.A[LAST] * Math.exp(-0.06));
    const fall = await explain();
    await setClose(LAST + 1, closes.A[LAST] * Math.exp(0.06));
    const rise = await explain();
    expect(fall.causes[0]).toMatchObject({ cause: 'volatility', detail: expect.stringContaining('was 6%') });
    expect(changeOf(rise, 'volatility')).toBeCloseTo(changeOf(fall, 'volatility'), 9);
    expect(changeOf(fall, 'direction')).toBeGreaterThan(0);
    expect(changeOf(rise, 'direction')).toBeCloseTo(-changeOf(fall, 'direction'), 9);
    expect(['pattern', 'holiday', 'announcement'].map((cause) => changeOf(fall, cause))).toEqual([0, 0, 0]);
  });

  test('with intraday prices, the volatility moves the VaR the way that its words say', async () => {
    const [{ ask }, days] = [await localService(), simulatedDays(106)];
    await ask('addPrices', { symbol, calendar: 'XNYS' }, days.csv(0, 100));
    for (let day = 100; day < 106; day++) {
      await ask('addPrices', { symbol }, days.csv(day, day + 1));
      const reply = await ask('explainVar', { symbol });
      expectWhole(reply);
      const { change, detail } = reply.causes.find(({ cause }) => cause === 'volatility');
      const [seen, expected] = detail.match(/[\d.]+(?=%)/g).map(Number);
      expect(Math.sign(change)).toBe(Math.sign(seen - expected));
    }
  });

  test('names an announcement and a short session, when they come and when they have passed', async () => {
    const { ask, post, explain } = await loaded();
    await ask('putSeries', {
      symbol,
      announcements: { earnings: [dates[LAST + 1]] },
      earlyCloses: [{ date: dates[LAST + 1], close: '13:00' }],
    });
    const coming = await explain();
    expect(changeOf(coming, 'announcement')).toBeGreaterThan(0);
    expect(changeOf(coming, 'holiday')).toBeLessThan(0);
    await post(LAST + 1);
    const passed = await explain();
    expect(changeOf(passed, 'announcement')).toBeLessThan(0);
    expect(changeOf(passed, 'holiday')).toBeCloseTo(-changeOf(coming, 'holiday'), 12);
  });

  test('starts from the number that was in force, and names a later correction', async () => {
    const { ask, post, setClose, explain } = await loaded();
    const inForce = (await ask('getJournal', { symbol })).entries[0].results[0].var;
    await post(LAST + 1);
    expect(changeOf(await explain(), 'corrections')).toBe(0);
    await setClose(LAST - 1, 0.9 * closes.A[LAST - 1]);
    const reply = await explain();
    expect(reply).toMatchObject({ from: inForce, fromRevision: 1 });
    expect(changeOf(reply, 'corrections')).toBe(
      (await ask('getVar', { symbol, asOf: dates[LAST] })).results[0].var - inForce,
    );
  });
});

describe('of a portfolio', () => {
  const varOf = async (ask, input = {}) =>
    (await ask('getPortfolioVar', { name, ...input })).results[0].varAmount;

  test('one position has no correlations, and its price and volatility follow from its own figures', async () => {
    const { ask, post, hold, explainBook } = await loaded();
    await hold({ symbol, quantity: 100 });
    const from = await varOf(ask);
    await hold({ symbol, quantity: 300 });
    await post(LAST + 1);
    const reply = await explainBook();
    expect(reply).toMatchObject({ from, to: await varOf(ask), fromRevision: 1 });
    expect(changeOf(reply, 'trades')).toBeCloseTo(2 * from, 6);
    expect(changeOf(reply, 'prices')).toBeCloseTo(3 * from * (closes.A[LAST + 1] / closes.A[LAST] - 1), 6);
    expect(changeOf(reply, 'correlations')).toBeCloseTo(0, 6);
  });

  test('names the positions that were traded, a sold one too, even after its series is gone', async () => {
    const { ask, post, hold, explainBook } = await loaded();
    await hold({ symbol: 'A', value: 1e4 }, { symbol: 'B', value: 1e6 });
    await post(LAST + 1);
    await hold({ symbol: 'A', value: 1e4 }, { symbol: 'C', value: 3e6 });
    const reply = await explainBook();
    expect(reply.causes[0].cause).toBe('trades');
    expect(reply.causes[0].positions.map((row) => [row.symbol, Math.sign(row.change)])).toEqual([
      ['C', 1],
      ['B', -1],
    ]);
    expect([changeOf(reply, 'prices'), changeOf(reply, 'corrections')]).toEqual([0, 0]);
    await ask('deleteSeries', { symbol: 'B' });
    expect(changeOf(await explainBook(), 'trades')).toBeCloseTo(changeOf(reply, 'trades'), 6);
  });

  test('a day on which a hedge fails shows as correlations, and unknown positions draw a warning', async () => {
    const { ask, hold, setClose, explainBook } = await loaded();
    await setClose(LAST + 1, 0.98 * closes.A[LAST]);
    await ask(
      'putRealized',
      { symbol: 'B' },
      { days: [{ date: dates[LAST + 1], close: 1.02 * closes.B[LAST] }] },
    );
    await hold({ symbol: 'A', value: 1e6 }, { symbol: 'B', value: -1e6 });
    const reply = await explainBook();
    expect(reply.from).toBe(await varOf(ask, { asOf: dates[LAST] }));
    expect(changeOf(reply, 'correlations')).toBeGreaterThan(0.05 * reply.from);
    expect(reply.warnings.map(({ code }) => code)).toContain('positions_unknown');
  });
});
