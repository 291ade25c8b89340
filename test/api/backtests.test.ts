import { setTimeout as sleep } from 'node:timers/promises';
import { Ajv } from 'ajv';
import { backtest } from '../../src/engine/evaluation/backtest.js';
import { formatDate } from '../../src/engine/market/dates.js';
import { measureHistory } from '../../src/engine/realized/measure-history.js';
import { OPERATIONS } from '../../src/service/operations.js';
import { grpcClient } from '../support/grpc-client.js';
import { simulatedPrices } from '../support/histories.js';
import { expectNear } from '../support/reference.js';
import { csvOf, Volcast } from '../support/volcast.js';

jest.setTimeout(120_000);

const prices = simulatedPrices({ days: 420, seed: 2, options: { samplingMinutes: 15 } });
const history = measureHistory(prices, prices.series);
const date = (row) => formatDate(history.days.date[row]);
const SERIES = '/v1/series/EUR%2FUSD';
const request = {
  models: [{ model: 'har-cjn' }, { model: 'garch', options: { errors: 'normal' }, name: '=normal' }],
  from: date(260),
  to: date(409),
  horizons: [1, 3],
  paths: 200,
};

let volcast: Volcast;
let grpc: ReturnType<typeof grpcClient>;
let job, path;

beforeAll(async () => {
  volcast = await Volcast.start({ VOLCAST_WORKERS: 2 });
  grpc = grpcClient(volcast.grpcPort);
  await volcast.ok('POST', `${SERIES}/prices?calendar=XNYS`, csvOf(prices));
  job = await volcast.ok('POST', `${SERIES}/backtests`, request);
  path = await volcast.finish(job);
});

/** Protobuf has no null: such a field is unset. */
/** Protobuf has no null, and cannot tell an empty list from one that is left out. */
const withoutBlanks = (value) =>
  JSON.parse(
    JSON.stringify(value, (_, each) =>
      Array.isArray(each) && each.length === 0 ? undefined : (each ?? undefined),
    ),
  );

async function allRecords(query) {
  const records = [];
  for (let cursor = ''; ;) {
    const page = await volcast.get(`${path}/records?${query}${cursor}`);
    records.push(...page.records);
    if (!page.nextCursor) return records;
    cursor = `&cursor=${page.nextCursor}`;
  }
}

test('two threads give the numbers of the library on one, in the documented shape', async () => {
  const { report, records } = backtest(history, request);
  const [served, page] = [await volcast.get(path), await volcast.get(`${path}/records`)];
  expect(served).toMatchObject({
    ...JSON.parse(JSON.stringify(report)),
    symbol: 'EUR/USD',
    recordCount: 1200,
  });
  expect(await allRecords('limit=700')).toEqual(records);
  const targets = served.models[0].horizons[0].densities.map(({ target }) => target);
  expect(targets).toEqual(['return', 'variance', 'continuous', 'jumpSize', 'jumpDay']);

  const ajv = new Ajv({ allowUnionTypes: true, strictSchema: false });
  for (const [operation, reply] of [
    [OPERATIONS.getBacktest, served],
    [OPERATIONS.listBacktestRecords, page],
    [OPERATIONS.listBacktests, await volcast.get(`${SERIES}/backtests`)],
  ]) {
    expect(ajv.validate(operation.output, reply) || ajv.errors).toBe(true);
  }
});

test('a record is what the VaR route serves for its day', async () => {
  const [record] = await allRecords('model=har-cjn&horizon=3&confidence=0.975');
  const query = `model=har-cjn&asOf=${record.asOf}&horizon=3&confidence=0.975&paths=200`;
  const { results, forDate } = await volcast.get(`${SERIES}/var?${query}&wait=60`);
  expectNear(record, { var: results[0].var, es: results[0].es, forDate }, { rel: 0.001 });
});

test('records are filtered and paged, and come whole as CSV in which a name is no formula', async () => {
  const all = await allRecords('');
  const wanted = all.filter(({ model, horizon }) => model === '=normal' && horizon === 3);
  expect(await allRecords('model=%3Dnormal&horizon=3&limit=100')).toEqual(wanted);
  const lines = (await volcast.get(`${path}/records`, { accept: 'text/csv' })).trim().split('\n');
  expect(lines).toHaveLength(1201);
  expect(lines[0]).toBe(Object.keys(all[0]).join());
  expect(lines[1200]).toBe(`'${Object.values(all[1199]).join()}`);
  expect((await volcast.get(path, { accept: 'text/csv' })).trim().split('\n')).toHaveLength(1 + 8);
});

