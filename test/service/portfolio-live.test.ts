import { Pending } from '../../src/service/operation.js';
import { localService } from '../support/local.js';
import { codesOf, expectNear, iso, patternedDays, STEP_MS, storeSeries } from '../support/patterned-days.js';

const [a, b] = [1, 2].map((seed) => patternedDays({ days: 200, seed, common: 0.9 }));
const [berlin, euro, coin] = [
  patternedDays({ days: 210, seed: 3, calendar: 'XETR' }),
  patternedDays({ days: 210, seed: 4, calendar: 'FX' }),
  patternedDays({ days: 290, seed: 5, calendar: '24x7' }),
];
const dayOf = ({ days }, date: string) => days.find((day) => day.date === date);
const priceAt = (series, time: number) => series.rows().findLast((row) => row.time <= time).price;
const [BEFORE, DATE] = ['2022-10-11', '2022-10-12'];
const { open, close } = dayOf(a, DATE);
/** 13:00 in New York, when Frankfurt has closed. */
const LUNCH = open + 14 * STEP_MS;
const growth = (series, time = LUNCH, since = BEFORE) => priceAt(series, time) / dayOf(series, since).last;
const total = (rows, field: string) => rows.reduce((sum, row) => sum + row[field], 0);

let ask, service;
let made = 0;
beforeAll(async () => {
  ({ ask, service } = await localService());
  await storeSeries(ask, 'A', a.rows());
  await storeSeries(ask, 'B', b.rows());
  await storeSeries(ask, 'SAP', berlin.rows(), { calendar: 'XETR' });
  await storeSeries(ask, 'EURUSD', euro.rows(), { calendar: 'FX' });
  await storeSeries(ask, 'COIN', coin.rows(), { calendar: '24x7' });
  await putRows('DAILY', b);
});
afterEach(() => jest.restoreAllMocks());

async function putRows(symbol: string, { days }) {
  await ask('putSeries', { symbol, calendar: 'XNYS' });
  await ask('putRealized', { symbol }, { days: days.map(({ date, last }) => ({ date, close: last })) });
}

async function book(positions, rest = {}) {
  const name = `book${made++}`;
  await ask('putPortfolio', { name, positions, ...rest });
  return { name, live: (at = LUNCH) => ask('getPortfolioLive', { name, at: iso(at) }) };
}

const MIXED = [
  { symbol: 'A', value: 1e6, group: 'us' },
  { symbol: 'SAP', quantity: 100, currency: 'EUR' },
  { symbol: 'SAP', value: -5000, currency: 'EUR', margined: true },
  { symbol: 'DAILY', value: -2e5 },
];
const CASH = { cash: [{ currency: 'EUR', amount: 1000 }] };

test('profits follow prices and rates, while a shut market and daily rows stand still', async () => {
  const reply = await (await book(MIXED, CASH)).live();
  const [rate, x, r] = [
    dayOf(euro, BEFORE).last,
    growth(euro),
    dayOf(berlin, DATE).last / dayOf(berlin, BEFORE).last,
  ];
  const profits = [
    1e6 * (growth(a) - 1),
    100 * dayOf(berlin, BEFORE).last * rate * (r * x - 1),
    -5000 * rate * x * (r - 1),
    0,
    1000 * rate * (x - 1),
  ];
  expect(reply).toMatchObject({
    asOf: BEFORE,
    date: DATE,
    state: 'open',
    stale: false,
    lastPriceAt: iso(LUNCH),
  });
  expect(reply.positions.map(({ profitSoFar }) => profitSoFar)).toEqual(
    profits.map((profit) => expect.closeTo(profit, 5)),
  );
  expect(reply.profitSoFar).toBeCloseTo(total(reply.positions, 'profitSoFar'), 5);
  expect(reply.positions.map(({ state }) => state)).toEqual(['open', 'closed', 'closed', 'open', 'open']);
  expect(reply.positions[0].exposure).toBeCloseTo(1e6 * growth(a), 5);
  expect(codesOf(reply)).toContain('no_intraday_prices');
  for (const period of ['atOpen', 'restOfDay', 'nextDay']) {
    const { varAmount, esAmount, positions } = reply.results[0][period];
    expectNear(total(positions, 'componentVar'), varAmount, 1e-9);
    expectNear(total(positions, 'componentEs'), esAmount, 1e-9);
  }
});

