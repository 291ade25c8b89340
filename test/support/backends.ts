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
