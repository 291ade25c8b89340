import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { storedPrices } from '../support/backends.js';
import { CONTAINER, describeWithContainers, describeWithProgram } from '../support/optional.js';
import { scratchFolder } from '../support/processes.js';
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

    expect((await server.ok('DELETE', '/v1/series/B/prices?from=2023-01-03&to=2023-01-04')).deleted).toBe(
      days.rowOf(2),
    );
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

  test('on a disk of 6 MB caches yield to prices, and when it is full, reads and deletions go on', async () => {
    const mount = ['sh', '-c', 'mount -t tmpfs -o size=6m tmpfs "$VOLCAST_DATA_DIR" && exec "$@"', 'sh'];
    const settings = { VOLCAST_DATA_DIR: scratchFolder(), VOLCAST_CACHE_MB: 1000 };
    const small = await Volcast.start(settings, 'serve', [...CONTAINER, ...mount]);
    const csv = days.csv();
    await small.ok('POST', pricesPath('A'), csv);
    const { results } = await small.get('/v1/series/A/var?wait=60');
    for (let seed = 0; seed < 8; seed++)
      await small.get(
        `/v1/series/A/density?horizon=1,2,3,4,5,6,7,8&points=2000&paths=100&wait=60&seed=${seed}`,
      );

    const fill = async (prefix: string) => {
      for (let stored = 0; ; stored++) {
        const { status, body } = await small.send('POST', pricesPath(prefix + stored), csv);
        if (status === 200) continue;
        expect([status, body.code]).toEqual([507, 'storage_full']);
        return stored;
      }
    };
    const stored = await fill('S');
    expect(stored).toBeGreaterThan(4);
    for (const prefix of ['T', 'U', 'V']) {
      // Small writes take up the last of the room, beside each other and a deletion.
      const replies = await Promise.all([
        ...Array.from({ length: 30 }, (_, n) =>
          small.send('POST', pricesPath(`${prefix}-${n}`), days.csv(0, 1 + n)),
        ),
        small.send('DELETE', `/v1/series/S${'TUV'.indexOf(prefix)}`),
      ]);
      expect(replies.pop().status).toBe(204);
      expect(replies.filter(({ status }) => status !== 200 && status !== 507)).toEqual([]);
      await fill(prefix);
    }
    for (const path of ['/readyz', '/v1/series', '/v1/series/A/realized', '/v1/overview'])
      await small.get(path);
    expect((await small.ok('DELETE', '/v1/series/A/prices?from=2023-01-01&to=2023-01-03')).deleted).toBe(
      days.rowOf(1),
    );
    for (const symbol of ['A', 'S3', 'S4']) await small.ok('DELETE', `/v1/series/${symbol}`);
    await small.ok('POST', pricesPath('Z'), csv);
    expect((await small.get('/v1/series/Z/var?wait=60')).results).toEqual(results);
  });
});
