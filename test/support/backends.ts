import { openStore } from '../../src/cli/backend.js';
import { decodePrices } from '../../src/store/codec/prices.js';
import { describeWithRedis } from './optional.js';
import { scratchFolder } from './processes.js';
import { startRedis } from './redis.js';

/** Runs a suite once for each back end. `newStore` gives the settings of an empty store. */
export function describeOnBothBackEnds(
  name: string,
  suite: (newStore: () => Promise<Record<string, string>>, shared: boolean) => void,
) {
  describe(`${name}, embedded`, () => suite(async () => ({ VOLCAST_DATA_DIR: scratchFolder() }), false));
  describeWithRedis(`${name}, on Redis`, () => suite(async () => (await startRedis()).env, true));
}

/** Reads a series' prices, by their time, from the store itself: no route gives them back. */
export async function storedPrices(env, symbol: string): Promise<Map<number, number>> {
  const redis = env.VOLCAST_REDIS_URL && { url: env.VOLCAST_REDIS_URL };
  const store = await openStore({ redis, dataDir: env.VOLCAST_DATA_DIR }, { readOnly: true });
  const snapshot = await store.read(symbol, { prices: 'all' }).finally(() => store.close());
  const prices = new Map();
  for (const [chunk, bytes] of snapshot?.chunks.prices ?? []) {
    const { firstTime, firstPrice, lastTime, lastPrice } = decodePrices(chunk, bytes);
    firstTime.forEach((time, row) => prices.set(time, firstPrice[row]).set(lastTime[row], lastPrice[row]));
  }
  return prices;
}
