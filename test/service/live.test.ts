import { localService } from '../support/local.js';
import {
  BUSY,
  BUSY_STEP,
  codesOf,
  expectNear,
  iso,
  NIGHT,
  patternedDays,
  rowsFrom,
  STEP,
  STEP_MS,
  stepsAt,
  storeSeries,
} from '../support/patterned-days.js';

const { days, rows } = patternedDays({ days: 301 });
const [yesterday, today] = days.slice(-2);
const DAY = NIGHT ** 2 + 25 * STEP ** 2 + BUSY_STEP ** 2;
const after = (steps: number) => iso(today.open + steps * STEP_MS);

let ask, service;
let made = 0;
beforeAll(async () => {
  ({ ask, service } = await localService());
  await storeSeries(ask, 'WHOLE', rows());
});
afterEach(() => jest.restoreAllMocks());

/** A series whose last day so far has these log returns, of which the first is the night's. */
async function withToday(returns: number[], options = {}) {
  const symbol = `S${made++}`;
  await storeSeries(
    ask,
    symbol,
    [...rows(0, 300), ...rowsFrom(yesterday.last, today.open, returns)],
    options,
  );
  const live = (input = {}) => ask('getLive', { symbol, at: after(returns.length - 1), ...input });
  return { symbol, live };
}

describe('the day so far', () => {
  test('runs from the last close, with the night', async () => {
    const reply = await (await withToday([-0.004, 0.001, -0.002])).live({ position: 1e6 });
    expect(reply).toMatchObject({
      asOf: yesterday.date,
      date: today.date,
      at: after(2),
      lastPriceAt: after(2),
    });
    expect(reply).toMatchObject({ state: 'open', stale: false, warnings: [] });
    expect(reply.returnSoFar).toBeCloseTo(-0.005, 12);
    expect(reply.varianceSoFar).toBeCloseTo(0.004 ** 2 + 0.001 ** 2 + 0.002 ** 2, 14);
    expect(reply.profitSoFar).toBeCloseTo(1e6 * Math.expm1(-0.005), 5);
    expectNear(
      reply.expectedVarianceSoFar / reply.results[0].atOpen.variance,
      (NIGHT ** 2 + 2 * STEP ** 2) / DAY,
      0.25,
    );
  });

  test('leaves the night out of a series that runs from open to close', async () => {
    const reply = await (await withToday([-0.004, 0.001, -0.002], { returns: 'open-to-close' })).live();
    expect(reply.returnSoFar).toBeCloseTo(-0.001, 12);
    expectNear(reply.expectedVarianceSoFar, 2 * STEP ** 2, 0.25);
  });

  test('takes a declared split for no loss', async () => {
    const adjustments = [{ date: today.date, factor: 0.5 }];
    const reply = await (await withToday([Math.log(0.5), 0.001], { adjustments })).live();
    expect(reply.returnSoFar).toBeCloseTo(0.001, 12);
    expect(reply.warnings).toEqual([]);
  });

  test('is breached on the side that loses', async () => {
    const { live } = await withToday([-0.005, ...Array(10).fill(-0.002)]);
    expect((await live()).results[0].breached).toBe(true);
    expect((await live({ position: -1 })).results[0].breached).toBe(false);
    expect((await live({ at: after(1) })).results[0].breached).toBe(false);
  });
});

test.each([1e6, -1e6])(
  'atOpen is the served VaR of the last close, for a position of %d',
  async (position) => {
    const asked = { symbol: 'WHOLE', position, confidence: [0.99, 0.9] };
    const { results } = await ask('getLive', { ...asked, at: after(10) });
    const served = await ask('getVar', { ...asked, asOf: yesterday.date });
    const forecast = await ask('getForecast', { symbol: 'WHOLE', asOf: yesterday.date });
    served.results.forEach((result, at) => {
      for (const field of ['var', 'es', 'varAmount', 'esAmount'])
        expectNear(results[at].atOpen[field], result[field], 1e-10);
      expect(results[at].atOpen.variance).toBe(forecast.results[0].variance);
    });
  },
);

