import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { open } from 'lmdb';
import { LmdbStore } from '../../src/store/lmdb/lmdb-store.js';
import { connectRedis, nextAttempt } from '../../src/store/redis/connection.js';
import { RedisStore } from '../../src/store/redis/redis-store.js';
import { newRecord, revisionOf } from '../../src/store/series/record.js';
import { FORMAT_VERSION, type Store } from '../../src/store/store.js';
import { describeWithRedis } from '../support/optional.js';
import { scratchFolder } from '../support/processes.js';
import { startCluster, startRedis } from '../support/redis.js';

const recordOf = (symbol: string) => newRecord(symbol, { calendar: 'XNYS' } as any);
const next = (record) => ({ ...record, dataVersion: record.dataVersion + 1 });
const chunk = (family, number: number, bytes: number[] | null) => ({
  family,
  chunk: number,
  bytes: bytes && Uint8Array.from(bytes),
});
const plain = (chunks: Map<number, Uint8Array>) =>
  Object.fromEntries([...chunks].map(([number, bytes]) => [number, [...bytes]]));

async function connect(address) {
  const redis = connectRedis(address);
  await nextAttempt(redis);
  return new RedisStore(redis);
}

/** `prepare` gives a function that opens one and the same store each time. */
function storeContract(prepare: () => Promise<() => Promise<Store>>) {
  let reopen: () => Promise<Store>;
  let store: Store;
  beforeAll(async () => (store = await (reopen = await prepare())()));
  afterEach(async () => {
    for (const { symbol } of await store.list(undefined, 1000)) await store.remove(symbol);
  });
  afterAll(() => store.close());

  const create = async (symbol: string, writes = []) => {
    const record = recordOf(symbol);
    expect(await store.commit(undefined, record, writes)).toBe(true);
    return record;
  };
  const prices = async (symbol: string) => plain((await store.read(symbol, { prices: 'all' })).chunks.prices);

  test('knows nothing of a series that was never stored', async () => {
    expect(await store.record('A')).toBeUndefined();
    expect(await store.read('A', { prices: 'all' })).toBeUndefined();
    expect(await store.remove('A')).toBe(false);
  });

  test('gives back the selected chunks, byte for byte', async () => {
    const everyByte = Array.from({ length: 256 }, (_, byte) => byte);
    const view = { family: 'days', chunk: 7, bytes: Uint8Array.of(9, 8, 7, 6).subarray(1, 3) };
    const record = await create('A', [chunk('prices', -3, everyByte), chunk('prices', 0, [0]), view]);
    expect(await prices('A')).toEqual({ '-3': everyByte, 0: [0] });
    const some = await store.read('A', { prices: [0, 5], days: 'all' });
    expect(some.record).toEqual(record);
    expect(Object.values(some.chunks).map(plain)).toEqual([{ 0: [0] }, { 7: [8, 7] }, {}, {}]);
  });

  test('replaces and deletes chunks, and keeps the others', async () => {
    const record = await create(
      'A',
      [1, 2, 3].map((number) => chunk('prices', number, [number])),
    );
    await store.commit(revisionOf(record), next(record), [chunk('prices', 1, [9]), chunk('prices', 2, null)]);
    expect(await prices('A')).toEqual({ 1: [9], 3: [3] });
  });

  test('takes twenty years of chunks in one commit', async () => {
    await create(
      'A',
      Array.from({ length: 7300 }, (_, day) => chunk('prices', day, [day % 256])),
    );
    expect((await store.read('A', { prices: 'all' })).chunks.prices.size).toBe(7300);
  });

  test('stores nothing unless the series is at the expected revision', async () => {
    const record = await create('A');
    const writes = [chunk('prices', 1, [1])];
    expect(await store.commit(undefined, recordOf('A'), writes)).toBe(false);
    expect(await store.commit(revisionOf(next(record)), next(record), writes)).toBe(false);
    expect(await store.commit(revisionOf(record), recordOf('B'), writes)).toBe(false);
    expect(await store.list(undefined, 10)).toEqual([record]);
    expect(await prices('A')).toEqual({});
  });

  test('lets exactly one of several writers at a revision win', async () => {
    const record = await create('A');
    const won = await Promise.all(
      [0, 1, 2, 3].map((n) => store.commit(revisionOf(record), next(record), [chunk('prices', n, [n])])),
    );
    expect(won.filter(Boolean)).toHaveLength(1);
    expect(Object.keys(await prices('A'))).toEqual([String(won.indexOf(true))]);
    const made = await Promise.all([0, 1, 2].map(() => store.commit(undefined, recordOf('B'), [])));
    expect(made.filter(Boolean)).toHaveLength(1);
    expect(await store.list('A', 10)).toHaveLength(1);
  });

  test('lists any symbols in pages, in the order of their bytes', async () => {
    const symbols = [
      'A',
      'A B',
      'A}:series',
      'AB',
      'EUR/USD',
      '^GSPC',
      'a',
      '{x}',
      '沪深300',
      '～',
      '😀',
      '7',
    ];
    for (const symbol of symbols) await create(symbol);
    const listed = [];
    for (let page; (page = await store.list(listed.at(-1), 1 + (listed.length % 3))).length > 0;)
      listed.push(...page.map(({ symbol }) => symbol));
    expect(listed).toEqual(symbols.sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b))));
  });

  test.each(['removed and made again', 'replaced'])('leaves nothing of a series that is %s', async (how) => {
    const old = await create('A', [chunk('prices', 1, [1])]);
    const address = { owner: old, collection: 'fits', id: 'x' };
    await store.putDocument(address, 'old', 60);
    if (how !== 'replaced') expect(await store.remove('A')).toBe(true);
    const [record, expected] = [recordOf('A'), how === 'replaced' ? revisionOf(old) : undefined];
    expect(await store.commit(expected, record, [chunk('prices', 2, [2])])).toBe(true);
    expect(await store.commit(revisionOf(old), next(old), [])).toBe(false);
    expect(await store.list(undefined, 10)).toEqual([record]);
    expect(await prices('A')).toEqual({ 2: [2] });
    expect(await store.getDocument(address)).toBeUndefined();
    expect(await store.inventory(old)).toEqual([]);
  });

  test('keeps documents apart by owner and collection', async () => {
    const [a, b] = [await create('A'), await create('B')];
    for (const [owner, collection, id] of [
      [a, 'fits', 'y'],
      [a, 'fits', 'x'],
      [a, 'fit', 'z'],
      [b, 'fits', 'w'],
    ] as any)
      await store.putDocument({ owner, collection, id }, `é${id}`, 60);
    expect(await store.listDocuments(a, 'fits')).toEqual(['x', 'y']);
    expect(await store.getDocument({ owner: a, collection: 'fit', id: 'z' })).toBe('éz');
    expect(await store.getDocument({ owner: b, collection: 'fits', id: 'x' })).toBeUndefined();
    expect(await store.inventory(b)).toEqual([
      { collection: 'fits', id: 'w', secondsLeft: expect.closeTo(55, -1) },
    ]);
  });

  test('lets documents expire, and never brings an expiry forward', async () => {
    const owner = await create('A');
    const [brief, kept, prolonged] = ['brief', 'kept', 'prolonged'].map((id) => ({
      owner,
      collection: 'fits',
      id,
    }));
    await store.putDocument(kept, 'first', 60);
    for (const address of [brief, kept, prolonged]) await store.putDocument(address, 'second', 0.1);
    await store.putDocument(prolonged, 'third', 60);
    await sleep(150);
    const texts = await Promise.all([brief, kept, prolonged].map((address) => store.getDocument(address)));
    expect(texts).toEqual([undefined, 'second', 'third']);
    expect(await store.listDocuments(owner, 'fits')).toEqual(['kept', 'prolonged']);
  });

  test('holds its data when it is opened again, and tells its size', async () => {
    const record = await create('A', [chunk('prices', 1, new Array(100_000).fill(1))]);
    await store.close();
    store = await reopen();
    await store.ping();
    expect(await store.record('A')).toEqual(record);
    expect((await store.usage()).usedBytes).toBeGreaterThan(100_000);
  });
}

