import { sampleQuantile } from '../../src/engine/numerics/selection.js';
import { sum } from '../../src/engine/numerics/statistics.js';
import { bookService, dailyRows, expectNear, factorReturns, noise, tradingDays } from '../support/books.js';

const MODELS = ['auto', 'historical', 'filtered-historical', 'ewma', 'dcc'];
const DAYS = 600;
const dates = tradingDays('XNYS', '2020-01-02', DAYS);
const last = dates[DAYS - 1];
const market = noise(1, DAYS);
const RETURNS = {
  A: factorReturns(market, 0.8, 0.02, 2),
  B: factorReturns(market, 0.7, 0.01, 3),
  INDEX: market.map((move) => 0.01 * move),
  USDJPY: factorReturns(market, 0.3, 0.006, 4),
};
const rowsOf = (symbol: string) => dailyRows(dates, RETURNS[symbol]);
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

let ask, add, risk, service;
beforeAll(async () => {
  ({ ask, add, risk, service } = await bookService());
  for (const symbol of Object.keys(RETURNS)) await add(symbol, 'XNYS', rowsOf(symbol));
  await add('TWIN', 'XNYS', rowsOf('A'));
  await add(
    'PEG',
    'XNYS',
    dailyRows(
      dates,
      dates.map(() => 0),
    ),
  );
  await add('NEW', 'XNYS', rowsOf('B').slice(-60));
  await add('BEHIND', 'XNYS', rowsOf('B').slice(0, -3));
});

const BOOK = {
  baseCurrency: 'JPY',
  positions: [
    { symbol: 'A', value: 1e6, currency: 'USD', group: 'shares' },
    { symbol: 'INDEX', quantity: -40, multiplier: 50, currency: 'USD', margined: true, group: 'hedge' },
    { symbol: 'B', value: 5e7, group: 'shares' },
  ],
  cash: [
    { currency: 'USD', amount: -2e5 },
    { currency: 'JPY', amount: 9e9 },
  ],
};
const closeOf = (symbol: string, day = DAYS - 1) => rowsOf(symbol)[day].close;

/** The contract's three formulas, by row, for positions valued on `day` under these log returns. */
function profits(returnOf: (symbol: string) => number, day = DAYS - 1) {
  const [rate, x] = [closeOf('USDJPY', day), returnOf('USDJPY')];
  return [
    1e6 * rate * (Math.exp(returnOf('A') + x) - 1),
    -40 * 50 * closeOf('INDEX', day) * rate * Math.exp(x) * (Math.exp(returnOf('INDEX')) - 1),
    5e7 * (Math.exp(returnOf('B')) - 1),
    -2e5 * rate * (Math.exp(x) - 1),
  ];
}

