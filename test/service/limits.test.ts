import { csvPieces } from '../../src/api/csv.js';
import { serialise } from '../../src/api/rest/serialise.js';
import { digest } from '../../src/jobs/digest.js';
import { MOST_KEPT_FITS } from '../../src/jobs/tasks/forecast.js';
import { tierOf } from '../../src/jobs/tiers.js';
import { OPERATIONS } from '../../src/service/operations.js';
import { Turns } from '../../src/service/turns.js';
import { simulatedPrices } from '../support/histories.js';
import { localService, rowsOf } from '../support/local.js';

const symbol = 'X';
const upTo = (count: number) => Array.from({ length: count }, (_, at) => at + 1);
const names = (count: number) => upTo(count).map((at) => `S${at}`);
const codes = ({ warnings }) => warnings.map(({ code }) => code);

let service;
let ask;
beforeAll(async () => {
  ({ service, ask } = await localService());
  const prices = rowsOf(simulatedPrices({ days: 300, from: '2022-08-12' }));
  await ask('addPrices', { symbol, calendar: 'XNYS' }, { prices });
});
afterEach(() => jest.restoreAllMocks());

describe('a whole request', () => {
  const confidence = upTo(20).map((at) => 0.9 + at / 250);

  test.each([
    [
      'getBookVar',
      { symbols: new Array(100).fill(symbol), horizon: upTo(250), confidence, paths: 100 },
      /500,000 rows/,
    ],
    ['getBookVar', { symbols: names(5000), horizon: [250], paths: 100_000 }, /minutes of one core/],
    ['getBookVar', { symbols: [symbol], horizon: upTo(250), confidence }, /too long/],
  ])('to %s is refused before anything is queued when it is too large (%#)', async (name, input, detail) => {
    const submit = jest.spyOn(service.queue, 'submit');
    await expect(ask(name, input)).rejects.toMatchObject({
      code: 'request_too_large',
      detail: expect.stringMatching(detail),
    });
    expect(submit).not.toHaveBeenCalled();
  });

  test.each([{}, { model: 'har-cjn', horizon: [1, 10, 22], confidence: [0.99, 0.975] }])(
    'for 5,000 symbols is served, and lets other work run meanwhile (%#)',
    async (settings) => {
      let passes = 0;
      const ticker = setInterval(() => passes++, 1);
      const { series } = await ask('getBookVar', { symbols: names(5000), ...settings });
      clearInterval(ticker);
      expect(series.map((entry) => entry.symbol)).toEqual(names(5000));
      expect(passes).toBeGreaterThan(1);
    },
  );

  test('computes a symbol once, however often it is named', async () => {
    const submit = jest.spyOn(service.queue, 'submit');
    const { series } = await ask('getBookVar', { symbols: [symbol, 'NONE', symbol], seed: 77 });
    expect([series[2], submit.mock.calls.length]).toEqual([series[0], 1]);
    expect(series[2].results).toHaveLength(1);
  });
});

test.each([
  [{ position: -1 }, 'standard'],
  [{ seed: 1 }, 'interactive'],
  [{ horizon: [1, 10] }, 'interactive'],
  [{ window: 20_000 }, 'moderate'],
  [{ model: 'garch' }, 'moderate'],
  [{ horizon: [250], paths: 100_000 }, 'heavy'],
])('a VaR with %j is of the tier %s', async (settings, tier) => {
  const submit = jest.spyOn(service.queue, 'submit').mockResolvedValue(undefined);
  await ask('getVar', { symbol, ...settings, wait: 0 });
  expect(tierOf(submit.mock.calls[0][0] as any)).toBe(tier);
});

test("a caller's turn comes before the rest of another's backlog", async () => {
  const [turns, order] = [new Turns(1), []];
  await Promise.all(
    [...'aaaaabb'].map(async (caller) => {
      await turns.take(caller);
      order.push(caller);
      turns.pass();
    }),
  );
  expect(order.join('')).toBe('aababaa');
});

test('a reply that is written in slices has the text and the tag of one written whole', async () => {
  const output = {
    a: undefined,
    'b"': [],
    list: upTo(30_000).map((at) => ({ at, text: '📈' })),
    holes: [undefined],
    n: null,
  };
  const { body, etag } = await serialise(output, undefined);
  expect([body.toString(), etag]).toEqual([JSON.stringify(output), `"${digest(JSON.stringify(output))}"`]);
});

describe('an answer that the cache loses', () => {
  const lose = (times: number) => {
    const { store } = service;
    const cache = store.cacheDocument.bind(store);
    jest
      .spyOn(store, 'cacheDocument')
      .mockImplementation((address: any, ...rest) =>
        address.collection === 'results' && times-- > 0 ? Promise.resolve() : cache(address, ...rest),
      );
  };

  test('is computed again', async () => {
    lose(1);
    expect((await ask('getVar', { symbol, model: 'ewma', seed: 1 })).results).toHaveLength(1);
  });

  test('is not computed for ever', async () => {
    lose(Infinity);
    await expect(ask('getVar', { symbol, model: 'ewma', seed: 2 })).rejects.toMatchObject({ kind: 'busy' });
  });
});

test('a window or a fit that the model ignores draws a warning', async () => {
  const plain = await ask('getVar', { symbol, model: 'historical' });
  expect(codes(plain)).not.toContain('option_ignored');
  for (const ignored of [{ window: 280 }, { window: 100 }, { fit: plain.fitId }]) {
    const reply = await ask('getVar', { symbol, model: 'historical', ...ignored });
    expect(reply.results).toEqual(plain.results);
    expect(reply.warnings).toContainEqual({
      code: 'option_ignored',
      severity: 'info',
      detail: expect.stringContaining(`${Object.keys(ignored)[0]} has no effect on historical`),
    });
  }
  const { fitId } = await ask('getVar', { symbol, model: 'historical', window: 280 });
  expect(codes(await ask('getFit', { symbol, id: fitId }))).toContain('option_ignored');
  expect(codes(await ask('getVar', { symbol, model: 'garch', window: 280 }))).not.toContain('option_ignored');
});

test("the VaR's CSV ends with the position and the data version, in a book too", async () => {
  const csv = async (name: string, input) =>
    [...csvPieces(OPERATIONS[name].table(await ask(name, { ...input, model: 'ewma', position: -250 })))].join(
      '',
    );
  expect(await csv('getVar', { symbol })).toMatch(/,warnings,position,dataVersion\nX,ewma,.*,-250,1\n$/);
  expect(await csv('getBookVar', { symbols: ['NONE', symbol] })).toMatch(
    /,warnings,error,position,dataVersion\nNONE,+series_not_found,,\nX,ewma,.*,-250,1\n$/,
  );
});

test('reads cannot keep fits without end', async () => {
  const { store } = service;
  const { fitId: fit } = await ask('getVar', { symbol, model: 'ewma', window: 99 });
  const owner = await store.record(symbol);
  for (const id of names(MOST_KEPT_FITS))
    await store.putDocument({ owner, collection: 'fits', id }, '{}', 1e7);
  expect(codes(await ask('getVar', { symbol, fit }))).toContain('fit_not_kept');
  expect((await store.inventory(owner)).find(({ id }) => id === fit).secondsLeft).toBeLessThan(5 * 86_400);
});
