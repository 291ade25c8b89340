import { EXAMPLES } from '../../src/api/rest/examples.js';
import { simulatedPrices } from '../support/histories.js';
import { csvOf, Volcast } from '../support/volcast.js';

jest.setTimeout(120_000);

let volcast: Volcast;
let operations;

beforeAll(async () => {
  volcast = await Volcast.start();
  const { paths } = await volcast.get('/docs/json');
  operations = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({
      path,
      method: method.toUpperCase(),
      ...operation,
    })),
  );
  const prices = simulatedPrices({ days: 1100, from: '2020-01-02', options: { samplingMinutes: 65 } });
  await volcast.ok('POST', '/v1/series/SPY/prices?calendar=XNYS', csvOf(prices));
});

/** The URL that the form at /docs sends when only the path is filled in. */
function urlOf({ path, parameters }, more = {}) {
  const filled = parameters
    .filter((each) => each.in === 'query' && each.schema.type !== 'object')
    .map(({ name, example, schema }) => [name, example ?? schema.default])
    .filter(([, value]) => value !== undefined);
  const query = new URLSearchParams({ ...Object.fromEntries(filled), ...more });
  return `${path.replace('{symbol}', 'SPY').replace('{name}', 'book')}?${query}`;
}

test('the form gets a whole CSV, while the published schema keeps its default', async () => {
  const realized = operations.find(({ operationId }) => operationId === 'listRealized');
  const lines = (await volcast.get(urlOf(realized, { format: 'csv' }))).trim().split('\n');
  const { days } = await volcast.get('/v1/series/SPY/realized?limit=10000');
  expect(days.length).toBeGreaterThan(1000);
  expect(lines).toHaveLength(days.length + 1);
  const { parameters } = (await volcast.get('/openapi.json')).paths[realized.path].get;
  expect(parameters.find(({ name }) => name === 'limit').schema.default).toBe(1000);
});

test('every body has an example, and every example works', async () => {
  const withBody = operations.filter(({ requestBody }) => requestBody);
  expect(withBody.map(({ operationId }) => operationId).sort()).toEqual(Object.keys(EXAMPLES).sort());
  for (const name of Object.keys(EXAMPLES)) {
    const operation = withBody.find(({ operationId }) => operationId === name);
    for (const [type, { example }] of Object.entries<any>(operation.requestBody.content)) {
      if (type === 'application/octet-stream') continue;
      expect([name, type, example]).not.toContain(undefined);
      const reply = await volcast.ok(operation.method, urlOf(operation), example, { 'content-type': type });
      if (reply.state) await volcast.finish(reply);
    }
  }
});
