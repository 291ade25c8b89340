// Odd text in every field of every operation, and in every part of a file, on both transports. The fields come from the
// schemas, so a new operation is covered as it is.
import { status as Status } from '@grpc/grpc-js';
import fc from 'fast-check';
import { STREAMS } from '../../src/api/grpc/rpcs.js';
import { toMessage } from '../../src/api/grpc/shapes.js';
import { pathParameters, ROUTES } from '../../src/api/rest/routes.js';
import { OPERATIONS } from '../../src/service/operations.js';
import { describeOnBothBackEnds } from '../support/backends.js';
import { grpcClient } from '../support/grpc-client.js';
import { pricesPath, simulatedDays } from '../support/simulated.js';
import { Volcast } from '../support/volcast.js';

const PIECES = [
  '📈',
  '\ud83d',
  '\udcc8',
  '\0',
  '\r\n',
  '\u202e',
  '\ufeff',
  '沪',
  'e\u0301',
  ...'%"\'\\/,:{}*= .',
  '..',
  '%ff',
];
const NAMES = ['', '__proto__', 'constructor', 'toString', 'NaN', '1e999', '-0'];
const piece = fc.constantFrom(...PIECES);
const oddText = fc.oneof(
  fc.constantFrom(...NAMES),
  fc.string({ unit: piece, minLength: 1, maxLength: 6 }),
  fc.string({ unit: 'binary', maxLength: 120 }),
  fc.tuple(fc.nat(210), piece).map(([length, each]) => 'a'.repeat(length) + each.repeat(20)),
);
/** An emoji across every even and every odd offset, half of one, and more than a key or a trailer holds. */
const ALWAYS = ['📈'.repeat(45), `a${'📈'.repeat(45)}`, 'a\ud83d', '沪'.repeat(5000)];
let seed = 0;
const textsFor = () => [...ALWAYS, ...fc.sample(oddText, { seed: ++seed, numRuns: 3 })];

const USUAL = { from: '2023-01-03', to: '2023-01-04', date: '2023-01-04' };

/** A value that the schema accepts, with only what it requires. Any name is A, which exists. */
function plain(schema, name = '') {
  if (schema.anyOf) return plain(schema.anyOf.at(-1));
  if (schema.items) return [plain(schema.items)];
  if (schema.properties)
    return Object.fromEntries(
      (schema.required ?? []).map((key) => [key, plain(schema.properties[key], key)]),
    );
  const byType = { string: USUAL[name] ?? 'A', boolean: true, object: {} };
  return schema.enum?.[0] ?? byType[[schema.type].flat()[0]] ?? schema.minimum ?? 1;
}

/** Each place in a value where text can stand, a map's keys included, with the function that puts it there. */
function placesIn(schema): { path: string; isText: boolean; fill: (text: string) => any }[] {
  const within = (inner, step, wrap) =>
    placesIn(inner).map(({ path, isText, fill }) => ({
      path: step + path,
      isText,
      fill: (text) => wrap(fill(text)),
    }));
  if (schema.anyOf) {
    const isShort = (form) => !form.properties && schema.anyOf.some((other) => other.properties);
    return schema.anyOf.flatMap((form) =>
      placesIn(form).map((place) => ({ ...place, isText: place.isText && !isShort(form) })),
    );
  }
  if (schema.items) return within(schema.items, '[]', (value) => [value]);
  if (schema.properties)
    return Object.entries(schema.properties).flatMap(([key, field]) =>
      within(field, `.${key}`, (value) => ({ ...plain(schema), [key]: value })),
    );
  const values = Object.values(schema.patternProperties ?? {})[0] ?? schema.additionalProperties;
  if (typeof values !== 'object')
    return [{ path: '', isText: [schema.type].flat().includes('string'), fill: (text) => text }];
  const key = { path: '{key}', isText: true, fill: (text) => ({ [text]: plain(values) }) };
  return [key, ...within(values, '{}', (value) => ({ A: value }))];
}

const TIME = '2023-01-03T15:00:00Z';
const csvText = (text) => `"${text.replaceAll('"', '""')}"`;
const FILES: ((text: string) => string)[] = [
  (text) => JSON.stringify([{ symbol: text, time: TIME, price: 1 }]),
  (text) => JSON.stringify([{ symbol: text, date: '2023-01-03', close: 1, value: 1 }]),
  (text) => JSON.stringify([{ symbol: 'A', time: text, date: text, price: 1, close: 1 }]),
  (text) => `symbol,time,price\nA,${TIME},${csvText(text)}\n`,
  (text) => `${csvText(text)},${csvText(`b${text}`)}\n${TIME},x\n`,
  (text) => `date,${csvText(text)},B\n2023-01-03,1,2\n2023-01-04,2,3\n`,
];