describe('the rest of the day', () => {
  test('is atOpen before the first price, when the next day is the second of the served forecast', async () => {
    const reply = await ask('getLive', { symbol: 'WHOLE', at: iso(yesterday.close + 1), position: 5 });
    const second = await ask('getForecast', {
      symbol: 'WHOLE',
      asOf: yesterday.date,
      horizon: [2],
      cumulative: false,
    });
    expect(reply).toMatchObject({
      state: 'closed',
      date: today.date,
      lastPriceAt: null,
      returnSoFar: 0,
      warnings: [],
    });
    expect(reply.results[0].restOfDay).toEqual(reply.results[0].atOpen);
    expectNear(reply.results[0].nextDay.variance, second.results[0].variance, 1e-12);
  });

  test("follows the series' own pattern, and not the clock", async () => {
    const { live } = await withToday([NIGHT * 0.8, ...stepsAt(1, 26)]);
    const left = async (steps: number) => (await live({ at: after(steps) })).results[0].restOfDay.variance;
    expectNear(await left(BUSY), BUSY_STEP ** 2 + 7 * STEP ** 2, 0.25);
    expectNear(await left(BUSY + 1), 7 * STEP ** 2, 0.25);
    expect((await live({ at: after(26) })).results[0].restOfDay).toEqual({ variance: 0, var: 0, es: 0 });
  });

  test('rises with a restless morning, more so if that was lately, and more after a fall than a rise', async () => {
    const left = async (returns: number[]) =>
      (await (await withToday(returns)).live()).results[0].restOfDay.variance;
    const [calm, wild] = [stepsAt(1, 6), stepsAt(4, 6)];
    const [usual, early, late] = [
      await left([0, ...calm, ...calm]),
      await left([0, ...wild, ...calm]),
      await left([0, ...calm, ...wild]),
    ];
    expect(early).toBeGreaterThan(1.2 * usual);
    expect(late).toBeGreaterThan(1.5 * early);
    expect(await left([-0.01, ...calm])).toBeGreaterThan(1.1 * (await left([0.01, ...calm])));
  });

  test('has amounts on the value that the position has now', async () => {
    const [{ restOfDay }] = (await (await withToday([-0.2, 0.01, -0.01])).live({ position: 1e6 })).results;
    expectNear(restOfDay.varAmount, 1e6 * Math.exp(-0.2) * -Math.expm1(-restOfDay.var), 1e-9);
  });

  test('keeps an announcement in the session ahead of it until it has shown, and not one before the open', async () => {
    const announced = async (timing: string, returns: number[]) => {
      const announcements = { results: [{ date: today.date, timing, expectedMove: 0.03 }] };
      const [{ atOpen, restOfDay }] = (await (await withToday(returns, { announcements })).live()).results;
      expect(atOpen.variance).toBeGreaterThan(10 * DAY);
      return restOfDay.variance / atOpen.variance;
    };
    const morning = [0.002, ...stepsAt(1, 16)];
    expect(await announced('in-session', morning)).toBeGreaterThan(0.6);
    expect(await announced('in-session', [0.002, 0.04, ...morning.slice(2)])).toBeLessThan(0.4);
    expect(await announced('before-open', [0.03, ...stepsAt(2, 16)])).toBeLessThan(0.25);
  });

  test('ends early on a half day', async () => {
    const half = days.find(({ date }) => date === '2022-11-25');
    const at = async (time: number) => ask('getLive', { symbol: 'WHOLE', at: iso(time) });
    expect((await at(half.close)).results[0].restOfDay.variance).toBe(0);
    expect((await at(half.close - STEP_MS)).results[0].restOfDay.variance).toBeGreaterThan(0);
    expect(await at(half.close + 1)).toMatchObject({
      state: 'closed',
      date: '2022-11-28',
      asOf: '2022-11-25',
    });
  });
});

test.each([
  ['an ordinary day', [0.002, ...stepsAt(1, 26)], 0.03],
  ['a calm day', [0, ...stepsAt(0.4, 26)], 0.05],
  ['a fall of a third', [-0.02, ...stepsAt(12, 26).map((move) => move - 0.015)], 0.1],
  ['a gap of a fifth', [-0.22, ...stepsAt(3, 26)], 0.1],
])('the next day meets the served forecast at the close of %s', async (_, returns, share) => {
  const { symbol, live } = await withToday(returns);
  const { fitId: fit } = await ask('getVar', { symbol, asOf: yesterday.date });
  const served = await ask('getVar', { symbol, fit });
  expect(served.asOf).toBe(today.date);
  expectNear((await live()).results[0].nextDay.var, served.results[0].var, share);
});

