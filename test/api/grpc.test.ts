// What is particular to gRPC: trailers, the size of messages, idle streams and the end of the server.
import { once } from 'node:events';
import { connect } from 'node:http2';
import { Client, credentials, status as Status } from '@grpc/grpc-js';
import { pino } from 'pino';
import { Guard } from '../../src/api/access/guard.js';
import { DEFINITION } from '../../src/api/grpc/definition.js';
import { startGrpcServer } from '../../src/api/grpc/grpc-server.js';
import { Metrics } from '../../src/api/metrics.js';
import { addOperationRoutes } from '../../src/api/rest/handlers.js';
import { createHttpServer } from '../../src/api/rest/http-server.js';
import { readSettings } from '../../src/cli/settings.js';
import { Problem } from '../../src/engine/problem.js';
import { OPERATIONS } from '../../src/service/operations.js';
import { grpcClient } from '../support/grpc-client.js';
import { localService } from '../support/local.js';
import { simulatedDays } from '../support/simulated.js';
import { Volcast } from '../support/volcast.js';

const asItIs = (bytes: Buffer) => bytes;
const refusal = (reply: Promise<unknown>) =>
  reply.then(
    () => Promise.reject(new Error('It was answered.')),
    (error) => error,
  );
const rawClient = (port: number, options = {}) =>
  new Client(`127.0.0.1:${port}`, credentials.createInsecure(), { 'grpc.enable_http_proxy': 0, ...options });

let gateway, server, grpc, ask;
beforeAll(async () => {
  const local = await localService();
  const { service } = local;
  ask = local.ask;
  const [guard, metrics] = [new Guard(readSettings({}).access), new Metrics(service.store, service.queue, 1)];
  gateway = { service, guard, metrics, log: pino({ level: 'silent' }), checkReady: async () => undefined };
  server = await startGrpcServer(gateway, '127.0.0.1', 0, { everyMs: 200, timeoutMs: 60_000 });
  grpc = grpcClient(server.port);
  await ask('addPrices', { symbol: 'A', calendar: 'XNYS' }, simulatedDays(40).csv());
});
afterEach(() => jest.restoreAllMocks());
afterAll(() => server.drain());

function rawCall(path: string, bytes: Buffer, options = {}): Promise<Buffer> {
  const client = rawClient(server.port, options);
  return new Promise<Buffer>((resolve, reject) =>
    client.makeUnaryRequest(path, asItIs, asItIs, bytes, (error, reply) =>
      error ? reject(error) : resolve(reply),
    ),
  ).finally(() => client.close());
}

test.each([
  ['ill-formed text', new Problem('invalid', 'odd', 'a\ud83db'), /^odd: a\ufffdb$/],
  [
    'more text than a trailer holds',
    new Problem('invalid', 'odd', '📈'.repeat(50_000)),
    /^odd: (📈){250,333}\.\.\.$/u,
  ],
  ['a code that no trailer can hold', new Problem('invalid', '沪', 'a'), /^internal_error/],
  ['an error of ours', new TypeError('secret'), /^internal_error(?!.*secret)/],
  ['what is no error at all', null, /^internal_error/],
])('a handler that throws %s ends only its call', async (_, thrown, details) => {
  jest.spyOn(OPERATIONS.getVar, 'run').mockImplementation(async () => {
    throw thrown;
  });
  const request = { symbol: 'A' };
  for (const call of [
    () => grpc.call('getVar', request),
    () => grpc.watch('watchForecasts', request).toArray(),
  ])
    expect((await refusal(call())).details).toMatch(details);
  expect((await grpc.call('getSeries', request)).symbol).toBe('A');

  const rest = await createHttpServer(gateway);
  addOperationRoutes(rest, gateway.service);
  const url = await rest.listen({ host: '127.0.0.1', port: 0 });
  const reply: any = await (await fetch(`${url}/v1/series/A/var`).finally(() => rest.close())).json();
  expect(reply.code).toBe(thrown instanceof Problem ? thrown.code : 'internal_error');
});

test('a reply that cannot be encoded is an internal error', async () => {
  jest.spyOn(OPERATIONS.getVar, 'run').mockResolvedValue({ results: [{ horizon: 0.5 }] } as any);
  expect((await refusal(grpc.call('getVar', { symbol: 'A' }))).details).toMatch(/^internal_error/);
});

test('a time in nanoseconds is refused by name, as are bytes that are no request', async () => {
  const prices = [{ time: 1_710_509_700_000_000_000, price: 1 }];
  const packed = Buffer.from(Float64Array.of(prices[0].time, 1).buffer);
  for (const batch of [{ prices }, { packed }]) {
    expect(await refusal(grpc.call('addPrices', { symbol: 'A', ...batch }))).toMatchObject({
      code: Status.INVALID_ARGUMENT,
      details: expect.stringMatching(/milliseconds|Check its unit/),
    });
  }
  expect(await refusal(rawCall(DEFINITION.getVar.path, Buffer.from([10, 99, 1])))).toMatchObject({
    code: Status.INVALID_ARGUMENT,
    details: expect.stringMatching(/^malformed_request/),
  });
});