const NEWER = /format version 2, and this release reads version 1.*upgrade/;

describe('the embedded store', () => {
  storeContract(async () => {
    const folder = scratchFolder();
    return () => LmdbStore.open(folder);
  });

  test('uses the room of expired documents again', async () => {
    const store = await LmdbStore.open(scratchFolder());
    for (let round = 0; round < 20; round++) {
      await store.putDocument(
        { owner: { id: 'a' }, collection: 'results', id: `r${round}` },
        'x'.repeat(1e6),
        0.001,
      );
      await sleep(5);
      await store.sweep();
    }
    expect((await store.usage()).usedBytes).toBeLessThan(8e6);
    await store.close();
  });

  test('refuses a newer format', async () => {
    const folder = scratchFolder();
    const file = open({ path: join(folder, 'volcast.mdb') });
    file.openDB('meta', { encoding: 'json' }).putSync('format', FORMAT_VERSION + 1);
    await file.close();
    await expect(LmdbStore.open(folder)).rejects.toThrow(NEWER);
  });
});

describeWithRedis('the Redis store', () => {
  let redis;
  storeContract(async () => {
    redis = await startRedis();
    return () => connect(redis);
  });

  test('leaves no key behind of series that are gone', () => {
    expect(redis.cli('keys', '*')).toBe('volcast:format');
  });

  test('refuses a newer format, even one that appears while it runs', async () => {
    const other = await startRedis();
    const store = await connect(other);
    await store.record('A');
    other.cli('set', 'volcast:format', FORMAT_VERSION + 1);
    await expect(store.ping()).rejects.toThrow(NEWER);
    await expect(store.commit(undefined, recordOf('A'), [])).rejects.toThrow(NEWER);
    await store.close();
  });
});

describeWithRedis('the Redis store on a cluster', () => {
  storeContract(async () => {
    const { url } = await startCluster();
    return () => connect({ url, cluster: true });
  });
});