describe('a replay', () => {
  test('is the same without the later prices, within a minute too', async () => {
    const time = days[280].open + 9 * STEP_MS;
    const ticks = [10_000, 50_000].map((offset, at) => ({
      time: time + offset,
      price: days[280].rows[9].price + at + 0.1,
    }));
    const [at, all] = [time + 30_000, [...rows(), ...ticks].sort((a, b) => a.time - b.time)];
    await storeSeries(ask, 'LATER', all);
    await storeSeries(
      ask,
      'EARLY',
      all.filter((row) => row.time <= at),
    );
    const [later, early] = await Promise.all(
      ['LATER', 'EARLY'].map((symbol) => ask('getLive', { symbol, at: String(at) })),
    );
    expect(later.lastPriceAt).toBe(iso(time + 10_000));
    expect({ ...later, symbol: 'EARLY' }).toEqual(early);
  });

  test.each([
    ['2023-03-01', /with its zone/],
    ['2023-03-01T10:00:00', /with its zone/],
    ['0001-03-01T10:00:00Z', /from 1970 on/],
    ['2999-01-01T00:00:00Z', /in the future/],
  ])('at %s is refused', (at, detail) =>
    expect(ask('getLive', { symbol: 'WHOLE', at })).rejects.toMatchObject({
      code: 'invalid_time',
      detail: expect.stringMatching(detail),
    }),
  );

  test('before the history is refused as the VaR would be', () =>
    expect(ask('getLive', { symbol: 'WHOLE', at: '2001-01-03T15:00:00Z' })).rejects.toMatchObject({
      code: 'not_enough_days',
    }));
});

test("once the last close's VaR is there, a feed and its polls queue no job and read one day's prices", async () => {
  let now = today.open + STEP_MS;
  jest.spyOn(Date, 'now').mockImplementation(() => now);
  const { symbol } = await withToday([0.001, 0.001]);
  await ask('getVar', { symbol });
  const submit = jest.spyOn(service.queue, 'submit');
  expect((await ask('getLive', { symbol, wait: 0 })).at).toBe(iso(now));
  for (const move of [-0.001, 0.002, 0.001]) {
    await ask(
      'addPrices',
      { symbol },
      { prices: [{ time: (now += 300), price: yesterday.last * Math.exp(move) }] },
    );
    const read = jest.spyOn(service.store, 'read');
    const reply = await ask('getLive', { symbol, confidence: [0.95], position: -1, wait: 0 });
    expect(reply.returnSoFar).toBeCloseTo(move, 12);
    expect(read.mock.calls).toEqual([[symbol, { prices: [Math.floor(now / 86_400_000)] }]]);
    read.mockRestore();
  }
  expect(submit).not.toHaveBeenCalled();

  await ask(
    'addPrices',
    { symbol },
    { prices: [{ time: yesterday.close, price: yesterday.last * Math.exp(0.003) }] },
  );
  expect((await ask('getLive', { symbol })).returnSoFar).toBeCloseTo(0.001 - 0.003, 12);
});

