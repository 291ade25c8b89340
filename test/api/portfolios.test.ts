// One portfolio through every way in: REST, gRPC, a worker behind Redis, a backup, the command and the library.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { loadPortfolio } from '../../src/library/index.js';
import { OPERATIONS } from '../../src/service/operations.js';
import { dailyRows, factorReturns, noise, tradingDays } from '../support/books.js';
import { grpcClient, present } from '../support/grpc-client.js';
import { describeWithRedis } from '../support/optional.js';
import { scratchFolder } from '../support/processes.js';
import { startRedis } from '../support/redis.js';
import { launchVolcast, Volcast } from '../support/volcast.js';

const DAYS = 420;
const [dates, market] = [tradingDays('XNYS', '2019-01-02', DAYS), noise(1, DAYS)];
const symbols = ['AAA', 'BBB', 'EURUSD'];
const closes = symbols.map((_, at) =>
  dailyRows(dates, factorReturns(market, 0.7, 0.01, at + 2), 50).map(({ close }) => close),
);
const CLOSES = [
  `date,${symbols}`,
  ...dates.map((date, day) => `${date},${closes.map((own) => own[day])}`),
].join('\n');
const POSITIONS =
  'Ticker,Market value,Ccy,Desk\nAAA,"1,000,000.00",USD,long\nBBB,"(400,000.00)",EUR,hedge\nTotal,"600,000.00",,\n';
const positions = [
  { symbol: 'AAA', value: 1e6, group: 'long' },
  { symbol: 'BBB', value: -4e5, currency: 'EUR', group: 'hedge' },
];
const [name, BOOK, VAR] = ['book', '/v1/portfolios/book', '/v1/portfolios/book/var?horizon=1,10&wait=60'];
const ajv = new Ajv({ strict: false });
let api: Volcast;
let served;

async function fill(server: Volcast) {
  await server.ok('POST', '/v1/daily?calendar=XNYS', CLOSES);
  return server.send('PUT', BOOK, POSITIONS);
}

beforeAll(async () => {
  api = await Volcast.start();
  expect(await fill(api)).toMatchObject({ status: 201, body: { version: 1, positions } });
  served = await api.get(VAR);
});

test.each([
  ['a JSON object', { positions }],
  ['a JSON list', positions],
  ['JSON lines', positions.map((row) => JSON.stringify({ currency: 'USD', ...row })).join('\n')],
])('a dry run reads %s, and stores nothing', async (_, body) => {
  expect((await api.ok('PUT', '/v1/portfolios/dry?dryRun=true', body)).positions).toEqual(positions);
  expect((await api.send('GET', '/v1/portfolios/dry')).status).toBe(404);
});

test('an option in both the query and the body is refused', async () => {
  const { body } = await api.send('PUT', `${BOOK}?baseCurrency=EUR`, { positions, baseCurrency: 'USD' });
  expect(body.detail).toMatch(/"baseCurrency" is both/);
});

const trade = { portfolio: name, positions: [{ symbol: 'BBB', value: 1e5 }] };
test.each([
  ['getPortfolio', { name }, 'GET', BOOK],
  ['getPortfolioVar', { name, horizon: [1, 10] }, 'GET', VAR],
  ['getPortfolioVar', { name, model: 'dcc' }, 'GET', `${BOOK}/var?model=dcc`],
  ['getPortfolioDensity', { name, points: 20 }, 'GET', `${BOOK}/density?points=20`],
  ['getPortfolioStress', { name }, 'GET', `${BOOK}/stress`],
  ['shockPortfolio', { name, shocks: { AAA: -0.1 } }, 'POST', `${BOOK}/stress`, { shocks: { AAA: -0.1 } }],
  ['whatIf', trade, 'POST', '/v1/what-if', trade],
  ['getCovariance', { symbols }, 'GET', `/v1/covariance?symbols=${symbols}`],
])(
  '%s gives over gRPC what it gives over REST',
  async (operation, message, method, path, body = undefined) => {
    const reply = await api.ok(method, path, body);
    expect(ajv.validate(OPERATIONS[operation].output, reply) || ajv.errorsText()).toBe(true);
    const lists = (value) => (value?.values ? value.values : value);
    const overGrpc = JSON.parse(
      JSON.stringify(await grpcClient(api.grpcPort).call(operation, message), (_, value) =>
        Array.isArray(value) ? value : lists(value),
      ),
    );
    expect(present(overGrpc)).toEqual(present(reply));
  },
);

test('the VaR has an ETag, and a table with a row for each position', async () => {
  const { headers } = await api.send('GET', VAR);
  expect((await api.send('GET', VAR, undefined, { 'if-none-match': headers.get('etag') })).status).toBe(304);
  const [header, ...rows] = (await api.get(`${BOOK}/var?format=csv`)).trim().split(/\r?\n/);
  const column = header.split(',').indexOf('componentVar');
  const components = rows.map((row) => Number(row.split(',')[column]));
  expect(components).toEqual(served.results[0].positions.map(({ componentVar }) => componentVar));
});

test('the command and the library give the same reply from one file or a folder', async () => {
  const folder = scratchFolder();
  const [file, wide, prices] = ['book.csv', 'closes.csv', 'prices'].map((each) => join(folder, each));
  writeFileSync(file, POSITIONS);
  writeFileSync(wide, CLOSES);
  mkdirSync(prices);
  symbols.forEach((symbol, at) =>
    writeFileSync(
      join(prices, `${symbol}.csv`),
      ['Date,Close', ...dates.map((date, day) => `${date},${closes[at][day]}`)].join('\n'),
    ),
  );
  const portfolio = await loadPortfolio(file, prices, { calendar: 'XNYS', name });
  expect(await portfolio.var({ horizon: [1, 10] })).toEqual(served);

  const command = launchVolcast(['portfolio', file, wide, '--calendar', 'XNYS']);
  expect(await command.exit).toBe(0);
  const [{ varAmount, positions: rows }] = served.results;
  for (const amount of [varAmount, rows[1].componentVar])
    expect(command.output).toContain(Math.round(amount).toLocaleString('en'));
});

describeWithRedis('on Redis', () => {
  test('a worker of its own gives the same VaR, and a backup carries the book with its backtest', async () => {
    const redis = await startRedis();
    const [front] = await Promise.all([
      Volcast.start({ ...redis.env, VOLCAST_WORKERS: 0 }),
      Volcast.start(redis.env, 'worker'),
    ]);
    await fill(front);
    expect(await front.get(VAR)).toEqual(served);
    const request = { models: ['auto', 'historical'], from: dates[400] };
    const backtest = await front.finish(await front.ok('POST', `${BOOK}/backtests`, request));

    const [backup, env] = [join(scratchFolder(), 'backup.gz'), { VOLCAST_DATA_DIR: scratchFolder() }];
    expect(await launchVolcast(['export', backup], redis.env).exit).toBe(0);
    expect(await launchVolcast(['import', backup], env).exit).toBe(0);
    const copy = await Volcast.start(env);
    for (const path of [BOOK, VAR, backtest, `${backtest}/records`])
      expect(await copy.get(path)).toEqual(await front.get(path));
  }, 90_000);
});