describe('a stored book in yen', () => {
  const name = 'book';
  beforeAll(() => ask('putPortfolio', { name, ...BOOK }));

  test('finds its rate by the name of the pair, and keeps its rows', async () => {
    expect(await ask('getPortfolio', { name })).toMatchObject({
      ...BOOK,
      version: 1,
      rates: { USD: { symbol: 'USDJPY' } },
    });
    const inverse = await ask('putPortfolio', { name: 'yen', cash: [{ currency: 'JPY', amount: 1e8 }] });
    expect(inverse.rates).toEqual({ JPY: { symbol: 'USDJPY', inverse: true } });
    expectNear((await ask('getPortfolioVar', { name: 'yen' })).grossExposure, 1e8 / closeOf('USDJPY'), 1e-12);
  });

  test("historical is the quantile of the last 250 days' profits, which are not summed log returns", async () => {
    const past = dates.slice(-250).map((_, at) => sum(profits((symbol) => RETURNS[symbol][DAYS - 250 + at])));
    const { results, asOf } = await ask('getPortfolioVar', { name, model: 'historical' });
    expect(asOf).toBe(last);
    expectNear(results[0].varAmount, -sampleQuantile(past, 0.01), 1e-9);
    expectNear(results[0].esAmount, -sum(past.sort((a, b) => a - b).slice(0, 3)) / 3, 1e-9);
  });

  test.each(MODELS)('%s is near the true VaR, adds up, and agrees with its density', async (model) => {
    // The members' returns are normal with a constant covariance, so the profit's deviation can be read from the sample.
    const deviation = Math.sqrt(
      sum(dates.map((_, day) => sum(profits((symbol) => RETURNS[symbol][day])) ** 2)) / DAYS,
    );
    const { results } = await ask('getPortfolioVar', { name, model, horizon: [1, 10], paths: 2000 });
    const densities = (
      await ask('getPortfolioDensity', { name, model, horizon: [1, 10], paths: 2000, quantiles: [0.01] })
    ).results;
    results.forEach(({ horizon, varAmount, esAmount, positions, groups, undiversifiedVarAmount }, at) => {
      expectNear(varAmount, 2.33 * deviation * Math.sqrt(horizon), 0.3);
      expect(positions.map(({ symbol }) => symbol)).toEqual(['A', 'INDEX', 'B', 'USD']);
      expectNear(sum(positions.map((row) => row.componentVar)), varAmount, 1e-9);
      expectNear(sum(positions.map((row) => row.componentEs)), esAmount, 1e-9);
      expectNear(sum(positions.map((row) => row.standaloneVar)), undiversifiedVarAmount, 1e-9);
      expectNear(groups[0].componentVar, positions[0].componentVar + positions[2].componentVar, 1e-9);
      expect(positions[1].componentVar).toBeLessThan(0);
      const { quantiles, grid } = densities[at];
      expectNear(-quantiles[0].value, varAmount, 1e-9);
      expectNear(sum(grid.pdf) * (grid.x[1] - grid.x[0]), 1, 0.03);
    });
  });

  test.each(MODELS)(
    '%s does not depend on the order of the rows, and doubles with the positions',
    async (model) => {
      const [served] = (await ask('getPortfolioVar', { name, model })).results;
      const [reversed] = (await ask('whatIf', { ...BOOK, positions: BOOK.positions.toReversed(), model }))
        .results;
      expect(reversed.varAmount).toBe(served.varAmount);
      expect(reversed.positions[0]).toEqual(served.positions[2]);
      const [doubled] = (
        await ask('whatIf', { portfolio: name, positions: BOOK.positions, cash: BOOK.cash, model })
      ).results;
      expectNear(doubled.varAmount, 2 * served.varAmount, 1e-9);
      expect(doubled.before).toEqual({ varAmount: served.varAmount, esAmount: served.esAmount });
    },
  );

  test('a trade in a held series queues no job, and one in a new series fits only that', async () => {
    const [served] = (await ask('getPortfolioVar', { name })).results;
    const [submit, cache] = [jest.spyOn(service.queue, 'submit'), jest.spyOn(service.store, 'cacheDocument')];
    const [closed] = (await ask('whatIf', { portfolio: name, positions: [{ symbol: 'B', value: -5e7 }] }))
      .results;
    expectNear(closed.varAmount, served.varAmount - served.positions[2].incrementalVar, 1e-6);
    expect(submit).not.toHaveBeenCalled();
    const [widened] = (await ask('whatIf', { portfolio: name, positions: [{ symbol: 'TWIN', value: 1 }] }))
      .results;
    expect(widened.before.varAmount).toBe(served.varAmount);
    expect(cache.mock.calls.filter(([address]: any) => address.collection === 'fits')).toHaveLength(1);
    jest.restoreAllMocks();
    const { members } = await ask('getPortfolioFit', { name });
    expect(members[0]).toEqual({ symbol: 'A', fitId: (await ask('getVar', { symbol: 'A' })).fitId });
  });

  test('stress replays past days, and finds the worst', async () => {
    const spell = await ask('getPortfolioStress', { name, from: dates[100], to: dates[104] });
    const expected = profits((symbol) => sum(RETURNS[symbol].slice(100, 105)));
    spell.positions.forEach(({ profit }, row) => expectNear(profit, expected[row], 1e-9));
    expectNear(spell.profit, sum(expected), 1e-9);

    const daily = dates.map((_, day) => sum(profits((symbol) => RETURNS[symbol][day])));
    const { worstDays, worstSpells, stressed } = await ask('getPortfolioStress', { name });
    expect(worstDays[0].from).toBe(dates[daily.indexOf(Math.min(...daily))]);
    const start = dates.indexOf(worstSpells[0].from);
    expectNear(
      worstSpells[0].profit,
      sum(profits((symbol) => sum(RETURNS[symbol].slice(start, start + 10)))),
      1e-9,
    );
    const highest = Math.max(
      ...daily.slice(249).map((_, first) => -sampleQuantile(daily.slice(first, first + 250), 0.01)),
    );
    expectNear(stressed.varAmount, highest, 1e-9);
    await expect(ask('getPortfolioStress', { name, from: '2008-09-15', to: dates[5] })).rejects.toMatchObject(
      { code: 'range_not_held' },
    );
  });

  test('a shock moves the others by their true betas, or not at all', async () => {
    const { moves } = await ask('shockPortfolio', { name, shocks: { INDEX: -0.1 } });
    const betas = Object.fromEntries(
      moves.map((move) => [move.symbol, Math.log1p(move.return) / Math.log(0.9)]),
    );
    expectNear(betas.A, 1.6, 0.2);
    expectNear(betas.B, 0.7, 0.2);
    const fixed = await ask('shockPortfolio', { name, shocks: { INDEX: -0.1 }, others: 'fixed' });
    expectNear(fixed.profit, sum(profits((symbol) => (symbol === 'INDEX' ? Math.log(0.9) : 0))), 1e-9);
    const twins = await ask('shockPortfolio', { name, shocks: { A: -0.1, TWIN: -0.1 } });
    expectNear(
      Math.log1p(twins.moves.find(({ symbol }) => symbol === 'INDEX').return),
      0.4 * Math.log(0.9),
      0.2,
    );
  });

  test('a backtest books the profits of the formulas, and tests what is served', async () => {
    const job = await ask('createPortfolioBacktest', {
      name,
      models: MODELS,
      from: dates[590],
      to: dates[592],
      refitEvery: 1,
      horizons: [1, 2],
      confidences: [0.99],
      paths: 500,
    });
    const { id } = (await ask('getJob', { id: job.id, wait: 60 })).result;
    const { records } = await ask('listPortfolioBacktestRecords', { name, id });
    expect(records).toHaveLength(5 * 3 * 2);
    for (const { model, horizon, profit, varAmount, var: share } of records.filter(
      ({ asOf }) => asOf === dates[591],
    )) {
      expectNear(profit, sum(profits((symbol) => sum(RETURNS[symbol].slice(592, 592 + horizon)), 591)), 1e-9);
      const [served] = (
        await ask('getPortfolioVar', { name, model, asOf: dates[591], horizon: [horizon], paths: 500 })
      ).results;
      expectNear(varAmount, served.varAmount, 0.005);
      expectNear(share, served.var, 0.005);
    }
    expect((await ask('listPortfolioBacktests', { name })).backtests).toMatchObject([
      { id, portfolio: name, version: 1 },
    ]);
  });

  test('its series and its rate cannot be deleted unless forced', async () => {
    await expect(ask('deleteSeries', { symbol: 'USDJPY' })).rejects.toMatchObject({
      code: 'series_in_use',
      detail: expect.stringContaining('"book"'),
    });
    await add('GONE', 'XNYS', rowsOf('A'));
    await ask('putPortfolio', {
      name: 'orphan',
      positions: [
        { symbol: 'GONE', value: 1 },
        { symbol: 'A', value: 1 },
      ],
    });
    await ask('deleteSeries', { symbol: 'GONE', force: true });
    await expect(ask('getPortfolioVar', { name: 'orphan' })).rejects.toMatchObject({
      detail: expect.stringContaining('"GONE"'),
    });
  });

  test('bad rows are all named, and the stored book stays', async () => {
    const positions = [
      { symbol: 'NOPE', value: 1 },
      { symbol: 'A', value: 1 },
      { symbol: 'A' },
      { symbol: 'B', value: 1, currency: 'CHF' },
      { symbol: 'B', quantity: 1, currency: 'GBp' },
    ];
    const { detail } = await ask('putPortfolio', {
      name,
      positions,
      rates: { JPY: { symbol: 'USDJPY' } },
    }).catch((error) => error);
    expect(detail).toMatch(
      /Position 1: .*"NOPE".*Position 3: .*value or a quantity.*Position 4: .*CHF.*Position 5: .*hundredth.*"JPY": .*inverse must be true/,
    );
    expect(detail).not.toContain('Position 2');
    expect(await ask('getPortfolio', { name })).toMatchObject({ ...BOOK, version: 1 });
  });
});