test('gRPC makes the same job, and reads the same report and records', async () => {
  const symbol = 'EUR/USD';
  const again = await grpc.call('createBacktest', { symbol, ...request });
  expect(again.id).toBe(job.id);
  expect(await volcast.finish(again)).toBe(path);
  const id = path.split('/').at(-1);
  for (const [name, message, url] of [
    ['getBacktest', { symbol, id }, path],
    ['listBacktestRecords', { symbol, id, horizon: 1, limit: 50 }, `${path}/records?horizon=1&limit=50`],
    ['listBacktests', { symbol }, `${SERIES}/backtests`],
  ]) {
    expect(withoutBlanks(await grpc.call(name, message))).toEqual(withoutBlanks(await volcast.get(url)));
  }
});

test.each([
  [{ from: '2030-01-01' }, 422, 'no_origin'],
  [{ models: [{ model: 'garch' }], from: date(100) }, 422, 'not_enough_days'],
  [{ models: [{ model: 'grach' }] }, 400, 'unknown_model'],
  [{ scheme: 'roling' }, 400, 'invalid_value'],
  [{ confidences: [99] }, 400, 'invalid_value'],
  [{ horizons: Array.from({ length: 60 }, (_, at) => at + 1), paths: 100_000 }, 400, 'backtest_too_large'],
])('request %# is refused before it is queued, alike on both transports', async (body, status, code) => {
  const reply = await volcast.send('POST', `${SERIES}/backtests`, body);
  expect(reply).toMatchObject({ status, body: { code } });
  await expect(grpc.call('createBacktest', { symbol: 'EUR/USD', ...body })).rejects.toMatchObject({
    details: `${code}: ${reply.body.detail}`,
  });
});

test('what does not exist is named', async () => {
  const refusal = async (url) => (await volcast.send('GET', url)).body;
  expect(await refusal(`${SERIES}/backtests/nothing`)).toMatchObject({
    status: 404,
    code: 'backtest_not_found',
  });
  expect(await refusal(`${SERIES}/backtests/nothing/records`)).toMatchObject({ code: 'backtest_not_found' });
  expect(await refusal(`${path}/records?cursor=x`)).toMatchObject({ code: 'invalid_cursor' });
  expect((await refusal(`${path}/records?model=har`)).detail).toMatch(/Choose from "har-cjn", "=normal"/);
});

test('a long backtest shows progress, lets a VaR through, and can be cancelled', async () => {
  const before = await volcast.get(`${SERIES}/backtests`);
  const long = { models: ['har-cjn'], horizons: [1, 100], paths: 2000 };
  let running = await volcast.ok('POST', `${SERIES}/backtests`, long);
  while (running.progress === 0 && ['queued', 'running'].includes(running.state)) {
    await sleep(50);
    running = await volcast.get(`/v1/jobs/${running.id}`);
  }
  expect((await volcast.get(`${SERIES}/var?model=ewma&wait=60`)).results[0].var).toBeGreaterThan(0);
  expect((await volcast.get(`/v1/jobs/${running.id}`)).state).toBe('running');
  await volcast.ok('DELETE', `/v1/jobs/${running.id}`);
  expect((await volcast.get(`/v1/jobs/${running.id}?wait=30`)).state).toBe('cancelled');
  expect(await volcast.get(`${SERIES}/backtests`)).toEqual(before);
});

test('a request without a body runs the default', async () => {
  const report = await volcast.get(await volcast.finish(await volcast.ok('POST', `${SERIES}/backtests`)));
  expect(report.models).toHaveLength(3);
  expect(report.verdicts[0].text).toMatch(/1-day 99% VaR: \d+ exceptions? in 170 days, 1.7 expected/);
  const first = await volcast.get(`${SERIES}/backtests?limit=1`);
  const second = await volcast.get(`${SERIES}/backtests?limit=1&cursor=${first.nextCursor}`);
  expect([first, second].map(({ backtests }) => backtests[0].settings.to)).toEqual([date(418), date(409)]);
});

test('a later correction leaves a backtest as it is, and one inside its range makes a new one', async () => {
  const correct = async (row) => {
    const time = history.days.closeTime[row];
    await volcast.ok('POST', `${SERIES}/prices`, {
      prices: [{ time, price: 1.01 * history.days.close[row] }],
    });
    return volcast.finish(await volcast.ok('POST', `${SERIES}/backtests`, request));
  };
  expect(await correct(418)).toBe(path);
  expect(await correct(300)).not.toBe(path);
});
