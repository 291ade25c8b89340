import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { storedPrices } from '../support/backends.js';
import { CONTAINER, describeWithContainers, describeWithProgram } from '../support/optional.js';
import { pricesPath, simulatedDays } from '../support/simulated.js';
import { launchVolcast, Volcast } from '../support/volcast.js';

const days = simulatedDays(300);
let server: Volcast;
let risk;

beforeAll(async () => {
  server = await Volcast.start();
  await server.ok('POST', pricesPath('A'), days.csv(0, 60));
  risk = await server.get('/v1/series/A/var?wait=60');
});

test('a second server on one data folder refuses, and leaves the first at work', async () => {
  const second = launchVolcast(['serve'], server.env);
  expect(await second.exit).toBe(1);
  expect(second.output).toContain(`Another volcast (process ${server.process.child.pid}) is serving`);
  expect(await server.get('/v1/series/A/var')).toEqual(risk);
});

describeWithProgram('prlimit', '`apt-get install util-linux`')('a data file that cannot grow', () => {
  const limitFiles = (bytes: number | string) =>
    execFileSync('prlimit', ['--pid', `${server.process.child.pid}`, `--fsize=${bytes}:`]);

  test('refuses writes with 507, keeps serving, and takes them again when there is room', async () => {
    await server.ok('POST', pricesPath('B'), days.csv(0, 5));
    limitFiles(statSync(join(`${server.env.VOLCAST_DATA_DIR}`, 'volcast.mdb')).size);
    for (const body of [days.csv(60), days.csv(60), days.csv(0, 1) + '\n'.repeat(9e6)]) {
      const { status, body: problem } = await server.send('POST', pricesPath('A'), body);
      expect([status, problem.code, problem.detail]).toEqual([
        507,
        'storage_full',
        expect.stringMatching(/is full/),
      ]);
    }
    expect(await server.get('/v1/series/A/var')).toEqual(risk);
    expect((await storedPrices(server.env, 'A')).size).toBe(days.rowOf(60));

    await server.ok('DELETE', '/v1/series/B');

    limitFiles('unlimited');
    await server.ok('POST', pricesPath('A'), days.csv(60));
    expect((await server.get('/v1/series/A/var?wait=60')).dataVersion).toBe(2);
    expect(await server.process.kill('SIGTERM')).toBe(0);
    expect((await storedPrices(server.env, 'A')).size).toBe(days.times.length);
  });
});

describeWithContainers('in containers', () => {
  test('a second process 1 is refused, and one that follows a killed one is not', async () => {
    const first = await Volcast.start({ VOLCAST_WORKERS: 0 }, 'serve', CONTAINER);
    const second = launchVolcast(['serve'], first.env, CONTAINER);
    expect([await second.exit, second.output]).toEqual([
      1,
      expect.stringContaining('(process 1 in another container) is serving'),
    ]);
    await first.process.kill();
    await (await Volcast.start(first.env, 'serve', CONTAINER)).get('/readyz');
  });
});
