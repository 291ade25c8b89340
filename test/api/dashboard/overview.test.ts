import { grpcClient } from '../../support/grpc-client.js';
import { simulatedPrices } from '../../support/histories.js';
import { eventually } from '../../support/processes.js';
import { csvOf, Volcast } from '../../support/volcast.js';

const prices = simulatedPrices({ days: 400, options: { samplingMinutes: 15 } });
const lastDay = prices.times.length - 27;
let volcast: Volcast;

const ready = () =>
  eventually(async () => {
    const reply = await volcast.send('GET', '/v1/overview');
    return reply.body.series.every(({ state }) => state !== 'pending') && reply;
  });

beforeAll(async () => {
  volcast = await Volcast.start();
  await volcast.ok('POST', '/v1/series/A/prices?calendar=XNYS', csvOf(prices, 0, lastDay));
  await volcast.ok('PUT', '/v1/series/B', { calendar: 'FX' });
  const { days } = await volcast.get('/v1/series/A/realized');
  await volcast.ok('PUT', '/v1/series/C/realized?calendar=XNYS', {
    days: days.map(({ date, rv }) => ({ date, rv })),
  });
});

test('it answers at once, and then agrees with the forecast routes from one fit', async () => {
  expect((await volcast.get('/v1/overview')).series[0]).toMatchObject({
    symbol: 'A',
    state: 'pending',
    stale: true,
  });
  const [entry] = (await ready()).body.series;
  const { asOf, warnings, results } = await volcast.get('/v1/series/A/var?wait=60');
  const [{ annualizedVolatility }] = (await volcast.get('/v1/series/A/forecast?wait=60')).results;
  expect(entry).toMatchObject({
    asOf,
    warnings,
    var: results[0].var,
    es: results[0].es,
    annualizedVolatility,
  });
  expect(entry.volatilityTrend).toHaveLength(60);
  expect(entry.volatilityTrend.at(-1)).toBe(Number(annualizedVolatility.toPrecision(3)));
  expect((await volcast.get('/v1/series/A/fits')).fits).toHaveLength(1);
});

test('each series has its own outcome', async () => {
  const [, empty, withoutReturns] = (await ready()).body.series;
  expect(empty).toMatchObject({
    state: 'failed',
    returns: 'close-to-close',
    finalDays: 0,
    error: { code: 'not_enough_days' },
  });
  expect(withoutReturns.annualizedVolatility).toBeGreaterThan(0);
  expect(withoutReturns).not.toHaveProperty('var');
});

test('a poll gets 304 until a day is added, and the day before is then the previous one', async () => {
  const before = await ready();
  const poll = () =>
    volcast.send('GET', '/v1/overview', undefined, { 'if-none-match': before.headers.get('etag') });
  expect((await poll()).status).toBe(304);
  await volcast.ok('POST', '/v1/series/A/prices', csvOf(prices, lastDay));
  expect((await poll()).status).toBe(200);
  const [[earlier], [later]] = [before.body.series, (await ready()).body.series];
  expect(later.asOf).toBe(earlier.forDate);
  // One more day in 400 moves the parameters a little, and far less than a day's news moves the VaR.
  expect(Math.abs(later.previousVar - earlier.var)).toBeLessThan(0.02 * earlier.var);
  expect(Math.abs(later.previousVar - earlier.var)).toBeLessThan(Math.abs(later.var - earlier.var) / 2);
});

test('pages, CSV and gRPC give the same', async () => {
  const { series } = (await ready()).body;
  const first = await volcast.get('/v1/overview?limit=2');
  const second = await volcast.get(`/v1/overview?cursor=${first.nextCursor}`);
  expect([...first.series, ...second.series]).toEqual(series);
  expect(await volcast.get('/v1/overview', { accept: 'text/csv' })).toContain(
    `${series[0].var},${series[0].es}`,
  );
  expect((await grpcClient(volcast.grpcPort).call('getOverview')).series).toMatchObject(series);
});
