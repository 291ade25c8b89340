import { Readable } from 'node:stream';
import { loadManySeries } from '../../src/library/index.js';
import { localService } from '../support/local.js';

const WIDE = 'date,A,B\n2024-03-14,10,70\n2024-03-15,11,71\n';

test('a wide file fills a series for each symbol, and those that exist keep their calendars', async () => {
  const { ask } = await localService();
  await ask('putSeries', { symbol: 'B', calendar: 'FX' });
  const { series } = await ask('addDailyBook', { calendar: 'XNYS' }, WIDE);
  expect(series).toMatchObject(
    ['A', 'B'].map((symbol) => ({ symbol, accepted: 2, detected: { fields: { close: symbol } } })),
  );
  expect((await ask('getSeries', { symbol: 'B' })).options.calendar).toBe('FX');
  expect((await ask('listRealized', { symbol: 'A' })).days[1].return).toBeCloseTo(Math.log(1.1), 12);
});

test('a series that refuses its rows keeps the others from being stored', async () => {
  const { ask } = await localService();
  const prices = Array.from({ length: 79 }, (_, step) => ({
    time: Date.parse('2024-03-14T13:30Z') + step * 300_000,
    price: 70 + (step % 3),
  }));
  await ask('addPrices', { symbol: 'B', calendar: 'XNYS' }, { prices });
  await expect(ask('addDailyBook', { calendar: 'XNYS' }, WIDE)).rejects.toMatchObject({
    code: 'days_have_prices',
  });
  await expect(ask('getSeries', { symbol: 'A' })).rejects.toMatchObject({ code: 'series_not_found' });
});

test("a series remembers its last file's zone", async () => {
  const { ask } = await localService();
  const file = (date: string) => `time,price\n${date} 17:00,10\n`;
  await ask('addPrices', { symbol: 'A', calendar: 'XNYS', timezone: 'Europe/Athens' }, file('2024-02-14'));
  expect((await ask('addPrices', { symbol: 'A' }, file('2024-02-15'))).latest.time).toBe(
    '2024-02-15T15:00:00Z',
  );
});

test('the library gives a series for each symbol', async () => {
  const all = await loadManySeries(Readable.from([Buffer.from(WIDE)]), { calendar: 'XNYS' });
  expect([...all.keys()]).toEqual(['A', 'B']);
  expect((await all.get('B')?.realized())?.days.map(({ close }) => close)).toEqual([70, 71]);
});
