import { once } from 'node:events';
import { Client, credentials, status as Status } from '@grpc/grpc-js';
import { Ajv } from 'ajv';
import { OPERATIONS } from '../../src/service/operations.js';
import { grpcClient, present } from '../support/grpc-client.js';
import { simulatedPrices } from '../support/histories.js';
import { rowsOf } from '../support/local.js';
import { eventually } from '../support/processes.js';
import { csvOf, Volcast } from '../support/volcast.js';

const prices = simulatedPrices({ days: 300 });
const rows = rowsOf(prices);
const ajv = new Ajv({ strict: false });
const [symbol, SERIES] = ['A/B', '/v1/series/A%2FB'];
let rest: Volcast;
let grpc: ReturnType<typeof grpcClient>;

// Two services, each fed through its own transport: the numbers agree without sharing a cache.
beforeAll(async () => {
  let other: Volcast;
  [rest, other] = await Promise.all([Volcast.start(), Volcast.start()]);
  grpc = grpcClient(other.grpcPort);
  await rest.ok('POST', `${SERIES}/prices?calendar=XNYS`, csvOf(prices));
  const packed = Buffer.from(
    Float64Array.from(rows.slice(9000).flatMap(({ time, price }) => [time, price])).buffer,
  );
  await grpc.call(
    'addPrices',
    { symbol, calendar: 'XNYS', prices: rows.slice(0, 5000) },
    { prices: rows.slice(5000, 9000) },
    { packed },
  );
});

async function expectSame(name, message, ...request: [string, string, any?]) {
  const reply = await rest.ok(...request);
  expect(present(await grpc.call(name, message))).toEqual(present(reply));
  expect(ajv.validate(OPERATIONS[name].output, reply) || ajv.errorsText()).toBe(true);
  return reply;
}

test.each([
  ['getSeries', { symbol }, SERIES],
  ['listSeries', {}, '/v1/series'],
  ['listRealized', { symbol, limit: 40 }, `${SERIES}/realized?limit=40`],
  ['listJumps', { symbol, from: '2015-03-01' }, `${SERIES}/jumps?from=2015-03-01`],
  ['getStatistics', { symbol }, `${SERIES}/statistics`],
  ['getPeriodicity', { symbol }, `${SERIES}/periodicity`],
  ['listModels', {}, '/v1/models'],
  ['getVar', { symbol }, `${SERIES}/var`],
  [
    'getVar',
    {
      symbol,
      horizon: [1, 10],
      confidence: [0.99, 0.975],
      position: -1e6,
      seed: 7,
      paths: 500,
      drift: 'zero',
      model: 'garch',
      options: { errors: 'normal' },
    },
    `${SERIES}/var?horizon=1,10&confidence=0.99,0.975&position=-1e6&seed=7&paths=500&drift=zero&model=garch&options.errors=normal`,
  ],
  [
    'getForecast',
    { symbol, model: 'har-cjn', horizon: [1, 5], cumulative: false },
    `${SERIES}/forecast?model=har-cjn&horizon=1,5&cumulative=false`,
  ],
  [
    'getDensity',
    { symbol, horizon: [1, 3], target: 'variance', points: 20, model: 'garch' },
    `${SERIES}/density?horizon=1,3&target=variance&points=20&model=garch`,
  ],
])('%s gives the same reply', (name, message, path) => expectSame(name, message, 'GET', path));

test('a book gives the same results and errors', async () => {
  const { series } = await rest.get('/v1/var?symbols=A%2FB,NONE');
  expect(present(await grpc.call('getBookVar', { symbols: [symbol, 'NONE'] }))).toMatchObject(
    present({ series }),
  );
});