test('atOpen is the served VaR, and so is the rest of the day before any price', async () => {
  const { name, live } = await book(MIXED, CASH);
  const [served] = (await ask('getPortfolioVar', { name, asOf: BEFORE })).results;
  const [{ atOpen, restOfDay }] = (await live(dayOf(euro, BEFORE).close + 1)).results;
  expect(served).toMatchObject(atOpen);
  expect(restOfDay).toEqual(atOpen);
});

test("a day lasts until its last member closes, so no rate's later close is used", async () => {
  const { live } = await book(MIXED);
  expect(await live(close + STEP_MS)).toMatchObject({ asOf: BEFORE, date: DATE });
  expect(await live(dayOf(euro, DATE).close + 1)).toMatchObject({
    asOf: DATE,
    date: '2022-10-13',
    profitSoFar: 0,
  });
});

test('one position has the live risk of its series', async () => {
  const [whole] = (await (await book([{ symbol: 'A', value: -1e6 }])).live()).results;
  const [own] = (await ask('getLive', { symbol: 'A', position: -1e6, at: iso(LUNCH) })).results;
  for (const period of ['atOpen', 'restOfDay', 'nextDay']) {
    expectNear(whole[period].varAmount, own[period].varAmount, 1e-3);
    expectNear(whole[period].esAmount, own[period].esAmount, 1e-3);
  }
});

test('a market that has closed adds nothing to the rest of the day', async () => {
  const alone = await (await book([{ symbol: 'A', value: 1e6 }])).live();
  const { live } = await book([
    { symbol: 'A', value: 1e6 },
    { symbol: 'SAP', value: 1e6 },
  ]);
  expectNear((await live()).results[0].restOfDay.varAmount, alone.results[0].restOfDay.varAmount, 1e-3);
  expect((await live(close)).results[0].restOfDay).toMatchObject({ varAmount: 0, esAmount: 0 });
});

test.each([1e6, -1e6])(
  'the next day meets the served VaR at the close, with %d in the second',
  async (value) => {
    const { name, live } = await book([
      { symbol: 'A', quantity: 1e4 },
      { symbol: 'B', quantity: value / 100 },
    ]);
    const [served] = (await ask('getPortfolioVar', { name, asOf: DATE })).results;
    expectNear((await live(close)).results[0].nextDay.varAmount, served.varAmount, 0.04);
  },
);

test("a coin's weekend falls on Monday", async () => {
  const { live } = await book([
    { symbol: 'A', value: 1 },
    { symbol: 'COIN', value: 1e6 },
  ]);
  const [saturday, sunday] = ['2022-10-08', '2022-10-09'].map(
    (date) => dayOf(coin, date).open + 48 * STEP_MS,
  );
  const replies = [await live(saturday), await live(sunday)];
  expect(replies[1]).toMatchObject({ asOf: '2022-10-07', date: '2022-10-10', stale: false });
  expect(replies[1].profitSoFar).toBeCloseTo(1e6 * (growth(coin, sunday, '2022-10-07') - 1), 5);
  // A day has 111 units of variance, of which 48 are left at noon.
  const shares = replies.map(({ results: [{ restOfDay, atOpen }] }) => restOfDay.var / atOpen.var);
  expectNear(shares[0], Math.sqrt((48 + 222) / 333), 0.15);
  expectNear(shares[1], Math.sqrt((48 + 111) / 333), 0.15);
});