test.each([1e6, -1e6])('one position of %d has the VaR and ES of its series', async (position) => {
  const options = { horizon: [1, 10], confidence: [0.99, 0.975] };
  const own = (await ask('getVar', { symbol: 'A', position, ...options })).results;
  const { results } = await ask('whatIf', { positions: [{ symbol: 'A', value: position }], ...options });
  results.forEach(({ varAmount, esAmount, horizon, confidence }, at) => {
    expectNear(varAmount, own[at].varAmount, horizon === 1 || confidence === 0.99 ? 1e-4 : 0.015);
    expectNear(esAmount, own[at].esAmount, horizon === 1 ? 1e-3 : 0.03);
  });
});

describe.each(MODELS)('%s', (model) => {
  test('finds no risk in twins that are held against each other, nor in a constant price', async () => {
    const hedged = await risk({ A: 1e6, TWIN: -1e6, PEG: 1e6 }, { model });
    expect(Math.abs(hedged.varAmount) + Math.abs(hedged.esAmount)).toBeLessThan(1e-3);
    expectNear(-hedged.positions[1].incrementalVar, hedged.positions[0].standaloneVar, 1e-6);
    expectNear(
      (await risk({ A: 1e6, TWIN: 1e6, PEG: 1e6 }, { model })).varAmount,
      2 * hedged.positions[0].standaloneVar,
      1e-6,
    );
  });

  test('takes a net value of zero, and a book of nothing', async () => {
    const neutral = await risk({ A: 1e6, B: -1e6 }, { model });
    expectNear(neutral.var, neutral.varAmount / 2e6, 1e-12);
    expect(await risk({ A: 0 }, { model })).toMatchObject({ varAmount: 0, var: 0, es: 0 });
  });

  test('gives a covariance near the truth', async () => {
    const { symbols, volatility, correlation, covariance } = await ask('getCovariance', {
      symbols: ['INDEX', 'PEG', 'A'],
      model,
    });
    expect(symbols).toEqual(['INDEX', 'PEG', 'A']);
    [0.01, 0, 0.02].forEach((truth, at) => expectNear(volatility[at], truth, 0.3));
    expect(correlation[0]).toEqual([1, 0, expect.closeTo(0.8, 0.6)]);
    expectNear(covariance[2][0], volatility[0] * volatility[2] * correlation[0][2], 1e-12);
  });
});