test('a job streams its way to a fit that is the same too', async () => {
  const job = await grpc.call('createFit', { symbol, model: 'har-cjn', window: 280 });
  const updates = await grpc.watch('watchJob', { id: job.id }).toArray();
  expect(updates.at(-1)).toMatchObject({ id: job.id, state: 'succeeded', progress: 1 });
  const path = await rest.finish(await rest.ok('POST', `${SERIES}/fits`, { model: 'har-cjn', window: 280 }));
  expect(updates.at(-1).result).toBe(path);
  await expectSame('getFit', { symbol, id: path.split('/').at(-1) }, 'GET', path);
});

test('writes give the same replies', async () => {
  const options = {
    timezone: 'Europe/Paris',
    sessions: [{ open: '09:00', close: '17:30' }],
    holidays: ['2024-05-01'],
    announcements: {
      ecb: ['2024-03-07'],
      earnings: { timing: 'after-close', dates: ['2024-01-25', { date: '2024-04-25', expectedMove: 0.06 }] },
    },
  };
  const own = {
    ...options,
    extraDays: [{ date: '2024-03-16' }],
    readOptions: { timezone: 'UTC', dateOrder: 'dmy' },
  };
  await expectSame('putSeries', { symbol: 'W', ...own }, 'PUT', '/v1/series/W', own);
  await expectSame(
    'putSeries',
    { symbol: 'W', reset: ['holidays', 'readOptions.timezone'] },
    'PUT',
    '/v1/series/W',
    { holidays: null, readOptions: { timezone: null } },
  );
  const days = [
    { date: '2024-03-11', close: 10 },
    { date: '2024-03-12', close: 10.1 },
  ];
  await expectSame('putRealized', { symbol: 'W', days }, 'PUT', '/v1/series/W/realized', { days });
  const file = Buffer.from(
    'Date;Open;High;Low;Close\n15.03.2024 10:00;10,1;10,3;10,0;10,2\n15.03.2024 10:05;10,2;10,3;10,1;10,3\n',
  );
  await expectSame(
    'addPrices',
    { symbol: 'W', file, barLabel: 'end' },
    'POST',
    '/v1/series/W/prices?barLabel=end',
    file,
  );
  const range = { symbol: 'W', from: '2024-03-12', to: '2024-03-15' };
  await expectSame('deletePrices', range, 'DELETE', '/v1/series/W/prices?from=2024-03-12&to=2024-03-15');
  await expectSame('deleteRealized', range, 'DELETE', '/v1/series/W/realized?from=2024-03-12&to=2024-03-15');
  const book = Buffer.from('symbol,time,price\nP,2024-03-15T14:00Z,5\nQ,2024-03-15T14:00Z,70\n');
  await expectSame(
    'addPriceBook',
    { file: book, calendar: 'XNYS' },
    'POST',
    '/v1/prices?calendar=XNYS',
    book,
  );
  const wide = Buffer.from('date,DA,DB\n2024-03-14,5,70\n2024-03-15,5.1,71\n');
  await expectSame('addDailyBook', { file: wide, calendar: 'XNYS' }, 'POST', '/v1/daily?calendar=XNYS', wide);
});

const BAD_FILE = Buffer.from('time,price\n2024-03-15T14:00Z,-5\n');
test.each([
  ['getVar', { symbol, confidence: [99] }, ['GET', `${SERIES}/var?confidence=99`], Status.INVALID_ARGUMENT],
  ['getVar', { symbol, horizon: [-1] }, ['GET', `${SERIES}/var?horizon=-1`], Status.INVALID_ARGUMENT],
  ['getVar', { symbol, model: 'harcjn' }, ['GET', `${SERIES}/var?model=harcjn`], Status.INVALID_ARGUMENT],
  [
    'getVar',
    { symbol, asOf: '2015-01-09' },
    ['GET', `${SERIES}/var?asOf=2015-01-09`],
    Status.FAILED_PRECONDITION,
  ],
  ['getVar', { symbol: '沪深' }, ['GET', '/v1/series/沪深/var'], Status.NOT_FOUND],
  [
    'putSeries',
    { symbol: 'N', calendar: 'NYSE' },
    ['PUT', '/v1/series/N', { calendar: 'NYSE' }],
    Status.INVALID_ARGUMENT,
  ],
  ['addPrices', { symbol, file: BAD_FILE }, ['POST', `${SERIES}/prices`, BAD_FILE], Status.INVALID_ARGUMENT],
  ['cancelJob', { id: 'fit-0' }, ['DELETE', '/v1/jobs/fit-0'], Status.NOT_FOUND],
])('%s %j gives the same error', async (name, message, request, status) => {
  const { code, detail } = (await rest.send(...(request as [string, string]))).body;
  const error = await grpc.call(name, message).catch((refusal) => refusal);
  expect([error.code, error.details, error.metadata.get('volcast-code')]).toEqual([
    status,
    `${code}: ${detail}`,
    [code],
  ]);
});