describe('warnings', () => {
  test('a feed is quiet after twice its usual wait, and its risk then runs from its last price', async () => {
    const { live } = await withToday([0, ...stepsAt(1, 4)]);
    const [fresh, waiting, quiet] = [
      await live(),
      await live({ at: after(6) }),
      await live({ at: after(7) }),
    ];
    expect(codesOf(waiting)).toEqual([]);
    expect(quiet.warnings).toMatchObject([
      { code: 'feed_quiet', severity: 'critical', detail: expect.stringContaining('45 trading minutes') },
    ]);
    expect(quiet.results).toEqual(fresh.results);
    expect(codesOf(await (await withToday([])).live({ at: after(3) }))).toEqual(['feed_quiet']);
  });

  test('a lunch break is no silence', async () => {
    const sessions = [
      { open: '09:30', close: '11:30' },
      { open: '14:00', close: '16:00' },
    ];
    const { live } = await withToday([0, ...stepsAt(1, 8)], {
      calendar: null,
      timezone: 'America/New_York',
      sessions,
    });
    const reply = await live({ at: after(17) });
    expect(reply).toMatchObject({ state: 'open', date: today.date });
    expect(codesOf(reply)).not.toContain('feed_quiet');
  });

  test('a feed that repeats one price is frozen', async () => {
    expect(codesOf(await (await withToday([0, 0.001, 0, 0, 0, 0])).live())).toEqual(['feed_frozen']);
  });

  test.each([
    ['within the day', [0, 0.001, -0.001], 3],
    ['at the open', [], 0],
  ])(
    'a bad print %s is announced when it comes and after it is undone, until it is deleted',
    async (_, before, step) => {
      const { symbol, live } = await withToday([...before, -0.1, 0.1005, 0.001]);
      expect(codesOf(await live({ at: after(step) }))).toEqual(['unconfirmed_price']);
      const { warnings } = await live();
      expect(warnings).toMatchObject([
        { code: 'price_spike', remedies: [{ from: after(step), to: after(step) }] },
      ]);
      await ask('deletePrices', { symbol, from: after(step), to: after(step) });
      expect(await live()).toMatchObject({ warnings: [], varianceSoFar: expect.closeTo(0, 4) });
    },
  );

  test.each([1e6, 1e-6])('a price that is off by a factor of %d gives finite numbers', async (factor) => {
    const { symbol, live } = await withToday([0, 0.001, Math.log(factor)]);
    await ask('putPortfolio', {
      name: symbol,
      positions: [
        { symbol, value: -1 },
        { symbol: 'WHOLE', value: 1 },
      ],
    });
    for (const reply of [
      await live({ position: -1 }),
      await ask('getPortfolioLive', { name: symbol, at: after(2) }),
    ]) {
      expect(codesOf(reply)).toContain('unconfirmed_price');
      expect(JSON.stringify(reply)).not.toContain('null');
    }
  });

  test('a fall that the next price confirms is news', async () => {
    const reply = await (await withToday([0, 0.001, -0.1, -0.002])).live();
    expect(reply).toMatchObject({ warnings: [], results: [{ breached: true }] });
  });

  test('ordinary days draw none', async () => {
    for (const { open } of days.slice(-4))
      for (let step = 0; step <= 26; step++)
        expect(codesOf(await ask('getLive', { symbol: 'WHOLE', at: iso(open + step * STEP_MS) }))).toEqual(
          [],
        );
  });

  test.each([2, 20])('after %d missing days, the return still runs from the last close', async (missing) => {
    const symbol = `GAP${missing}`;
    await storeSeries(ask, symbol, [...rows(0, 300 - missing), ...today.rows]);
    const reply = await ask('getLive', { symbol, at: after(5) });
    expect(reply).toMatchObject({ stale: true, asOf: days[299 - missing].date });
    expect(reply.returnSoFar).toBeCloseTo(Math.log(today.rows[5].price / days[299 - missing].last), 12);
    expect(codesOf(reply)).toContain('days_missing');
  });

  test('daily rows stand still, and a feed that begins after them says that its pattern is a guess', async () => {
    await ask('putSeries', { symbol: 'ROWS', calendar: 'XNYS', samplingMinutes: 15 });
    await ask(
      'putRealized',
      { symbol: 'ROWS' },
      { days: days.slice(0, 300).map(({ date, last }) => ({ date, close: last })) },
    );
    const still = await ask('getLive', { symbol: 'ROWS', at: after(13) });
    expect(still).toMatchObject({
      state: 'open',
      returnSoFar: 0,
      warnings: [{ code: 'no_intraday_prices' }],
    });
    expect(still.results[0].restOfDay).toEqual(still.results[0].atOpen);

    await ask('addPrices', { symbol: 'ROWS' }, { prices: today.rows.slice(0, 14) });
    const fed = await ask('getLive', { symbol: 'ROWS', at: after(13) });
    expect(codesOf(fed)).toEqual(['few_intraday_days']);
    expect(fed.returnSoFar).toBeCloseTo(Math.log(today.rows[13].price / yesterday.last), 12);
    expectNear(fed.expectedVarianceSoFar, (0.25 + 0.75 / 2) * fed.results[0].atOpen.variance, 1e-9);
  });
});