test('a late listing is named, shortens nobody else’s own history, and can have a proxy', async () => {
  const positions = [
    { symbol: 'A', value: 1e6 },
    { symbol: 'NEW', value: 1e6 },
  ];
  const reply = await ask('whatIf', { positions });
  expect(reply.warnings).toContainEqual({
    code: 'short_joint_history',
    severity: 'warning',
    detail: expect.stringContaining('"NEW"'),
  });
  expectNear(reply.results[0].positions[0].standaloneVar, (await risk({ A: 1e6 })).varAmount, 1e-9);
  await expect(ask('whatIf', { positions, model: 'historical' })).rejects.toMatchObject({
    code: 'not_enough_days',
    detail: expect.stringMatching(/"NEW".*proxy/),
  });

  const filled = await ask('whatIf', {
    positions: [{ symbol: 'NEW', value: 1, proxy: { symbol: 'INDEX', beta: 2 } }],
    model: 'historical',
  });
  const returns = [...RETURNS.INDEX.slice(-250, -60).map((value) => 2 * value), ...RETURNS.B.slice(-60)];
  expectNear(filled.results[0].varAmount, -sampleQuantile(returns.map(Math.expm1), 0.01), 1e-9);
  expect(codesOf(filled)).toContain('proxied_days');
});

test('a stress test says when a late listing cuts its history short', async () => {
  await add('LATE', 'XNYS', rowsOf('B').slice(-300));
  const codesWith = async (symbol: string, operation: string, fields = {}) => {
    const positions = ['A', symbol].map((each) => ({ symbol: each, value: 1e6 }));
    await ask('putPortfolio', { name: 'late', positions });
    return codesOf(await ask(operation, { name: 'late', ...fields }));
  };
  const shocks = { A: -0.1 };
  expect(await codesWith('LATE', 'getPortfolioStress')).toContain('short_joint_history');
  expect(await codesWith('LATE', 'shockPortfolio', { shocks })).toContain('short_joint_history');
  expect(await codesWith('B', 'getPortfolioStress')).not.toContain('short_joint_history');
  expect(await codesWith('B', 'shockPortfolio', { shocks })).not.toContain('short_joint_history');
});