test("a limit on the loss reads the profit so far, and a member's bad print is announced", async () => {
  const print = { time: LUNCH + 60_000, price: 0.9 * dayOf(a, BEFORE).last };
  await storeSeries(ask, 'BAD', [...a.rows().filter(({ time }) => time <= LUNCH), print]);
  const limits = [
    { measure: 'loss', amount: 5e4, group: 'us' },
    { measure: 'var', amount: 1e6 },
  ];
  const { live } = await book(
    [
      { symbol: 'BAD', value: 1e6, group: 'us' },
      { symbol: 'B', value: 1e5 },
    ],
    { limits },
  );
  const reply = await live(print.time);
  expect(reply.results[0].breached).toBe(true);
  expect(reply.limits).toMatchObject([
    { used: expect.closeTo(2, 9), breached: true },
    { used: expect.closeTo(reply.results[0].atOpen.varAmount / 1e6, 9), breached: false },
  ]);
  expect(reply.warnings).toContainEqual(
    expect.objectContaining({ code: 'unconfirmed_price', symbol: 'BAD' }),
  );
  expect((await live(LUNCH)).limits[0].breached).toBe(false);
});

test('a new listing with a proxy, and a constant price, are ordinary members', async () => {
  await storeSeries(ask, 'NEW', b.rows(190));
  await storeSeries(
    ask,
    'PEG',
    coin.rows().map(({ time }) => ({ time, price: 1 })),
    { calendar: '24x7' },
  );
  const proxy = { symbol: 'A', beta: 1 };
  const reply = await (
    await book([
      { symbol: 'NEW', value: 1e6, proxy },
      { symbol: 'PEG', value: 1e6 },
    ])
  ).live();
  expect(reply.profitSoFar).toBeCloseTo(1e6 * (growth(b) - 1), 5);
  const [{ restOfDay, atOpen, nextDay }] = reply.results;
  expect(restOfDay.varAmount / atOpen.varAmount).toBeGreaterThan(0.3);
  expectNear(nextDay.varAmount, atOpen.varAmount, 0.4);
});

test('the next poll shows a new price and new positions, and queues no job', async () => {
  let now = LUNCH;
  jest.spyOn(Date, 'now').mockImplementation(() => now);
  await storeSeries(
    ask,
    'FED',
    a.rows().filter(({ time }) => time <= LUNCH),
  );
  const { name } = await book([{ symbol: 'FED', value: 1e6 }]);
  await ask('getPortfolioVar', { name });
  const submit = jest.spyOn(service.queue, 'submit');
  const profit = async () => (await ask('getPortfolioLive', { name, wait: 0 })).profitSoFar;
  expect(await profit()).toBeCloseTo(1e6 * (growth(a) - 1), 5);
  await ask(
    'addPrices',
    { symbol: 'FED' },
    { prices: [{ time: (now += 1), price: 1.01 * dayOf(a, BEFORE).last }] },
  );
  expect(await profit()).toBeCloseTo(1e4, 5);
  await ask('putPortfolio', { name, positions: [{ symbol: 'FED', value: -2e6 }] });
  expect(await profit()).toBeCloseTo(-2e4, 5);
  expect(submit).not.toHaveBeenCalled();
});

test('many members are prepared by one job, whose result is the live route', async () => {
  const symbols = Array.from({ length: 26 }, (_, at) => `M${at}`);
  for (const symbol of symbols) await putRows(symbol, { days: b.days.slice(150) });
  const { name, live } = await book(symbols.map((symbol) => ({ symbol, value: 1 })));
  await ask('getPortfolioVar', { name, asOf: BEFORE });
  const submit = jest.spyOn(service.queue, 'submit');
  const reply = await live();
  expect(reply).not.toBeInstanceOf(Pending);
  expect(reply.results[0].restOfDay).toEqual(reply.results[0].atOpen);
  expect(submit.mock.calls).toMatchObject([
    [{ task: 'liveBases', request: { result: { resource: 'live' } } }],
  ]);
});

test('a quantity whose close a split has restated is announced', async () => {
  await storeSeries(ask, 'SPLIT', a.rows(), { adjustments: [{ date: '2022-10-13', factor: 0.5 }] });
  expect(codesOf(await (await book([{ symbol: 'SPLIT', quantity: 100 }])).live())).toContain(
    'close_restated',
  );
});
