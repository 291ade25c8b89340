import { standardNormal } from '../../src/engine/numerics/distributions/normal.js';
import { describeModels } from '../../src/engine/models/registry.js';
import { getVar } from '../../src/service/forecasts/forecasts.js';
import { simulatedPrices } from '../support/histories.js';
import { localService, rowsOf } from '../support/local.js';

const symbol = 'X';
const rows = rowsOf(simulatedPrices({ days: 400, from: '2022-08-12' }));
const upTo = (time: string) => rows.filter((row) => row.time <= Date.parse(time));
const between = (from: string, to: string) => upTo(to).slice(upTo(from).length);

async function seriesOf(prices) {
  const local = await localService();
  await local.ask('addPrices', { symbol, calendar: 'XNYS' }, { prices });
  return local;
}

afterEach(() => jest.restoreAllMocks());
const setClock = (time: string) => jest.spyOn(Date, 'now').mockReturnValue(Date.parse(time));

test('the clock alone closes a day, and then makes the forecast stale, for a poller too', async () => {
  setClock('2024-03-08T20:56:00Z');
  const { service, ask } = await seriesOf(upTo('2024-03-08T20:55:00Z'));
  const input = getVar.check({ symbol, model: 'ewma' });
  const poll = () => getVar.run(service, input, {});
  expect(await poll()).toMatchObject({ asOf: '2024-03-07', forDate: '2024-03-08', stale: false });
  expect((await ask('getSeries', { symbol })).days.open).toBe(1);
  setClock('2024-03-08T21:00:00Z');
  expect(await poll()).toMatchObject({ asOf: '2024-03-08', forDate: '2024-03-11', stale: false });
  // The clocks went forward that weekend.
  setClock('2024-03-11T19:59:59Z');
  expect(await poll()).toMatchObject({ asOf: '2024-03-08', stale: false });
  setClock('2024-03-11T20:00:00Z');
  expect(await poll()).toMatchObject({ asOf: '2024-03-08', stale: true });
});

test('prices of the open day queue no job, and a late correction changes the forecast', async () => {
  setClock('2024-03-08T18:00:00Z');
  const { service, ask } = await seriesOf(upTo('2024-03-08T15:00:00Z'));
  const before = await ask('getVar', { symbol, model: 'log-har' });
  const submit = jest.spyOn(service.queue, 'submit');
  await ask('addPrices', { symbol }, { prices: between('2024-03-08T15:00:00Z', '2024-03-08T18:00:00Z') });
  expect(await ask('getVar', { symbol, model: 'log-har' })).toEqual({
    ...before,
    dataVersion: before.dataVersion + 1,
  });
  expect(submit).not.toHaveBeenCalled();

  const shaken = between('2024-03-07T15:00:00Z', '2024-03-07T20:00:00Z').map(({ time, price }, row) => ({
    time,
    price: price * (1 + 0.003 * (row % 2)),
  }));
  await ask('addPrices', { symbol }, { prices: shaken });
  expect((await ask('getVar', { symbol, model: 'log-har' })).results[0].var).toBeGreaterThan(
    1.1 * before.results[0].var,
  );
});

test('a series made again under its symbol gets none of the old results or fits', async () => {
  const { ask } = await seriesOf(rows);
  const old = await ask('getVar', { symbol, model: 'ewma' });
  await ask('deleteSeries', { symbol });
  await ask(
    'addPrices',
    { symbol, calendar: 'XNYS' },
    { prices: rows.map(({ time, price }) => ({ time, price: price ** 2 })) },
  );
  const squared = await ask('getVar', { symbol, model: 'ewma' });
  expect(squared.dataVersion).toBe(old.dataVersion);
  expect(squared.results[0].var).toBeCloseTo(2 * old.results[0].var, 10);
  await expect(ask('getFit', { symbol, id: old.fitId })).rejects.toMatchObject({ code: 'fit_not_found' });
});

