import { newRecord } from '../../src/store/series/record.js';
import { describeWithRedis } from '../support/optional.js';
import { startRedis } from '../support/redis.js';
import { withStore } from '../support/stores.js';

const MB = 2 ** 20;
const owner = { id: 'owner' };

describeWithRedis('a Redis of 20 MB', () => {
  const fill = async (store) => {
    for (let n = 10; n < 50; n++)
      await store.cacheDocument({ owner, collection: 'results', id: `${n}` }, 'x'.repeat(0.99 * MB), 60);
    return store.listDocuments(owner, 'results');
  };

  test('gives caches a quarter of its memory', async () => {
    const { env } = await startRedis(['--maxmemory', '20mb']);
    expect(await withStore(env, fill, false)).toEqual(['45', '46', '47', '48', '49']);
  });

  test('evicts caches for data, whatever their budget, and refuses data only when none are left', async () => {
    const { env } = await startRedis(['--maxmemory', '20mb']);
    await withStore(
      { ...env, VOLCAST_CACHE_MB: '1000' },
      async (store) => {
        expect((await fill(store)).at(-1)).toBe('49');
        let stored = 0;
        const writeOn = async () => {
          for (const bytes = new Uint8Array(MB / 4); ; stored++)
            await store.commit(undefined, newRecord(`S${stored}`, {} as any), [
              { family: 'prices', chunk: 0, bytes },
            ]);
        };
        await expect(writeOn()).rejects.toMatchObject({ code: 'storage_full' });
        expect(stored / 4).toBeGreaterThan(12);
        expect([await store.inventory(owner), (await store.list(undefined, 999)).length]).toEqual([
          [],
          stored,
        ]);
      },
      false,
    );
  });
});
