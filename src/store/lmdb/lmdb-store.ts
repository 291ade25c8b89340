import { existsSync, mkdirSync } from 'node:fs';
import { stat, statfs } from 'node:fs/promises';
import { join } from 'node:path';
import { open, type Database, type Key, type RootDatabase } from 'lmdb';
import { ParsedRecords } from '../series/parsed-records.js';
import { revisionOf, type SeriesRecord } from '../series/record.js';
import {
  checkFormatVersion,
  emptyChunks,
  FAMILIES,
  FORMAT_VERSION,
  storageFull,
  type ChunkSelection,
  type ChunkWrite,
  type DocumentAddress,
  type DocumentEntry,
  type Owner,
  type Snapshot,
  type Store,
  type StoreUsage,
} from '../store.js';

type ChunkKey = [seriesId: string, family: string, chunk: number];
type DocumentKey = [ownerId: string, collection: string, id: string];

const SWEEP_EVERY_MS = 60_000;
const SWEEP_BATCH = 2000;
/** Sorts after every number and text in a key. */
const LAST = Buffer.from([0xff]);

const startingWith = (...prefix: string[]): { start: Key; end: Key } => ({
  start: prefix,
  end: [...prefix, LAST],
});
const keyOf = ({ owner, collection, id }: DocumentAddress): DocumentKey => [owner.id, collection, id];

/** The embedded store: one LMDB file in a folder. */
export class LmdbStore implements Store {
  private readonly series: Database<string, Buffer>;
  private readonly chunks: Database<Uint8Array, ChunkKey>;
  private readonly documents: Database<string, DocumentKey>;
  /** When each document expires, apart from its text so that listing and sweeping read little. */
  private readonly expiries: Database<number, DocumentKey>;
  private readonly byExpiry: Database<true, [expiry: number, ...DocumentKey]>;
  private readonly records = new ParsedRecords();
  private sweeper?: NodeJS.Timeout;

  private constructor(
    private readonly root: RootDatabase,
    private readonly path: string,
  ) {
    this.series = root.openDB('series', { keyEncoding: 'binary', encoding: 'string' });
    this.chunks = root.openDB('chunks', { encoding: 'binary' });
    this.documents = root.openDB('documents', { encoding: 'string' });
    this.expiries = root.openDB('expiries', { encoding: 'json' });
    this.byExpiry = root.openDB('by-expiry', { encoding: 'json' });
  }

  static async open(folder: string, { readOnly = false } = {}): Promise<LmdbStore> {
    const path = join(folder, 'volcast.mdb');
    if (readOnly && !existsSync(path)) throw new Error('it holds no store');
    mkdirSync(folder, { recursive: true });
    // Without overlapping syncs, a commit is on the disk before anyone can read it. With batching by event turn,
    // a failed commit rejects a promise that lmdb keeps to itself, which ends the process.
    const root = open({ path, readOnly, overlappingSync: false, eventTurnBatching: false });
    const meta = root.openDB<number, string>('meta', { encoding: 'json' });
    try {
      if (!meta.doesExist('format')) meta.putSync('format', FORMAT_VERSION);
      checkFormatVersion(meta.get('format') ?? NaN, `The store in ${folder}`);
    } catch (error) {
      await root.close();
      throw error;
    }
    const store = new LmdbStore(root, path);
    if (!readOnly)
      store.sweeper = setInterval(() => void store.sweep().catch(() => undefined), SWEEP_EVERY_MS).unref();
    return store;
  }

  record(symbol: string): Promise<SeriesRecord | undefined> {
    const text = this.series.get(Buffer.from(symbol));
    return Promise.resolve(text === undefined ? undefined : this.records.of(symbol, text));
  }

  /** Reads within one turn of the event loop share a transaction. */
  read(symbol: string, selection: ChunkSelection): Promise<Snapshot | undefined> {
    const record = this.recordNow(symbol);
    if (!record) return Promise.resolve(undefined);
    const chunks = emptyChunks();
    for (const family of FAMILIES) {
      const wanted = selection[family] ?? [];
      const numbers =
        wanted === 'all'
          ? [...this.chunks.getKeys(startingWith(record.id, family))].map((key) => key[2])
          : wanted;
      for (const chunk of numbers) {
        const bytes = this.chunks.getBinary([record.id, family, chunk]);
        if (bytes) chunks[family].set(chunk, bytes);
      }
    }
    return Promise.resolve({ record, chunks });
  }

