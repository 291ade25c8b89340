// Series as the first release stored them: without the day's range, and with every row and price taken at its word.
import { parseDate } from '../../src/engine/market/dates.js';
import { decodeDays, encodeDays } from '../../src/store/codec/days.js';
import { migrateSubjects } from '../../src/store/migrations.js';
import { loadSeries } from '../../src/store/series/history.js';
import { revisionOf } from '../../src/store/series/record.js';
import { simulatedPrices } from '../support/histories.js';
import { localService, rowsOf } from '../support/local.js';

const symbol = 'X';
const EVERYTHING = { prices: 'all', days: 'all', dailyRows: 'all' } as const;
const prices = rowsOf(simulatedPrices({ days: 140, from: '2023-09-01', stepMinutes: 30 }));
const setClock = (time: string) => jest.spyOn(Date, 'now').mockReturnValue(Date.parse(time));
afterEach(() => jest.restoreAllMocks());

async function storeAsReleased(store, holdings = {}) {
  const { record, chunks } = await store.read(symbol, EVERYTHING);
  const writes = ['days', 'dailyRows'].flatMap((family) =>
    [...chunks[family]].map(([chunk, bytes]) => {
      const days = decodeDays(new Map([[chunk, bytes]]));
      for (const field of ['high', 'low', 'sentTime']) days[field].fill(NaN);
      return { family, chunk, bytes: encodeDays(days) };
    }),
  );
  const released = { ...record, measuresVersion: undefined, holdings: { ...record.holdings, ...holdings } };
  expect(await store.commit(revisionOf(record), released, writes)).toBe(true);
}

test.each([
  ['a migration', ({ service }) => migrateSubjects(service.store, 1)],
  ['a batch that was sent before', ({ ask }) => ask('addPrices', { symbol }, { prices: prices.slice(0, 9) })],
])('days have the same range before and after %s stores it', async (_, upgrade) => {
  const local = await localService();
  const { store } = local.service;
  await local.ask('addPrices', { symbol, calendar: 'XNYS' }, { prices });
  const [expected, stored] = [await loadSeries(store, symbol), await store.read(symbol, EVERYTHING)];
  expect(expected.days.high[0]).toBe(Math.max(...prices.slice(0, 14).map(({ price }) => price)));
  await storeAsReleased(store);
  expect((await loadSeries(store, symbol)).days).toEqual(expected.days);
  await upgrade(local);
  expect(await store.read(symbol, EVERYTHING)).toEqual(stored);
});

test('a change keeps the range of the days that it does not touch, and of those that it does', async () => {
  const [old, fresh] = [await localService(), await localService()];
  await old.ask('addPrices', { symbol, calendar: 'XNYS' }, { prices: prices.slice(0, -20) });
  await storeAsReleased(old.service.store);
  await old.ask('addPrices', { symbol }, { prices: prices.slice(-20) });
  await fresh.ask('addPrices', { symbol, calendar: 'XNYS' }, { prices });
  expect((await old.ask('listRealized', { symbol })).days).toEqual(
    (await fresh.ask('listRealized', { symbol })).days,
  );
});

test('a stored price of 2062 stops closing today', async () => {
  setClock('2024-03-08T19:00:00Z');
  const { ask, service } = await localService();
  const mistyped = { time: Date.parse('2062-03-08T18:00:00Z'), price: 100 };
  await ask(
    'addPrices',
    { symbol, calendar: 'XNYS' },
    { prices: [...prices.filter(({ time }) => time <= Date.now()), mistyped] },
  );
  await storeAsReleased(service.store, {
    unclosed: undefined,
    futureDays: undefined,
    lastFinalDate: parseDate('2024-03-08'),
  });
  await migrateSubjects(service.store, 1);
  expect((await ask('getVar', { symbol, model: 'ewma' })).asOf).toBe('2024-03-07');
});

test('stored rows stay stored, and are counted by the calendar and the clock', async () => {
  setClock('2024-03-11T15:00:00Z');
  const { ask, service } = await localService();
  const dates = ['2024-03-07', '2024-03-08', '2024-03-09', '2024-03-10', '2024-03-11', '2062-03-08'];
  await ask(
    'putRealized',
    { symbol, calendar: 'FX' },
    { days: dates.map((date, row) => ({ date, close: 100 + row })) },
  );
  await storeAsReleased(service.store, {
    unclosed: undefined,
    finalDays: 6,
    lastFinalDate: parseDate('2062-03-08'),
  });
  await migrateSubjects(service.store, 1);
  setClock('2024-03-12T15:00:00Z');
  expect(await ask('getSeries', { symbol })).toMatchObject({
    dataVersion: 1,
    days: { final: 2, open: 1 },
    span: { lastFinalDate: '2024-03-08' },
    stale: true,
  });
  expect([...(await loadSeries(service.store, symbol)).rows.close]).toEqual([100, 101, 102, 103, 104, 105]);
});