/** Half of a surrogate pair goes as the three bytes that a careless client would send. */
const escaped = (value) =>
  Array.from(String(value), (each) => (/\p{Cs}/u.test(each) ? '%ED%A0%BD' : encodeURIComponent(each))).join(
    '',
  );

function restRequest(route, input, file?): [string, string, any] {
  const fields = Object.entries(input).filter(([name]) => !pathParameters(route).includes(name));
  const path = route.path.replace(/:(\w+)/g, (_, name) => escaped(input[name]));
  if (route.body?.includes('fields') && file === undefined)
    return [route.method, path, Object.fromEntries(fields)];
  const query = fields.flatMap(([name, value]) =>
    typeof value === 'object' && !Array.isArray(value)
      ? Object.entries(value).map(([key, each]) => `${name}.${escaped(key)}=${escaped(each)}`)
      : `${escaped(name)}=${escaped(value)}`,
  );
  return [route.method, `${path}?${query.join('&')}`, file];
}

describeOnBothBackEnds('odd text', (newStore) => {
  let server: Volcast;
  let grpc: ReturnType<typeof grpcClient>;
  beforeAll(async () => {
    server = await Volcast.start(await newStore());
    grpc = grpcClient(server.grpcPort);
    await server.ok('POST', pricesPath('A'), simulatedDays(300).csv());
    await server.ok('PUT', '/v1/portfolios/A', { positions: [{ symbol: 'A', value: 1 }] });
  });

  async function restFault(route, input, file) {
    const { status, body } = await server.send(...restRequest(route, input, file));
    const isClear = status < 400 || (status < 500 && body.code && !/\p{Cs}/u.test(body.detail));
    return isClear ? undefined : `REST ${status} ${body.code}`;
  }

  async function grpcFault(name, message) {
    // A watcher may rightly stay silent until there is something to send.
    const firstOf = (stream) =>
      new Promise((resolve, reject) => {
        stream.on('data', resolve).on('error', reject);
        setTimeout(resolve, 1000).unref();
      }).finally(() => stream.cancel());
    const error = await (
      name in STREAMS ? firstOf(grpc.watch(name, message)) : grpc.call(name, message)
    ).then(
      () => undefined,
      (thrown) => thrown,
    );
    const isClear =
      !error ||
      (error.metadata?.get('volcast-code').length &&
        ![Status.INTERNAL, Status.UNAVAILABLE].includes(error.code));
    return isClear ? undefined : `gRPC ${name}: ${error.message}`;
  }

  test('an error that quotes text does not cut it inside an emoji', async () => {
    const symbol = `${'a'.repeat(75)}📈${'b'.repeat(10)}`;
    await expect(grpc.call('getVar', { symbol })).rejects.toThrow(/series_not_found: .*"a{75}\.\.\./);
    const file = Buffer.from(`time,${'a'.repeat(39)}📈\n${TIME},1\n`);
    await expect(grpc.call('addPrices', { symbol: 'A', priceColumn: 'last', file })).rejects.toThrow(
      /unknown_column: [^\ufffd]*$/,
    );
  });

  test.each(Object.keys(OPERATIONS))(
    '%s answers, or refuses with a code',
    async (name) => {
      const [schema, route] = [OPERATIONS[name].input, ROUTES[name]];
      const rpcs = [name, ...Object.keys(STREAMS).filter((stream) => STREAMS[stream].operation === name)];
      const faults = new Set();
      const send = async (where, text, input, { isText = true, file = undefined }) => {
        const message = { ...(toMessage(input, schema) as object), file: file && Buffer.from(file) };
        const found = await Promise.all([
          restFault(route, input, file),
          ...(isText ? rpcs : []).map((rpc) => grpcFault(rpc, message)),
        ]);
        for (const fault of found)
          if (fault) faults.add(`${where} = ${JSON.stringify(text.slice(0, 40))}: ${fault}`);
      };

      const stray = {
        path: 'an unknown field',
        isText: false,
        fill: (text) => ({ ...plain(schema), [text]: 'A' }),
      };
      const file =
        route.body === 'file'
          ? `symbol,time,price,${'📈'.repeat(30)},a${'📈'.repeat(30)}\nA,${TIME},1,1,1\n`
          : undefined;
      for (const { path, isText, fill } of [...placesIn(schema), stray])
        for (const text of textsFor()) await send(path, text, fill(text), { isText, file });
      const creating = { ...plain(schema), ...(route.body === 'file' && { calendar: 'XNYS' }) };
      for (const [index, fileOf] of route.body?.includes('file') ? FILES.entries() : [])
        for (const text of textsFor()) await send(`file ${index}`, text, creating, { file: fileOf(text) });

      expect([...faults]).toEqual([]);
      expect(server.process.output).not.toMatch(/"level":("error"|50)/);
    },
    120_000,
  );
});