test('dcc warns of twins with unequal histories, and the window that it names finds their hedge', async () => {
  await add('YOUNGER', 'XNYS', rowsOf('A').slice(-300));
  const positions = [
    { symbol: 'A', value: 1e6 },
    { symbol: 'YOUNGER', value: -1e6 },
  ];
  const { warnings } = await ask('whatIf', { positions, model: 'dcc' });
  expect(warnings.find(({ code }) => code === 'unequal_histories').detail).toContain('window to 300');
  const even = await ask('whatIf', { positions, model: 'dcc', window: 300 });
  expect(codesOf(even)).not.toContain('unequal_histories');
  expect(Math.abs(even.results[0].varAmount)).toBeLessThan(0.01 * even.results[0].positions[0].standaloneVar);
});

test.each(['historical', 'dcc'])(
  '%s warns when a past rise hides the risk of a long horizon',
  async (model) => {
    const rising = RETURNS.INDEX.map((value) => value + 0.003);
    await add('RISING', 'XNYS', dailyRows(dates, rising));
    const codesFor = async (value: number, fields = {}) => {
      const positions = [{ symbol: 'RISING', value }];
      return codesOf(await ask('whatIf', { positions, model, horizon: [1, 20], paths: 500, ...fields }));
    };
    // Over 20 days the mean is 0.06, and the 99% loss without it is about 2.33 · 0.01 · √20 = 0.10.
    expect(await codesFor(1e6)).toContain('drift_lowers_risk');
    expect(await codesFor(1e6, { drift: 'zero' })).not.toContain('drift_lowers_risk');
    expect(await codesFor(-1e6)).not.toContain('drift_lowers_risk');
  },
);

test('a quantity that is valued at a close restated for a coming split draws a warning', async () => {
  const adjustments = [{ date: '2023-01-03', factor: 0.25 }];
  await ask('putSeries', { symbol: 'SPLITS', calendar: 'XNYS', adjustments });
  await ask('putRealized', { symbol: 'SPLITS' }, { days: rowsOf('B') });
  const counted = await ask('whatIf', { positions: [{ symbol: 'SPLITS', quantity: 100 }] });
  expectNear(counted.grossExposure, 25 * closeOf('B'), 1e-9);
  expect(counted.warnings).toContainEqual(
    expect.objectContaining({ code: 'close_restated', symbol: 'SPLITS' }),
  );
  const valued = await ask('whatIf', { positions: [{ symbol: 'SPLITS', value: 1e6 }] });
  expect(codesOf(valued)).not.toContain('close_restated');
});

