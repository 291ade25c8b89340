import { cachedSize } from './cache.js';
import type { DocumentAddress, DocumentEntry, Owner } from './store.js';

interface Held {
  address: DocumentAddress;
  text: string;
  expiry: number;
}

const pathOf = ({ owner, collection, id }: DocumentAddress): string => `${owner.id}\0${collection}\0${id}`;

/** The documents of a store in memory. Expired ones are hidden, and their room is freed with their owner. */
export class MemoryDocuments {
  private readonly held = new Map<string, Held>();
  /** The sizes of the cached ones, oldest first. */
  private readonly cached = new Map<string, number>();
  cachedBytes = 0;

  get bytes(): number {
    return [...this.held.values()].reduce((total, { text }) => total + text.length, 0);
  }

  get(address: DocumentAddress): string | undefined {
    return this.live(pathOf(address))?.text;
  }

  /** With a budget, the document is a cached one. */
  put({ owner, collection, id }: DocumentAddress, text: string, seconds: number, budget?: number): void {
    const address = { owner: { id: owner.id }, collection, id };
    const path = pathOf(address);
    const before = this.live(path);
    const isCached = budget !== undefined && (!before || this.cached.has(path));
    this.drop(path);
    if (isCached) {
      const size = cachedSize(text);
      this.evict(budget - size);
      this.cached.set(path, size);
      this.cachedBytes += size;
    }
    this.held.set(path, {
      address,
      text,
      expiry: Math.max(Date.now() + 1000 * seconds, before?.expiry ?? 0),
    });
  }

  remove(address: DocumentAddress): void {
    this.drop(pathOf(address));
  }

  removeAll(owner: Owner): void {
    for (const [path, { address }] of this.held) if (address.owner.id === owner.id) this.drop(path);
  }

  inventory(owner: Owner): DocumentEntry[] {
    return [...this.held]
      .filter(([path, { address }]) => address.owner.id === owner.id && this.live(path))
      .map(
        ([
          path,
          {
            address: { collection, id },
            expiry,
          },
        ]) => ({
          collection,
          id,
          secondsLeft: (expiry - Date.now()) / 1000,
          ...(this.cached.has(path) && { cached: true }),
        }),
      );
  }

  /** Evicts the oldest cached documents until at most `keptBytes` are left. False when none had to go. */
  evict(keptBytes: number): boolean {
    const before = this.cachedBytes;
    for (const path of this.cached.keys()) {
      if (this.cachedBytes <= keptBytes) break;
      this.drop(path);
    }
    return this.cachedBytes < before;
  }

  private live(path: string): Held | undefined {
    const held = this.held.get(path);
    return held && held.expiry > Date.now() ? held : undefined;
  }

  private drop(path: string): void {
    this.cachedBytes -= this.cached.get(path) ?? 0;
    this.cached.delete(path);
    this.held.delete(path);
  }
}
