import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { open } from 'lmdb';
import { LmdbStore } from '../../src/store/lmdb/lmdb-store.js';
import { logOf } from '../../src/store/log.js';
import { MemoryStore } from '../../src/store/memory-store.js';
import { connectRedis, nextAttempt } from '../../src/store/redis/connection.js';
import { RedisStore } from '../../src/store/redis/redis-store.js';
import { newRecord, revisionOf } from '../../src/store/series/record.js';
import { FORMAT_VERSION, type Store } from '../../src/store/store.js';
import { newSubjectId, SUBJECT_KINDS, subjectRevision } from '../../src/store/subject.js';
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

/** Room for three cached documents of 10,000 characters. */
const cacheBytes = 35_000;

async function connect(address) {
  const redis = connectRedis(address);
  await nextAttempt(redis);
  return new RedisStore(redis, { cacheBytes });
}

/** `prepare` gives a function that opens one and the same store each time. */
function storeContract(prepare: () => Promise<() => Promise<Store>>) {
  let reopen: () => Promise<Store>;
  let store: Store;
  beforeAll(async () => (store = await (reopen = await prepare())()));
  afterEach(async () => {
    for (const { symbol } of await store.list(undefined, 5000)) await store.remove(symbol);
    for (const { name } of await store.list(undefined, 1000, 'portfolio'))
      await store.remove(name, 'portfolio');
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
      { collection: 'fits', id: 'w', secondsLeft: expect.closeTo(56, -1) },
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

  test('reads ranges of chunks and of document ids', async () => {
    const owner = await create(
      'A',
      [-2, 0, 1, 3, 10, 20_000].map((n) => chunk('prices', n, [1])),
    );
    const numbers = async (from, to) =>
      [...(await store.read('A', { prices: { from, to } })).chunks.prices.keys()].sort((a, b) => a - b);
    expect(await numbers(-2, 1)).toEqual([-2, 0, 1]);
    expect(await numbers(1, 10)).toEqual([1, 3, 10]);
    expect(await numbers(3, Infinity)).toEqual([3, 10, 20_000]);
    expect(await numbers(-Infinity, 0)).toEqual([-2, 0]);
    expect([await numbers(3, 3), await numbers(4, 9), await numbers(10, 1)]).toEqual([[3], [], []]);
    for (const id of 'dbca') await store.putDocument({ owner, collection: 'fits', id }, id, 60);
    expect(await store.listDocuments(owner, 'fits', { from: 'b', before: 'd' })).toEqual(['b', 'c']);
    expect(await store.listDocuments(owner, 'fits', { after: 'a', reverse: true, limit: 2 })).toEqual([
      'd',
      'c',
    ]);
  });

  test('keeps a series and a portfolio of one name apart', async () => {
    const [series, portfolio] = [await create('A'), { id: newSubjectId(), name: 'A', version: 1 }];
    expect(await store.commit(undefined, portfolio, [])).toBe(true);
    expect([await store.list(undefined, 9), await store.list(undefined, 9, 'portfolio')]).toEqual([
      [series],
      [portfolio],
    ]);
    await store.remove('A');
    expect(await store.record('A', 'portfolio')).toEqual(portfolio);
  });

  test('parses a large portfolio once for each change', async () => {
    const positions = Array.from({ length: 5000 }, (_, n) => ({
      symbol: `S${n}`,
      value: n,
      group: 'é'.repeat(80),
    }));
    const first = { id: newSubjectId(), name: 'book', version: 1, positions };
    await store.commit(undefined, first, []);
    const held = await store.record('book', 'portfolio');
    expect(JSON.stringify(held)).toBe(JSON.stringify(first));
    expect(await store.record('book', 'portfolio')).toBe(held);
    const second = { ...first, version: 2, positions: [] };
    await store.commit(subjectRevision(first), second, []);
    expect(await store.record('book', 'portfolio')).toEqual(second);
  });

  describe.each(SUBJECT_KINDS)('for a %s', (kind) => {
    const made = (name: string) =>
      kind === 'series' ? recordOf(name) : { id: newSubjectId(), name, version: 1 };
    const raised = (record) =>
      kind === 'series' ? next(record) : { ...record, version: record.version + 1 };
    const stored = async (name: string) => {
      const record = made(name);
      expect(await store.commit(undefined, record, [])).toBe(true);
      return record;
    };
    const keys = async (log, range?) => (await store.readLog(log, range)).map(({ key }) => key).join(' ');

    test('reads 5,000 records in one call, and knows no name that cannot be a key', async () => {
      const [a, b] = [await stored('A'), await stored('B\ufffd')];
      const absent = Array.from({ length: 4997 }, (_, n) => `S${n}`);
      expect(await store.records(['B\ufffd', ...absent, 'A', 'A'], kind)).toEqual([
        b,
        ...absent.map(() => undefined),
        a,
        a,
      ]);
      expect(await store.records([], kind)).toEqual([]);
      for (const name of ['', 'x'.repeat(5000), 'B\ud83d']) {
        expect(await store.records([name, 'A'], kind)).toEqual([undefined, a]);
        expect([await store.read(name, {}, kind), await store.remove(name, kind)]).toEqual([
          undefined,
          false,
        ]);
      }
    });

    test('appends each key once, however many try', async () => {
      const log = logOf(await stored('A'), 'journal');
      const won = await Promise.all(
        [0, 1, 2, 3].map((n) => store.appendLog(log, { key: 'k', text: `é${n}` })),
      );
      expect(won.filter(Boolean)).toHaveLength(1);
      expect(await store.readLog(log)).toEqual([{ key: 'k', text: `é${won.indexOf(true)}` }]);
    });

    test('reads and trims a log by range, and leaves its neighbours alone', async () => {
      const record = await stored('A');
      const [log, ...neighbours] = [
        logOf(record, 'log'),
        logOf(record, 'lo'),
        logOf(record, 'logs'),
        logOf(await stored('B'), 'log'),
      ];
      for (const key of ['c', 'a', '😀', 'b', 'bb', '～']) await store.appendLog(log, { key, text: '' });
      for (const other of neighbours) await store.appendLog(other, { key: 'a', text: '' });
      expect(await keys(log)).toBe('a b bb c ～ 😀');
      expect(await keys(log, { from: 'b', before: 'c' })).toBe('b bb');
      expect(await keys(log, { from: 'b', before: 'c', reverse: true })).toBe('bb b');
      expect(await keys(log, { after: 'b', limit: 2 })).toBe('bb c');
      expect(await keys(log, { reverse: true, limit: 1 })).toBe('😀');
      expect(await keys(log, { from: 'c', before: 'b' })).toBe('');
      expect(await keys(log, { from: 'b', before: 'b', reverse: true })).toBe('');
      await store.trimLog(log, 'bb');
      expect(await keys(log)).toBe('bb c ～ 😀');
      for (const other of neighbours) expect(await keys(other)).toBe('a');
    });

    test('stores log entries with a commit, or neither', async () => {
      const record = await stored('A');
      const [second, entry] = [raised(record), (text) => [{ log: 'changes', key: '1', text }]];
      expect(await store.commit(subjectRevision(record), second, [], entry('first'))).toBe(true);
      expect(await store.commit(subjectRevision(record), second, [], entry('lost'))).toBe(false);
      expect((await store.read('A', { logs: 'all' }, kind)).logs).toEqual(entry('first'));
      expect(await store.commit(subjectRevision(second), raised(second), [], entry('extended'))).toBe(true);
      expect(await store.readLog(logOf(record, 'changes'))).toEqual([{ key: '1', text: 'extended' }]);
    });

    test.each(['removed', 'replaced'])('ends its logs and documents when it is %s', async (how) => {
      const old = await stored('A');
      const log = logOf(old, 'journal');
      await store.appendLog(log, { key: '1', text: 'old' });
      await store.cacheDocument({ owner: old, collection: 'results', id: 'x' }, 'old', 60);
      if (how === 'removed') await store.remove('A', kind);
      else await store.commit(subjectRevision(old), made('A'), []);
      expect(await store.appendLog(log, { key: '2', text: 'late' })).toBe(false);
      if (how === 'removed') await stored('A');
      expect([await keys(log), (await store.read('A', { logs: 'all' }, kind)).logs]).toEqual(['', []]);
      expect([await store.inventory(old), await store.shrinkCache()]).toEqual([[], false]);
    });
  });

  describe('its cache', () => {
    const TEXT = 'x'.repeat(10_000);
    let owner;
    beforeEach(async () => (owner = await create('A')));
    const at = (id: string) => ({ owner, collection: 'results', id });
    const cache = async (ids: string, text = TEXT) => {
      for (const id of ids) await store.cacheDocument(at(id), text, 60);
    };
    const held = async () => (await store.listDocuments(owner, 'results')).join('');

    test('keeps the newest documents that fit its budget, and always the last one', async () => {
      await cache('abcad');
      expect([await held(), await store.getDocument(at('b'))]).toEqual(['acd', undefined]);
      await cache('e', TEXT.repeat(5));
      expect([await held(), await store.getDocument(at('e'))]).toEqual(['e', TEXT.repeat(5)]);
      await cache('fg');
      await store.removeDocument(at('g'));
      await cache('hi');
      expect(await held()).toBe('fhi');
    });

    test('neither evicts nor counts what was put as data, before or after', async () => {
      await store.putDocument(at('a'), TEXT, 60);
      await cache('ab');
      await store.putDocument(at('b'), TEXT, 60);
      await cache('cdef');
      expect(await held()).toBe('abdef');
      expect((await store.inventory(owner)).filter(({ cached }) => cached)).toHaveLength(3);
      expect([await store.shrinkCache(), await held()]).toEqual([true, 'abf']);
      expect([await store.shrinkCache(), await store.shrinkCache(), await held()]).toEqual([
        true,
        false,
        'ab',
      ]);
    });
  });

  test('holds its data when it is opened again, and tells its size', async () => {
    const record = await create('A', [chunk('prices', 1, new Array(100_000).fill(1))]);
    await store.close();
    store = await reopen();
    await store.ping();
    expect(await store.record('A')).toEqual(record);
    expect((await store.usage()).usedBytes).toBeGreaterThanOrEqual(100_000);
  });
}

const NEWER = new RegExp(`format version ${FORMAT_VERSION + 1}, .* newer volcast: upgrade`);

describe('the store in memory', () => {
  const store = new MemoryStore({ cacheBytes });
  storeContract(async () => async () => store);
});

describe('the embedded store', () => {
  storeContract(async () => {
    const folder = scratchFolder();
    return () => LmdbStore.open(folder, { cacheBytes });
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