test('a result that is not ready comes as its job', async () => {
  const reply = await grpc.call('getVar', { symbol, horizon: [100], wait: 0 });
  expect(reply).toMatchObject({ results: [], job: { kind: 'forecast', result: undefined } });
});

test.each([
  ['a bad price', { prices: [{ time: rows[9].time, price: NaN }] }, /Row 10/],
  ['another symbol', { symbol: 'OTHER', prices: rows.slice(9, 12) }, /mixed_stream/],
  ['half a pair', { packed: Buffer.alloc(24) }, /invalid_packed/],
])('a stream with %s stores nothing', async (_, message, error) => {
  await expect(
    grpc.call('addPrices', { symbol: 'BAD', calendar: 'XNYS', prices: rows.slice(0, 9) }, message),
  ).rejects.toThrow(error);
  await expect(grpc.call('getSeries', { symbol: 'BAD' })).rejects.toThrow(/series_not_found/);
});

test('a cancelled stream stores nothing', async () => {
  for (let attempt = 0; attempt < 10; attempt++) {
    const stream = grpc.raw.addPrices(() => {});
    await new Promise((resolve) =>
      stream.write({ symbol: 'CUT', calendar: 'XNYS', prices: rows.slice(0, 79) }, resolve),
    );
    await grpc.call('listModels');
    stream.cancel();
  }
  await grpc.call('getStatistics', { symbol });
  await expect(grpc.call('getSeries', { symbol: 'CUT' })).rejects.toThrow(/series_not_found/);
});

test('a watcher gets the first forecast once the series is long enough, and then each new one', async () => {
  const post = (from, to) =>
    grpc.call('addPrices', { symbol: 'LIVE', calendar: 'XNYS', prices: rows.slice(79 * from, 79 * to) });
  await post(0, 10);
  const seen = [];
  const stream = grpc
    .watch('watchForecasts', { symbol: 'LIVE', model: 'ewma' })
    .on('data', ({ asOf }) => seen.push(asOf));
  await post(10, 39);
  await eventually(() => seen.length === 1);
  await post(39, 40);
  await eventually(() => seen.length === 2);
  stream.cancel();
  await once(stream, 'error');
  expect(seen).toEqual(['2015-02-27', '2015-03-02']);
});

test('reflection gives the services and their descriptors', async () => {
  const client = new Client(`127.0.0.1:${rest.grpcPort}`, credentials.createInsecure(), {
    'grpc.enable_http_proxy': 0,
  });
  const call = client.makeBidiStreamRequest(
    '/grpc.reflection.v1.ServerReflection/ServerReflectionInfo',
    (bytes: Buffer) => bytes,
    String,
  );
  const name = 'volcast.v1.VolcastService';
  // Field 7 lists the services, and field 4 asks for the file that holds a symbol.
  call.write(Buffer.from([7 * 8 + 2, 0]));
  call.end(Buffer.concat([Buffer.from([4 * 8 + 2, name.length]), Buffer.from(name)]));
  const [services, descriptors] = await call.toArray().finally(() => client.close());
  expect(services).toContain(name);
  expect(services).toContain('grpc.health.v1.Health');
  expect(descriptors).toMatch(/WatchForecasts[^]*monte_carlo_error/);
});
