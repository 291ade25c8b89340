import { send } from '../../../src/api/dashboard/browser/client/http.js';
import { holdsSurprise, replacedBy } from '../../../src/api/dashboard/browser/upload/receipts.js';
import { offersFor } from '../../../src/api/dashboard/browser/widgets/offers.js';
import { advise, configureSeries, optionName, readAs, setOption } from '../../../src/engine/remedy.js';
import { simulatedPrices } from '../../support/histories.js';
import { localService, rowsOf } from '../../support/local.js';

jest.mock('../../../src/api/dashboard/browser/client/http.js', () => ({ send: jest.fn() }));

const warningWith = (remedy, more = {}) => ({ code: 'some_code', ...advise`${remedy}.`, ...more });

test.each([
  [setOption('drift', 'zero'), ['drift', 'zero']],
  [setOption('onError', 'skip'), ['onError', 'skip']],
  [readAs('daily-book'), ['kind', 'daily-book']],
])('%j sets a control of the view, where the view has one', (remedy, change) => {
  const set = jest.fn();
  const [offer]: any = offersFor(warningWith(remedy), { options: ['drift', 'onError', 'kind'], set });
  offer.apply();
  expect(set.mock.calls).toEqual([change]);
  expect(offersFor(warningWith(remedy), { options: [], set })).toEqual([]);
});

test.each([
  [configureSeries('samplingMinutes', 15), ['PUT', '/v1/series/A%2FB', { samplingMinutes: 15 }]],
  [
    { action: 'adjust', date: '2024-03-15', factor: 0.25 },
    ['POST', '/v1/series/A%2FB/adjustments', { date: '2024-03-15', factor: 0.25 }],
  ],
  [{ action: 'unadjust', date: '2024-03-15' }, ['DELETE', '/v1/series/A%2FB/adjustments/2024-03-15']],
  [{ action: 'undo', change: '7' }, ['POST', '/v1/series/A%2FB/changes/7/undo']],
  [{ action: 'delete-prices', from: '1', to: '2' }, ['DELETE', '/v1/series/A%2FB/prices?from=1&to=2']],
])('%j writes to the series that the warning is about', async (remedy, request) => {
  const [offer]: any = offersFor(warningWith(remedy, { symbol: 'A/B' }), { symbol: 'OTHER' });
  await offer.write();
  expect(jest.mocked(send).mock.lastCall).toEqual(request);
});

test.each(['earlyCloses', 'holidays', 'samplingMinutes'])('%s leads to its field', (field) => {
  expect(offersFor(warningWith(optionName(field)), { symbol: 'X' })).toMatchObject([{ symbol: 'X', field }]);
});

test('a click that came before a trial does not store what that trial is first to show', () => {
  const receipt = (replacedDays, codes = []): any => ({
    series: ['A', 'B'].map((symbol) => ({
      symbol,
      replacedDays,
      warnings: codes.map((code) => ({ code, detail: '' })),
    })),
  });
  expect(replacedBy(receipt(3))).toBe('6 days of 2 series');
  expect(holdsSurprise(receipt(0), receipt(0, ['zone_assumed']))).toBe(false);
  expect(holdsSurprise(receipt(3), receipt(3))).toBe(false);
  expect(holdsSurprise(receipt(3), receipt(0))).toBe(true);
  expect(holdsSurprise(receipt(0, ['outside_session']), undefined)).toBe(true);
});

test('a dry run stores nothing, with hours of its own too, and does not say that it did', async () => {
  const { ask } = await localService();
  const options = {
    timezone: 'Asia/Bangkok',
    sessions: [
      { open: '10:00', close: '12:30' },
      { open: '14:30', close: '16:30' },
    ],
  };
  const body = { prices: rowsOf(simulatedPrices({ days: 3, stepMinutes: 30, options })) };
  const own = { symbol: 'X', marketHours: 'Asia/Bangkok 10:00-12:30, 14:30-16:30' };
  expect(await ask('addPrices', { ...own, dryRun: true }, body)).toMatchObject({
    outsideSession: 0,
    addedDays: 3,
  });
  expect((await ask('listSeries')).series).toEqual([]);
  for (const wrong of [{ calendar: 'XNYS' }, { marketHours: '10:00-12:30' }])
    await expect(ask('addPrices', { ...own, ...wrong }, body)).rejects.toMatchObject({
      code: 'invalid_value',
    });

  await ask('putSeries', { symbol: 'FINE', ...options });
  const { warnings } = await ask('addPrices', { symbol: 'FINE', dryRun: true }, body);
  expect(warnings.find(({ code }) => code === 'coarse_batch').detail).not.toMatch(/stored/);
  await ask('addPrices', own, body);
  expect((await ask('getSeries', { symbol: 'X' })).options).toMatchObject({
    ...options,
    samplingMinutes: 30,
  });
});
