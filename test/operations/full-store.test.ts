import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { describeWithProgram, describeWithRedis } from '../support/optional.js';
import { eventually } from '../support/processes.js';
import { startRedis } from '../support/redis.js';
import { pricesPath, simulatedDays } from '../support/simulated.js';
import { Volcast } from '../support/volcast.js';

const days = simulatedDays(70);

/** Series B is a twin of A, and is asked only once the store is full. */
async function expectReadsWhenFull(server: Volcast, fill: () => unknown) {
  for (const symbol of ['A', 'B']) await server.ok('POST', pricesPath(symbol), days.csv());
  const density = (symbol: string) =>
    server.get(`/v1/series/${symbol}/density?horizon=1,2,3&points=2001&paths=100&wait=60`);
  const expected = await density('A');
  fill();
  expect((await server.send('POST', pricesPath('C'), days.csv())).status).toBe(507);

  const served = await density('B');
  expect(served.results).toEqual(expected.results);
  expect((await server.get(`/v1/series/B/fits/${served.fitId}`)).model).toBe('auto');
  const reused = await server.get(`/v1/series/B/var?fit=${served.fitId}&wait=60`);
  expect(reused.warnings.map(({ code }) => code)).toContain('fit_not_kept');

  const job = await server.get('/v1/series/B/var?horizon=100&paths=50000&wait=0');
  expect((await server.get(await server.finish(job))).results[0].var).toBeGreaterThan(0);
  await eventually(
    async () => (await server.get('/v1/overview')).series.every(({ state }) => state === 'ready'),
    'the overview',
  );
}

describeWithProgram('prlimit', '`apt-get install util-linux`')(
  'an embedded store that takes no write',
  () => {
    test('still serves new forecasts, their jobs and fits, and the overview', async () => {
      const server = await Volcast.start();
      await expectReadsWhenFull(server, () => {
        const { size } = statSync(join(`${server.env.VOLCAST_DATA_DIR}`, 'volcast.mdb'));
        // Far below the file's size, so that the pages which eviction frees cannot be written either.
        execFileSync('prlimit', ['--pid', `${server.process.child.pid}`, `--fsize=${Math.min(size, 8192)}:`]);
      });
    });
  },
);

describeWithRedis('a Redis at maxmemory', () => {
  test('still serves new forecasts, their jobs and fits, and the overview', async () => {
    const redis = await startRedis();
    await expectReadsWhenFull(await Volcast.start(redis.env), () =>
      redis.cli('config', 'set', 'maxmemory', 1),
    );
  });
});