test('a trade that leaves out the terms of the future that it closes draws a warning', async () => {
  const future = BOOK.positions[1];
  await ask('putPortfolio', { name: 'future', baseCurrency: 'JPY', positions: [future] });
  const close = (fields = {}) =>
    ask('whatIf', {
      portfolio: 'future',
      positions: [JSON.parse(JSON.stringify({ ...future, quantity: 40, ...fields }))],
    });
  const whole = await close();
  expect(whole.results[0].varAmount).toBe(0);
  expect(codesOf(whole)).not.toContain('terms_differ');
  for (const field of ['currency', 'multiplier', 'margined'])
    expect(codesOf(await close({ [field]: undefined }))).toContain('terms_differ');
});

test('a member that lags holds the day back, unless it is carried', async () => {
  const positions = [
    { symbol: 'A', value: 1e6 },
    { symbol: 'BEHIND', value: 1e6 },
  ];
  const held = await ask('whatIf', { positions });
  expect(held.asOf).toBe(dates[DAYS - 4]);
  expect(held.warnings[0]).toMatchObject({
    code: 'members_behind',
    detail: expect.stringContaining('"BEHIND"'),
  });
  const carried = await ask('whatIf', { positions, missing: 'carry' });
  expect(carried.asOf).toBe(last);
  expectNear(carried.results[0].positions[1].standaloneVar, held.results[0].positions[1].standaloneVar, 1e-9);
});

test("a member's own warnings carry its symbol", async () => {
  await add(
    'SPLIT',
    'XNYS',
    dailyRows(dates, RETURNS.B.with(550, Math.log(0.5))).filter((_, day) => day !== 580),
  );
  const { warnings } = await ask('whatIf', {
    positions: [
      { symbol: 'A', value: 1 },
      { symbol: 'SPLIT', value: 1 },
    ],
  });
  for (const code of ['likely_split', 'missing_days'])
    expect(warnings).toContainEqual(expect.objectContaining({ code, symbol: 'SPLIT' }));
});

describe('mixed calendars', () => {
  // The world moves every day. A share books the days on which it is shut when it next opens.
  const everyDay = tradingDays('24x7', '2020-01-02', 870);
  const world = noise(11, everyDay.length);
  const booked = (returns: number[], on: string[]) =>
    on.map((date, at) =>
      sum(returns.slice(at === 0 ? 0 : everyDay.indexOf(on[at - 1]) + 1, everyDay.indexOf(date) + 1)),
    );
  const open = dates.filter((date) => date <= everyDay.at(-1));
  const coin = factorReturns(world, 0.95, 0.03, 12);
  beforeAll(async () => {
    await add('COIN', '24x7', dailyRows(everyDay, coin));
    await add('MINER', 'XNYS', dailyRows(open, booked(factorReturns(world, 0.95, 0.02, 13), open)));
  });

  test("a coin's weekend falls on Monday, so its correlation with a share stays whole", async () => {
    const { correlation } = await ask('getCovariance', { symbols: ['COIN', 'MINER'], model: 'historical' });
    expect(correlation[0][1]).toBeGreaterThan(0.85);
    await ask('putPortfolio', {
      name: 'mixed',
      positions: [
        { symbol: 'COIN', value: 1 },
        { symbol: 'MINER', value: 1 },
      ],
    });
    const monday = await ask('getPortfolioStress', { name: 'mixed', from: '2021-03-08', to: '2021-03-08' });
    expectNear(monday.positions[0].profit, Math.expm1(booked(coin, ['2021-03-05', '2021-03-08'])[1]), 1e-9);
  });

  test('on a Friday the coin has three days of risk, and alone it has one', async () => {
    const friday = { asOf: '2022-03-04' };
    const [one, three] = (await ask('getVar', { symbol: 'COIN', position: 1, horizon: [1, 3], ...friday }))
      .results;
    expectNear((await risk({ COIN: 1, MINER: 1 }, friday)).positions[0].standaloneVar, three.varAmount, 1e-3);
    expectNear((await risk({ COIN: 1 }, friday)).varAmount, one.varAmount, 1e-3);
  });

  test("a share's holiday is no calm day, and is announced", async () => {
    const reply = await ask('whatIf', {
      positions: [
        { symbol: 'COIN', value: 1 },
        { symbol: 'MINER', value: 1 },
      ],
      asOf: '2021-11-24',
    });
    expect(reply.forDate).toBe('2021-11-25');
    expect(codesOf(reply)).toEqual(expect.arrayContaining(['market_shut', 'closes_apart']));
    const after = await risk({ COIN: 1, MINER: 1 }, { asOf: '2021-11-25' });
    expectNear(after.positions[1].standaloneVar, reply.results[0].positions[1].standaloneVar, 1e-9);
  });

  test('beyond one day, auto sees the correlation of markets that close hours apart', async () => {
    // Tokyo books half of each day's news a day late: the correlation is 0.7 by the day, and 0.97 over ten.
    const [days, news] = [tradingDays('weekdays', '2020-01-02', DAYS), noise(21, DAYS + 1)];
    const hours = (timezone: string) => ({ timezone, sessions: [{ open: '09:00', close: '16:00' }] });
    for (const [symbol, zone, returns] of [
      ['WEST', 'America/New_York', days.map((_, day) => 0.01 * news[day + 1])],
      ['EAST', 'Asia/Tokyo', days.map((_, day) => 0.005 * (news[day] + news[day + 1]))],
    ] as const) {
      await ask('putSeries', { symbol, ...hours(zone) });
      await ask('putRealized', { symbol }, { days: dailyRows(days, returns) });
    }
    const correlationOver = async (horizon: number) =>
      (await ask('getCovariance', { symbols: ['WEST', 'EAST'], horizon, paths: 500 })).correlation[0][1];
    expect(await correlationOver(1)).toBeLessThan(0.82);
    expect(await correlationOver(10)).toBeGreaterThan(0.9);
  });
});

