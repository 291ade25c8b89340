// What the stores share about cached documents: how much room they may take, and how they give it up.
import { Problem } from '../engine/problem.js';
import type { Store, StoreUsage } from './store.js';

export const DEFAULT_CACHE_BYTES = 2 ** 30;
/** Without a setting, caches take at most this share of the room that the store could fill. */
const DEFAULT_SHARE = 1 / 4;
const MEASURE_EVERY_MS = 5000;
/** About what the keys and index entries of one document take. */
const OVERHEAD_BYTES = 500;

export interface CacheOptions {
  /** The room that cached documents may take. */
  cacheBytes?: number;
}

export function cachedSize(text: string): number {
  return Buffer.byteLength(text) + OVERHEAD_BYTES;
}

/** Gives the budget in bytes. The default one follows the disk or `maxmemory` as they change. */
export function cacheBudget(
  { cacheBytes }: CacheOptions,
  usage: () => Promise<StoreUsage>,
): () => Promise<number> {
  let [budget, measuredAt] = [cacheBytes ?? DEFAULT_CACHE_BYTES, -Infinity];
  return async () => {
    if (cacheBytes === undefined && performance.now() - measuredAt > MEASURE_EVERY_MS) {
      const { usedBytes, freeBytes = Infinity } = await usage();
      budget = Math.min(DEFAULT_CACHE_BYTES, Math.floor(DEFAULT_SHARE * (usedBytes + freeBytes)));
      measuredAt = performance.now();
    }
    return budget;
  };
}

/** Runs a write. While it finds the store full, cached documents are evicted and it is run again. */
export async function withRoom<Result>(
  store: Pick<Store, 'shrinkCache'>,
  write: () => Promise<Result>,
): Promise<Result> {
  for (let evicted = true; ;) {
    try {
      return await write();
    } catch (error) {
      if (!evicted || !(error instanceof Problem) || error.kind !== 'storage-full') throw error;
      // One more attempt follows even when nothing was left to evict, since another writer may just have done it.
      evicted = await store.shrinkCache();
    }
  }
}
