import { cachedSize } from '../cache.js';
import type { DocumentAddress, DocumentEntry, Owner } from '../store.js';
import { startingWith, type DocumentKey, type Tables } from './tables.js';

export const keyOf = ({ owner, collection, id }: DocumentAddress): DocumentKey => [owner.id, collection, id];

/** The documents of the embedded store. Call what changes them inside a write transaction. */
export class LmdbDocuments {
  constructor(private readonly tables: Tables) {}

  get cachedBytes(): number {
    return this.tables.meta.get('cachedBytes') ?? 0;
  }

  get(key: DocumentKey): string | undefined {
    const { expiries, documents } = this.tables;
    return (expiries.get(key) ?? 0) > Date.now() ? documents.get(key) : undefined;
  }

  /** With a budget, the document is a cached one. */
  put(key: DocumentKey, text: string, seconds: number, budget?: number): void {
    const { meta, documents, expiries, byExpiry, cached, bySerial } = this.tables;
    const before = expiries.get(key) ?? 0;
    const isCached = budget !== undefined && (before <= Date.now() || cached.doesExist(key));
    this.remove(key);
    if (isCached) {
      const size = cachedSize(text);
      this.evict(budget - size);
      const [last = 0] = bySerial.getKeys({ reverse: true, limit: 1 });
      cached.putSync(key, [last + 1, size]);
      bySerial.putSync(last + 1, key);
      meta.putSync('cachedBytes', this.cachedBytes + size);
    }
    const expiry = Math.max(Date.now() + 1000 * seconds, before);
    documents.putSync(key, text);
    expiries.putSync(key, expiry);
    byExpiry.putSync([expiry, ...key], true);
  }

  remove(key: DocumentKey): void {
    const { meta, documents, expiries, byExpiry, cached, bySerial } = this.tables;
    const expiry = expiries.get(key);
    if (expiry === undefined) return;
    byExpiry.removeSync([expiry, ...key]);
    expiries.removeSync(key);
    documents.removeSync(key);
    const [serial, size = 0] = cached.get(key) ?? [];
    if (serial === undefined) return;
    cached.removeSync(key);
    bySerial.removeSync(serial);
    meta.putSync('cachedBytes', this.cachedBytes - size);
  }

  removeAll({ id }: Owner): void {
    for (const key of [...this.tables.expiries.getKeys(startingWith(id))]) this.remove(key);
  }

  /** Evicts the oldest cached documents until at most `keptBytes` are left. False when none had to go. */
  evict(keptBytes: number): boolean {
    const before = this.cachedBytes;
    while (this.cachedBytes > Math.max(0, keptBytes)) {
      const [oldest] = this.tables.bySerial.getRange({ limit: 1 });
      this.remove(oldest.value);
    }
    return this.cachedBytes < before;
  }

  expired(limit: number): DocumentKey[] {
    return [...this.tables.byExpiry.getKeys({ end: [Date.now()], limit })].map(([, ...key]) => key);
  }

  /** The live documents of an owner, or of one of its collections. */
  inventory(...prefix: [ownerId: string] | [ownerId: string, collection: string]): DocumentEntry[] {
    const { expiries, cached } = this.tables;
    const now = Date.now();
    return [...expiries.getRange(startingWith(...prefix))]
      .filter(({ value }) => value > now)
      .map(({ key, value }) => ({
        collection: key[1],
        id: key[2],
        secondsLeft: (value - now) / 1000,
        ...(cached.doesExist(key) && { cached: true }),
      }));
  }
}