test('more members than days give the VaR of their common factor', async () => {
  const values = Object.fromEntries(Array.from({ length: 50 }, (_, at) => [`M${at}`, 1]));
  for (const [at, symbol] of Object.keys(values).entries())
    await add(symbol, 'XNYS', dailyRows(dates, factorReturns(market, 0.7, 0.01, 100 + at)).slice(-40));
  for (const model of ['auto', 'ewma'])
    expectNear((await risk(values, { model })).varAmount, 50 * 0.7 * 0.01 * 2.4, 0.35);
});

test("a hedged pair's VaR follows within days when its correlation breaks", async () => {
  const apart = noise(31, DAYS);
  await add(
    'HEDGE',
    'XNYS',
    dailyRows(
      dates,
      factorReturns(market, 0.99, 0.01, 32).map((value, day) => (day < 560 ? value : 0.01 * apart[day])),
    ),
  );
  const varAfter = async (days: number) =>
    (await risk({ INDEX: 1, HEDGE: -1 }, { asOf: dates[559 + days] })).varAmount;
  expectNear(await varAfter(0), 2.33 * 0.01 * Math.sqrt(0.02), 0.35);
  expect(await varAfter(10)).toBeGreaterThan(0.5 * 2.33 * 0.01 * Math.SQRT2);
});

test('requests beyond the limits are refused before any work', async () => {
  const positions = Array.from({ length: 5001 }, () => ({ symbol: 'A', value: 1 }));
  await expect(ask('putPortfolio', { name: 'big', positions })).rejects.toMatchObject({
    code: 'too_many_positions',
  });
  const horizon = Array.from({ length: 250 }, (_, at) => at + 1);
  await expect(ask('whatIf', { positions: positions.slice(1), horizon })).rejects.toMatchObject({
    code: 'request_too_large',
  });
  await expect(risk({ A: 1 }, { model: 'historical', horizon, paths: 100_000 })).rejects.toMatchObject({
    code: 'request_too_large',
  });
});

test('a constant price with a short history adds no risk, and says so', async () => {
  await add('NEW-PEG', 'XNYS', dailyRows(dates.slice(-120), new Array(120).fill(0)));
  const positions = ['A', 'NEW-PEG'].map((symbol) => ({ symbol, value: 1e6 }));
  const reply = await ask('whatIf', { positions });
  expect(codesOf(reply)).toContain('constant_price');
  expectNear(reply.results[0].varAmount, (await risk({ A: 1e6 })).varAmount, 1e-9);
});