describe('on one series', () => {
  let ask;
  beforeAll(async () => ({ ask } = await seriesOf(rows)));

  test.each([1, -1])('esAmount is the mean loss in money, on the side %d', async (side) => {
    // ewma's return is normal with mean 0, so E[e^r; r in a tail] is e^(σ²/2) Φ(−z ∓ σ).
    const [risk] = (await ask('getVar', { symbol, model: 'ewma', position: side * 1e6 })).results;
    const z = 2.3263478740408408;
    const sigma = risk.var / z;
    const meanGrowth = (Math.exp(sigma ** 2 / 2) * standardNormal.cdf(-z - side * sigma)) / 0.01;
    expect(risk.esAmount / (side * 1e6 * (1 - meanGrowth))).toBeCloseTo(1, 4);
    expect(risk).not.toHaveProperty('esShare');
  });

  test('amounts follow from the log losses, long and short', async () => {
    const [long] = (await ask('getVar', { symbol, position: 1e6 })).results;
    const [short] = (await ask('getVar', { symbol, position: -1e6 })).results;
    expect(long.varAmount).toBeCloseTo(1e6 * (1 - Math.exp(-long.var)), 6);
    expect(short.varAmount).toBeCloseTo(1e6 * (Math.exp(short.var) - 1), 6);
    const [density] = (await ask('getDensity', { symbol, quantiles: [0.01, 0.99] })).results;
    expect(density.quantiles.map(({ value }) => value)).toEqual([
      expect.closeTo(-long.var, 9),
      expect.closeTo(short.var, 9),
    ]);
  });

  test('an asOf that is no final day moves back, and says so', async () => {
    const reply = await ask('getVar', { symbol, model: 'ewma', asOf: '2024-01-01' });
    expect(reply).toMatchObject({
      asOf: '2023-12-29',
      forDate: '2024-01-02',
      warnings: [{ code: 'as_of_moved' }],
    });
    expect(reply.results).toEqual(
      (await ask('getVar', { symbol, model: 'ewma', asOf: '2023-12-29' })).results,
    );
  });

  test('a fit is reused on newer days, and never on older ones or for another model', async () => {
    const first = await ask('getVar', { symbol, model: 'garch', asOf: '2023-12-01' });
    const fit = first.fitId;
    expect((await ask('getVar', { symbol, fit, asOf: '2023-12-01' })).results).toEqual(first.results);
    const [reused, fresh] = [
      await ask('getVar', { symbol, fit }),
      await ask('getVar', { symbol, model: 'garch' }),
    ];
    expect(reused).toMatchObject({ model: 'garch', fitId: fit, asOf: fresh.asOf });
    expect(reused.results[0].expectedReturn).toBe(first.results[0].expectedReturn);
    expect(reused.results[0].var).not.toBe(fresh.results[0].var);
    for (const clash of [
      { asOf: '2023-11-30' },
      { model: 'har' },
      { window: 300 },
      { options: { errors: 'normal' } },
    ]) {
      await expect(ask('getVar', { symbol, fit, ...clash })).rejects.toMatchObject({ code: 'fit_conflict' });
    }
  });

  test('a book gives each series its result or its own error', async () => {
    await ask('addPrices', { symbol: 'SHORT', calendar: 'XNYS' }, { prices: rows.slice(0, 790) });
    const { series } = await ask('getBookVar', { symbols: [symbol, 'SHORT', 'NONE'], model: 'garch' });
    expect(series[0]).toEqual(await ask('getVar', { symbol, model: 'garch' }));
    expect(series[1].error).toEqual({
      code: 'not_enough_days',
      detail: expect.stringMatching(/(?=.*\b10\b)(?=.*\b250\b)/),
    });
    expect(series[2]).toMatchObject({ symbol: 'NONE', error: { code: 'series_not_found' } });
    await expect(ask('getBookVar', { symbols: [symbol], model: 'garhc' })).rejects.toMatchObject({
      code: 'unknown_model',
    });
  });

  test('a request too large to finish is refused before it is queued', () =>
    expect(
      ask('getDensity', { symbol, horizon: [1, 2, 3], paths: 100_000, points: 2000 }),
    ).rejects.toMatchObject({ code: 'request_too_large' }));
});

test('constant prices are refused by every model, with the reason', async () => {
  const { ask } = await seriesOf(rows.map(({ time }) => ({ time, price: 7.8 })));
  for (const { id } of describeModels()) {
    await expect(ask('getVar', { symbol, model: id })).rejects.toMatchObject({
      kind: 'unprocessable',
      detail: expect.stringMatching(/the same on all/),
    });
  }
});
