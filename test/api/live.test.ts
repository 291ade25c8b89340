import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadSeries } from '../../src/library/index.js';
import { describeOnBothBackEnds } from '../support/backends.js';
import { grpcClient, present } from '../support/grpc-client.js';
import { iso, patternedDays, STEP_MS } from '../support/patterned-days.js';
import { eventually, scratchFolder } from '../support/processes.js';
import { EXECUTABLE, Volcast } from '../support/volcast.js';

const { days, rows } = patternedDays({ days: 60 });
const [yesterday, today] = days.slice(-2);
const at = iso(today.open + 10 * STEP_MS);
const held = rows().filter(({ time }) => time <= today.open + 5 * STEP_MS);
const OPTIONS = { calendar: 'XNYS', samplingMinutes: 15 };
const SERIES = `/v1/series/${encodeURIComponent('A/B')}`;

const volcast = (...args: string[]): Promise<{ failed: boolean; stdout: string; stderr: string }> =>
  new Promise((resolve) =>
    execFile(process.execPath, [EXECUTABLE, ...args], (error, stdout, stderr) =>
      resolve({ failed: !!error, stdout, stderr }),
    ),
  );

describeOnBothBackEnds('live risk', (newStore, shared) => {
  let api: Volcast;
  beforeAll(async () => {
    api = await Volcast.start(await newStore());
    await api.ok('PUT', SERIES, OPTIONS);
    await api.ok('POST', `${SERIES}/prices`, { prices: held });
    const limits = [{ measure: 'loss', amount: 1e5 }];
    await api.ok('PUT', '/v1/portfolios/book', { positions: [{ symbol: 'A/B', value: 1e6 }], limits });
  });

  test('REST, gRPC and the library agree', async () => {
    const reply = await api.get(`${SERIES}/live?at=${at}&position=5&wait=60`);
    const library = await loadSeries(held, { symbol: 'A/B', ...OPTIONS });
    expect({ ...(await library.live({ at, position: 5 })), dataVersion: reply.dataVersion }).toEqual(reply);
    const grpc = grpcClient(api.grpcPort);
    expect(present(await grpc.call('getLive', { symbol: 'A/B', at, position: 5 }))).toEqual(present(reply));
    const book = await api.get(`/v1/portfolios/book/live?at=${at}&wait=60`);
    expect(book.profitSoFar).toBeCloseTo(1e6 * (today.rows[5].price / yesterday.last - 1), 5);
    expect(present(await grpc.call('getPortfolioLive', { name: 'book', at }))).toEqual(present(book));
  });

  test('a table has a row for each period', async () => {
    for (const path of [SERIES, '/v1/portfolios/book']) {
      const table = await api.get(`${path}/live?at=${at}`, { accept: 'text/csv' });
      expect(table.match(/atOpen|restOfDay|nextDay/g)).toEqual(['atOpen', 'restOfDay', 'nextDay']);
    }
  });

  if (!shared)
    test('the commands give the same from a file and from the service', async () => {
      const file = join(scratchFolder(), 'prices.json');
      writeFileSync(file, JSON.stringify({ prices: held }));
      const [url, asked] = [
        ['--url', api.url],
        ['--at', at, '--json'],
      ];
      const [ofFile, live, risk, book, shown] = await Promise.all([
        volcast('live', file, '--calendar', 'XNYS', '--sampling-minutes', '15', '--json'),
        volcast('live', 'A/B', ...url, ...asked),
        volcast(
          'var',
          'A/B',
          ...url,
          '--model',
          'ewma',
          '--option',
          'lambda=0.9',
          '--horizon',
          '1,2',
          '--json',
        ),
        volcast('portfolio', 'book', ...url, '--json'),
        volcast('portfolio', 'book', ...url, '--at', at),
      ]);
      const served = await api.get(`${SERIES}/live?at=${at}`);
      expect(JSON.parse(live.stdout)).toEqual(served);
      expect(live.stderr).toMatch(/^warning: No price has come/);
      expect(JSON.parse(ofFile.stdout)).toMatchObject({ at: served.lastPriceAt, results: served.results });
      expect(JSON.parse(risk.stdout)).toEqual(
        await api.get(`${SERIES}/var?model=ewma&options.lambda=0.9&horizon=1,2`),
      );
      expect(JSON.parse(book.stdout)).toEqual(await api.get('/v1/portfolios/book/var'));
      expect(shown.stdout).toMatch(/So far: a profit of .*Rest of the day.*Loss +100,000.*A\/B +open/s);

      const refusals = await Promise.all([
        volcast('var', 'NONE', ...url),
        volcast('var', ...url),
        volcast('live', 'A/B', ...url, '--calendar', 'XNYS'),
      ]);
      expect(refusals).toMatchObject(
        [/no series "NONE"\. Create it with PUT/, /name one series/, /cannot be used with/].map((stderr) => ({
          failed: true,
          stderr: expect.stringMatching(stderr),
        })),
      );
    }, 120_000);

  test('WatchLive and WatchPortfolioLive send each new price', async () => {
    const [grpc, returns, profits] = [grpcClient(api.grpcPort), [], []];
    const streams = [
      grpc.watch('watchLive', { symbol: 'A/B', at }).on('data', (reply) => returns.push(reply.returnSoFar)),
      grpc
        .watch('watchPortfolioLive', { name: 'book', at })
        .on('data', (reply) => profits.push(reply.profitSoFar)),
    ];
    await eventually(() => returns.length === 1 && profits.length === 1);
    await api.ok('POST', `${SERIES}/prices`, { prices: [{ time: at, price: 0.99 * yesterday.last }] });
    await eventually(() => returns.length === 2 && profits.length === 2);
    expect([returns[1], profits[1]]).toEqual([expect.closeTo(Math.log(0.99), 12), expect.closeTo(-1e4, 5)]);
    for (const stream of streams) stream.on('error', () => {}).cancel();
  });
});
