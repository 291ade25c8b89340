// Each folder of test/fixtures/stores was written by a release, from simulated prices. Never write one again.
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { FORMAT_VERSION } from '../../src/store/store.js';
import { storedPrices } from '../support/backends.js';
import { describeWithRedis } from '../support/optional.js';
import { scratchFolder } from '../support/processes.js';
import { startRedis } from '../support/redis.js';
import { launchVolcast, Volcast } from '../support/volcast.js';

const FIXTURES = join(__dirname, '../fixtures/stores');

test('every earlier format has its fixtures', () => {
  for (let format = 1; format < FORMAT_VERSION; format++)
    expect(readdirSync(FIXTURES)).toContain(`format-${format}`);
});

describe.each(readdirSync(FIXTURES))('a store of %s', (format) => {
  const pathOf = (name: string) => join(FIXTURES, format, name);
  const unpack = (name: string) => gunzipSync(readFileSync(pathOf(name)));
  /** By symbol: the prices that were posted, and the options and days that the release showed. */
  const { series, documents } = JSON.parse(unpack('expected.json.gz').toString());

  async function expectSameSeries(env) {
    const server = await Volcast.start(env);
    for (const [symbol, { options, days, prices }] of Object.entries<any>(series)) {
      const path = `/v1/series/${encodeURIComponent(symbol)}`;
      expect((await server.get(path)).options).toMatchObject(options);
      expect((await server.get(`${path}/realized`)).days).toMatchObject(days);
      expect(await storedPrices(env, symbol)).toEqual(new Map(prices));
    }
    expect((await server.get('/v1/series/STOCK/var?wait=60')).results[0].var).toBeGreaterThan(0);
    return server;
  }

  test('opens as an LMDB folder', async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'volcast.mdb'), unpack('volcast.mdb.gz'));
    await expectSameSeries({ VOLCAST_DATA_DIR: folder });
  });

  describeWithRedis('in Redis', () => {
    test('opens as a dump', async () => {
      const folder = scratchFolder();
      copyFileSync(pathOf('dump.rdb'), join(folder, 'dump.rdb'));
      await expectSameSeries((await startRedis(['--appendonly', 'no'], undefined, folder)).env);
    });
  });

  // In the other two, fits and backtests expire with the years; an import gives them their life back.
  test('opens as a backup, with its fit and its backtest', async () => {
    const env = { VOLCAST_DATA_DIR: scratchFolder() };
    expect(await launchVolcast(['import', pathOf('backup.gz')], env).exit).toBe(0);
    const server = await expectSameSeries(env);
    for (const [path, document] of Object.entries<any>(documents))
      expect(await server.get(path)).toMatchObject(document);
  });
});
