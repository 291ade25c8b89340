import { join } from 'node:path';
import { open } from 'lmdb';
import { checkFormatVersion, MIGRATIONS } from '../../src/store/migrations.js';
import { connectRedis, nextAttempt } from '../../src/store/redis/connection.js';
import { FAMILIES, FORMAT_VERSION } from '../../src/store/store.js';
import { describeOnBothBackEnds } from '../support/backends.js';
import { describeWithRedis } from '../support/optional.js';
import { eventually } from '../support/processes.js';
import { releasedFolder, releasedRedis, STORES, withStore } from '../support/stores.js';
import { launchVolcast, Volcast } from '../support/volcast.js';

const RELEASE = 'format-1-with-jobs';
const EVERYTHING = Object.fromEntries(FAMILIES.map((family) => [family, 'all']));
const symbols = Array.from({ length: 200 }, (_, copy) => `S${1000 + copy}`);

/** Gives the format number that every release looks at, after setting it if `version` is given. */
async function formatMark(env, version?: number) {
  if (env.VOLCAST_REDIS_URL) {
    const redis = connectRedis({ url: env.VOLCAST_REDIS_URL });
    await nextAttempt(redis);
    if (version) await redis.set('volcast:format', version);
    return Number(await redis.get('volcast:format').finally(() => redis.disconnect()));
  }
  const file = open({ path: join(env.VOLCAST_DATA_DIR, 'volcast.mdb'), overlappingSync: false });
  const meta = file.openDB('meta', { encoding: 'json' });
  if (version) meta.putSync('format', version);
  const found = meta.get('format');
  await file.close();
  return found;
}

async function contentsOf(store, symbol: string) {
  const { record, chunks } = await store.read(symbol, EVERYTHING);
  const bytes = FAMILIES.map((family) =>
    Object.fromEntries(
      [...chunks[family]].map(([number, chunk]) => [number, Buffer.from(chunk).toString('base64')]),
    ),
  );
  return { ...record, id: '', symbol: '', bytes, cached: await store.listDocuments(record, 'results') };
}

test('the steps lead from format 1 to the present one, and only a higher version is called newer', () => {
  expect(MIGRATIONS.map(({ to }) => to)).toEqual(
    Array.from({ length: FORMAT_VERSION - 1 }, (_, step) => step + 2),
  );
  expect(() => checkFormatVersion(1, 'It')).not.toThrow();
  expect(() => checkFormatVersion(FORMAT_VERSION + 1, 'It')).toThrow(/newer volcast/);
  for (const version of [0, NaN, 1.5])
    expect(() => checkFormatVersion(version, 'It')).toThrow(/no release of volcast/);
});

describeOnBothBackEnds('an upgrade', (newStore, shared) => {
  test('that is killed half way, and taken up by two processes at once, ends as an undisturbed one does', async () => {
    const released = releasedFolder(RELEASE);
    const { record, chunks } = await withStore(released, (store) => store.read('STOCK', EVERYTHING));
    const undisturbed = await withStore(released, (store) => contentsOf(store, 'STOCK'), false);
    expect(undisturbed).toMatchObject({
      dataVersion: record.dataVersion,
      measuresVersion: expect.any(Number),
      cached: [],
    });

    const env = await newStore();
    const writes = FAMILIES.flatMap((family) =>
      [...chunks[family]].map(([chunk, bytes]) => ({ family, chunk, bytes })),
    );
    const copy = async (store, symbol: string) => {
      await store.commit(undefined, { ...record, id: symbol, symbol }, writes);
      await store.putDocument({ owner: { id: symbol }, collection: 'results', id: 'old' }, '{}', 600);
    };
    await withStore(env, (store) => Promise.all(symbols.map((symbol) => copy(store, symbol))), false);
    await formatMark(env, 1);

    await withStore(env, async (store) => {
      const first = launchVolcast(['serve'], { ...env, VOLCAST_HTTP_PORT: 0, VOLCAST_GRPC_PORT: 0 });
      await eventually(async () => (await store.record(symbols[0])).measuresVersion, 'the first series');
      await first.kill();
      expect(first.output).toMatch(/being upgraded from format 1/);
      expect((await store.record(symbols.at(-1))).measuresVersion).toBeUndefined();
      expect(await store.formatVersion()).toBe(1);
    });
    // The release before refuses the store from the first moment on.
    expect(await formatMark(env)).toBe(FORMAT_VERSION);

    const serve = () => Volcast.start({ ...env, VOLCAST_WORKERS: 0 });
    const importing = async () =>
      expect(await launchVolcast(['import', join(STORES, RELEASE, 'backup.gz')], env).exit).toBe(0);
    const [server] = await Promise.all([serve(), shared ? serve() : importing()]);
    await eventually(async () => (await server.send('GET', '/readyz')).status === 200, 'readiness');
    await withStore(env, async (store) => {
      expect(await store.formatVersion()).toBe(FORMAT_VERSION);
      for (const symbol of shared ? symbols : [...symbols, 'STOCK'])
        expect(await contentsOf(store, symbol)).toEqual(undisturbed);
    });
  });
});

describeWithRedis('an upgrade of a Redis at its maxmemory', () => {
  test('goes through, so that series can be read and deleted', async () => {
    const redis = await releasedRedis(RELEASE);
    redis.cli('config', 'set', 'maxmemory', 1);
    await withStore(
      redis.env,
      async (store) => {
        expect([await store.formatVersion(), await store.remove('STOCK')]).toEqual([FORMAT_VERSION, true]);
        expect(await store.list(undefined, 9)).toHaveLength(4);
      },
      false,
    );
  });
});