  list(after: string | undefined, limit: number): Promise<SeriesRecord[]> {
    const range = this.series.getRange({
      ...(after !== undefined && { start: Buffer.from(`${after}\0`) }),
      limit,
    });
    return Promise.resolve([...range].map(({ value }) => JSON.parse(value) as SeriesRecord));
  }

  commit(
    expected: string | undefined,
    record: SeriesRecord,
    writes: readonly ChunkWrite[],
  ): Promise<boolean> {
    return this.write(() => {
      const current = this.recordNow(record.symbol);
      if ((current && revisionOf(current)) !== expected) return false;
      if (current && current.id !== record.id) this.removeBelongings(current);
      this.series.putSync(Buffer.from(record.symbol), JSON.stringify(record));
      for (const { family, chunk, bytes } of writes) {
        if (bytes) this.chunks.putSync([record.id, family, chunk], bytes);
        else this.chunks.removeSync([record.id, family, chunk]);
      }
      return true;
    });
  }

  remove(symbol: string): Promise<boolean> {
    return this.write(() => {
      const record = this.recordNow(symbol);
      if (!record) return false;
      this.removeBelongings(record);
      return this.series.removeSync(Buffer.from(symbol));
    });
  }

  putDocument(address: DocumentAddress, text: string, seconds: number): Promise<void> {
    const key = keyOf(address);
    return this.write(() => {
      const expiry = Math.max(Date.now() + 1000 * seconds, this.expiries.get(key) ?? 0);
      this.removeDocument(key);
      this.documents.putSync(key, text);
      this.expiries.putSync(key, expiry);
      this.byExpiry.putSync([expiry, ...key], true);
    });
  }

  getDocument(address: DocumentAddress): Promise<string | undefined> {
    const key = keyOf(address);
    return Promise.resolve((this.expiries.get(key) ?? 0) > Date.now() ? this.documents.get(key) : undefined);
  }

  listDocuments(owner: Owner, collection: string): Promise<string[]> {
    const all = [...this.expiries.getRange(startingWith(owner.id, collection))];
    return Promise.resolve(all.filter(({ value }) => value > Date.now()).map(({ key }) => key[2]));
  }

  inventory(owner: Owner): Promise<DocumentEntry[]> {
    const all = [...this.expiries.getRange(startingWith(owner.id))].map(
      ({ key: [, collection, id], value }) => ({
        collection,
        id,
        secondsLeft: (value - Date.now()) / 1000,
      }),
    );
    return Promise.resolve(all.filter(({ secondsLeft }) => secondsLeft > 0));
  }

  async usage(): Promise<StoreUsage> {
    const [file, disk] = await Promise.all([stat(this.path), statfs(this.path)]);
    return { usedBytes: file.size, freeBytes: disk.bavail * disk.bsize };
  }

  ping(): Promise<void> {
    return this.list(undefined, 1).then(() => undefined);
  }

  close(): Promise<void> {
    clearInterval(this.sweeper);
    return this.root.close();
  }

  /** Frees the room of expired documents, a batch at a time so that requests are not held up. */
  async sweep(): Promise<void> {
    const expired = (): DocumentKey[] =>
      [...this.byExpiry.getKeys({ end: [Date.now()], limit: SWEEP_BATCH })].map(([, ...key]) => key);
    while (expired().length > 0) await this.write(() => expired().forEach((key) => this.removeDocument(key)));
  }

  private recordNow(symbol: string): SeriesRecord | undefined {
    const text = this.series.get(Buffer.from(symbol));
    return text === undefined ? undefined : (JSON.parse(text) as SeriesRecord);
  }

  private removeBelongings({ id }: Owner): void {
    for (const key of [...this.chunks.getKeys(startingWith(id))]) this.chunks.removeSync(key);
    for (const key of [...this.expiries.getKeys(startingWith(id))]) this.removeDocument(key);
  }

  private removeDocument(key: DocumentKey): void {
    const expiry = this.expiries.get(key);
    if (expiry === undefined) return;
    this.byExpiry.removeSync([expiry, ...key]);
    this.expiries.removeSync(key);
    this.documents.removeSync(key);
  }

  /** A child transaction, because only that kind rolls back when the action throws. */
  private async write<Result>(action: () => Result): Promise<Result> {
    try {
      return await this.root.childTransaction(action);
    } catch (error) {
      const { commitError } = error as { commitError?: Promise<unknown> };
      const cause = commitError ? await commitError.catch((reason: unknown) => reason) : error;
      if (/no space left|quota|MDB_MAP_FULL|file too large/i.test(String(cause)))
        throw storageFull('the disk is full');
      throw cause;
    }
  }
}
