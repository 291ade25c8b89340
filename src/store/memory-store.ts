import { revisionOf, type SeriesRecord } from './series/record.js';
import {
  emptyChunks,
  FAMILIES,
  type ChunkSelection,
  type ChunkWrite,
  type DocumentAddress,
  type DocumentEntry,
  type Owner,
  type Snapshot,
  type Store,
  type StoreUsage,
} from './store.js';

/** A store that lives as long as its holder, for the library and the command line. Its documents never expire. */
export class MemoryStore implements Store {
  private readonly series = new Map<string, Snapshot>();
  private readonly documents = new Map<string, string>();

  record(symbol: string): Promise<SeriesRecord | undefined> {
    return Promise.resolve(structuredClone(this.series.get(symbol)?.record));
  }

  read(symbol: string, selection: ChunkSelection): Promise<Snapshot | undefined> {
    const held = this.series.get(symbol);
    if (!held) return Promise.resolve(undefined);
    const chunks = emptyChunks();
    for (const family of FAMILIES) {
      const wanted = selection[family] ?? [];
      for (const chunk of wanted === 'all' ? held.chunks[family].keys() : wanted) {
        const bytes = held.chunks[family].get(chunk);
        if (bytes) chunks[family].set(chunk, bytes);
      }
    }
    return Promise.resolve({ record: structuredClone(held.record), chunks });
  }

  list(after: string | undefined, limit: number): Promise<SeriesRecord[]> {
    const order = (a: string, b: string): number => Buffer.compare(Buffer.from(a), Buffer.from(b));
    const records = [...this.series.values()]
      .map(({ record }) => record)
      .filter(({ symbol }) => order(symbol, after ?? '') > 0);
    return Promise.resolve(
      structuredClone(records.sort((a, b) => order(a.symbol, b.symbol)).slice(0, limit)),
    );
  }

  commit(
    expected: string | undefined,
    record: SeriesRecord,
    writes: readonly ChunkWrite[],
  ): Promise<boolean> {
    const held = this.series.get(record.symbol);
    if ((held && revisionOf(held.record)) !== expected) return Promise.resolve(false);
    const chunks = held?.chunks ?? emptyChunks();
    for (const { family, chunk, bytes } of writes) {
      if (bytes) chunks[family].set(chunk, bytes);
      else chunks[family].delete(chunk);
    }
    this.series.set(record.symbol, { record: structuredClone(record), chunks });
    return Promise.resolve(true);
  }

  remove(symbol: string): Promise<boolean> {
    const id = this.series.get(symbol)?.record.id;
    for (const key of this.documents.keys()) if (key.startsWith(`${id}/`)) this.documents.delete(key);
    return Promise.resolve(this.series.delete(symbol));
  }

  putDocument({ owner, collection, id }: DocumentAddress, text: string): Promise<void> {
    this.documents.set(`${owner.id}/${collection}/${id}`, text);
    return Promise.resolve();
  }

  getDocument({ owner, collection, id }: DocumentAddress): Promise<string | undefined> {
    return Promise.resolve(this.documents.get(`${owner.id}/${collection}/${id}`));
  }

  listDocuments(owner: Owner, collection: string): Promise<string[]> {
    const prefix = `${owner.id}/${collection}/`;
    return Promise.resolve(
      [...this.documents.keys()]
        .filter((key) => key.startsWith(prefix))
        .map((key) => key.slice(prefix.length))
        .sort(),
    );
  }

  inventory(owner: Owner): Promise<DocumentEntry[]> {
    const paths = [...this.documents.keys()].map((key) => key.split('/'));
    return Promise.resolve(
      paths
        .filter(([id]) => id === owner.id)
        .map(([, collection, id]) => ({ collection, id, secondsLeft: Infinity })),
    );
  }

  usage(): Promise<StoreUsage> {
    const chunks = [...this.series.values()].flatMap((held) =>
      FAMILIES.flatMap((family) => [...held.chunks[family].values()]),
    );
    return Promise.resolve({
      usedBytes: [...chunks, ...this.documents.values()].reduce((total, { length }) => total + length, 0),
    });
  }

  ping(): Promise<void> {
    return Promise.resolve();
  }

  close(): Promise<void> {
    return Promise.resolve();
  }
}