describe('a reply of over 4 MB', () => {
  test('comes to a default client in parts, and whole to one that has raised its limit', async () => {
    const results = Array(1000).fill({
      horizon: 1,
      confidence: 0.99,
      var: 1,
      es: 2,
      varAmount: 3,
      esAmount: 4,
      expectedReturn: 5,
    });
    const series = Array.from({ length: 100 }, (_, i) => ({ symbol: `S${i}`, results }));
    jest.spyOn(OPERATIONS.getBookVar, 'run').mockResolvedValue({ series } as any);
    const { path, requestSerialize, responseDeserialize } = DEFINITION.getBookVar;
    const bytes = await rawCall(path, requestSerialize({ symbols: ['A'] }), {
      'grpc.max_receive_message_length': -1,
    });
    expect(bytes.length).toBeGreaterThan(5 * 2 ** 20);

    const parts = await grpc.watch('streamBookVar', { symbols: ['A'] }).toArray();
    expect(parts).toHaveLength(6);
    const merged = { ...parts[0], series: parts.flatMap((part) => part.series) };
    expect(JSON.stringify(merged) === JSON.stringify(responseDeserialize(bytes))).toBe(true);
  });

  test('to a list comes as shorter pages, with no row lost', async () => {
    const all = Array.from({ length: 1000 }, (_, i) => ({ symbol: String(i).padEnd(6000) }));
    jest
      .spyOn(OPERATIONS.listSeries, 'run')
      .mockImplementation(async (_, { limit = 1000, cursor = '0' }): Promise<any> => {
        const end = Number(cursor) + limit;
        return {
          series: all.slice(Number(cursor), end),
          nextCursor: end < all.length ? String(end) : undefined,
        };
      });
    const first = await grpc.call('listSeries', { limit: 10_000 });
    const second = await grpc.call('listSeries', { limit: 10_000, cursor: first.nextCursor });
    expect([...first.series, ...second.series].map(({ symbol }) => Number(symbol))).toEqual(
      all.map((_, i) => i),
    );
    expect(second.nextCursor).toBeUndefined();
  });
});

test('a stream in parts gives the real reply', async () => {
  const request = { symbols: ['A', 'B'], model: 'ewma' };
  expect(await grpc.watch('streamBookVar', request).toArray()).toEqual([
    await grpc.call('getBookVar', request),
  ]);
});

test("a portfolio's streams in parts give the replies of its plain RPCs", async () => {
  await ask('addPrices', { symbol: 'LONG', calendar: 'XNYS' }, simulatedDays(300).csv());
  const positions = [{ symbol: 'LONG', value: 100 }];
  await grpc.call('putPortfolio', { name: 'book', positions });
  for (const [stream, plain, request] of [
    ['streamPortfolioVar', 'getPortfolioVar', { name: 'book' }],
    ['streamWhatIf', 'whatIf', { positions }],
    ['streamCovariance', 'getCovariance', { symbols: ['LONG'] }],
  ] as const) {
    const asked = { ...request, model: 'ewma', wait: 60 };
    const whole = await grpc.call(plain, asked);
    expect(whole.job).toBeUndefined();
    expect(await grpc.watch(stream, asked).toArray()).toEqual([whole]);
  }
});

test("an idle connection is pinged, and a client's own pings are answered", async () => {
  const session = connect(`http://127.0.0.1:${server.port}`);
  for (let ping = 0; ping < 3; ping++) {
    await once(session, 'ping');
    expect(await new Promise((resolve) => session.ping(resolve))).toBeNull();
  }
  session.close();
});

test("an upload's end is confirmed by a ping, and not by waiting", async () => {
  const quiet = await startGrpcServer(gateway, '127.0.0.1', 0);
  const session = connect(`http://127.0.0.1:${quiet.port}`);
  const pinged = jest.fn();
  session.on('ping', pinged);
  const headers = {
    ':method': 'POST',
    ':path': DEFINITION.addPrices.path,
    'content-type': 'application/grpc',
  };
  await once(session.request(headers).end().resume(), 'response');
  session.close();
  await quiet.drain();
  expect(pinged).toHaveBeenCalledTimes(1);
});

test('SIGTERM ends the streams of health and reflection itself, after a last NOT_SERVING', async () => {
  const volcast = await Volcast.start();
  const client = rawClient(volcast.grpcPort);
  const health = client.makeServerStreamRequest(
    '/grpc.health.v1.Health/Watch',
    asItIs,
    asItIs,
    Buffer.alloc(0),
  );
  const reflection = client.makeBidiStreamRequest(
    '/grpc.reflection.v1.ServerReflection/ServerReflectionInfo',
    asItIs,
    asItIs,
  );
  reflection.write(Buffer.from([7 * 8 + 2, 0]));
  const states = [];
  health.on('data', (bytes) => states.push(bytes[1] === 1 ? 'SERVING' : 'NOT_SERVING'));
  await Promise.all([health, reflection].map((call) => once(call, 'data')));

  const ends = Promise.all([health, reflection].map(async (call) => (await once(call, 'error'))[0].details));
  expect(await volcast.process.kill('SIGTERM')).toBe(0);
  // Had the server waited for its deadline, it would have cut them off with no such status.
  expect(await ends).toEqual(Array(2).fill(expect.stringMatching(/^shutting_down/)));
  expect(states).toEqual(['SERVING', 'NOT_SERVING']);
  client.close();
});
