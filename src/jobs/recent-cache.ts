import { LRUCache } from 'lru-cache';
import { Problem } from '../engine/problem.js';
import type { DocumentAddress, Store } from '../store/store.js';

const MOST_CHARACTERS = 32 * 2 ** 20;
/** Long enough for the caller who waits to read its answer, even if the store evicts it at once. */
const STORED_LIFE_MS = 10_000;
const UNSTORED_LIFE_MS = 3_600_000;

const keyOf = ({ owner, collection, id }: DocumentAddress): string => `${owner.id} ${collection} ${id}`;

/**
 * The store, with the documents that this process has cached lately held in its memory too. A job hands its answer to
 * the caller through the store, and this keeps that way open when the store is full.
 */
export function withRecentCache(store: Store): Store {
  const recent = new LRUCache<string, string>({
    maxSize: MOST_CHARACTERS,
    ttl: STORED_LIFE_MS,
    ttlAutopurge: true,
  });
  const methods: Partial<Store> = {
    cacheDocument: async (address, text, seconds) => {
      let ttl = STORED_LIFE_MS;
      try {
        await store.cacheDocument(address, text, seconds);
      } catch (error) {
        if (!(error instanceof Problem) || error.kind !== 'storage-full') throw error;
        ttl = UNSTORED_LIFE_MS;
      }
      recent.set(keyOf(address), text, { size: text.length, ttl });
    },
    getDocument: async (address) => recent.get(keyOf(address)) ?? store.getDocument(address),
  };
  return new Proxy<Record<string, unknown>>(methods, {
    get: (known, name: string) => (known[name] ??= store[name as keyof Store]?.bind(store)),
  }) as unknown as Store;
}
