import { setTimeout as sleep } from 'node:timers/promises';
import { openStore } from '../../src/cli/backend.js';
import { DEFAULT_SERIES_OPTIONS } from '../../src/engine/market/series-options.js';
import { Claim } from '../../src/store/series/claim.js';
import { newRecord } from '../../src/store/series/record.js';
import { revise } from '../../src/store/series/revise.js';
import { describeOnBothBackEnds } from '../support/backends.js';

const symbol = 'A';
const create = () => newRecord(symbol, { ...DEFAULT_SERIES_OPTIONS, calendar: 'XNYS' });

describeOnBothBackEnds('writers of one series', (newStore, shared) => {
  let stores;
  beforeAll(async () => {
    const { VOLCAST_REDIS_URL: url, VOLCAST_DATA_DIR: dataDir } = await newStore();
    const open = () => openStore({ redis: url && { url }, dataDir });
    const first = await open();
    stores = [first, shared ? await open() : first];
  });
  afterAll(() => Promise.all([...new Set<any>(stores)].map((store) => store.close())));

  const post = () =>
    revise(stores[1], {
      symbol,
      create,
      change: ({ record }) => void (record.barMinutes = (record.barMinutes ?? 0) + 1),
    });

  test('a slow change gets through a feed that is faster than it, and neither loses a write', async () => {
    await post();
    let [posts, attempts, done] = [1, 0, false];
    const feed = (async () => {
      for (; !done; posts++) await post().then(() => sleep(10));
    })();
    await revise(stores[0], {
      symbol,
      change: async ({ record }) => {
        attempts++;
        await sleep(250);
        record.readOptions = { timezone: 'UTC' };
      },
    }).finally(() => (done = true));
    await feed;
    // The first attempt loses, and a post that was already committing may beat the second.
    expect([2, 3]).toContain(attempts);
    expect(await stores[0].record(symbol)).toMatchObject({
      barMinutes: posts,
      readOptions: { timezone: 'UTC' },
    });
  });

  test('the claim of a writer that was killed expires', async () => {
    const { dataVersion } = await post();
    await new Claim(stores[0], symbol).take(0);
    expect((await post()).dataVersion).toBe(dataVersion + 1);
  });
});
