import { simulatedPrices } from '../support/histories.js';
import { describeWithRedis } from '../support/optional.js';
import { startRedis } from '../support/redis.js';
import { csvOf, Volcast } from '../support/volcast.js';

jest.setTimeout(120_000);

function listsJobs(settings: () => Promise<object>) {
  test('it lists fits and backtests, the latest first, each once, by subject and in pages', async () => {
    const volcast = await Volcast.start(await settings());
    const csv = csvOf(simulatedPrices({ days: 60, options: { samplingMinutes: 65 } }));
    for (const symbol of ['A', 'B'])
      await volcast.ok('POST', `/v1/series/${symbol}/prices?calendar=XNYS`, csv);
    await volcast.ok('PUT', '/v1/portfolios/A', { positions: [{ symbol: 'A', value: 1 }] });
    await volcast.get('/v1/series/A/var?model=ewma&wait=60');
    const ask = async (path, body) => {
      const job = await volcast.ok('POST', path, body);
      return { id: job.id, result: await volcast.finish(job) };
    };
    const backtest = { models: ['ewma'], varianceDensities: false };
    const first = await ask('/v1/series/A/backtests', backtest);
    const fit = await ask('/v1/series/B/fits', { model: 'ewma' });
    const ofBook = await ask('/v1/portfolios/A/backtests', { models: ['ewma'], paths: 1000 });
    const listed = async (query) => (await volcast.get(`/v1/jobs?${query}`)).jobs;
    const ids = async (query) => (await listed(query)).map(({ id }) => id);

    expect(await listed('')).toMatchObject([
      { ...ofBook, portfolio: 'A' },
      { ...fit, kind: 'fit', symbol: 'B', models: ['ewma'] },
      { ...first, kind: 'backtest', symbol: 'A', state: 'succeeded', progress: 1 },
    ]);
    expect(await ids('symbol=A')).toEqual([first.id]);
    expect(await ids('portfolio=A&kind=backtest')).toEqual([ofBook.id]);
    expect(await ids('kind=fit')).toEqual([fit.id]);
    expect(await ids('symbol=A&kind=fit')).toEqual([]);

    await ask('/v1/series/A/backtests', backtest);
    const page = await volcast.get('/v1/jobs?limit=2');
    expect(page.jobs.map(({ id }) => id)).toEqual([first.id, ofBook.id]);
    expect(await volcast.get(`/v1/jobs?limit=2&cursor=${page.nextCursor}`)).toEqual({
      jobs: [expect.objectContaining(fit)],
    });
    for (const query of ['limit=501', 'symbol=A&portfolio=A', 'cursor=x'])
      expect((await volcast.send('GET', `/v1/jobs?${query}`)).status).toBe(400);
    await volcast.process.kill();
  });
}

describe('on the embedded store', () => listsJobs(async () => ({})));
describeWithRedis('on Redis', () => listsJobs(async () => (await startRedis()).env));
