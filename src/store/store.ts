import { Problem } from '../engine/problem.js';
import { keysIn, type KeyRange } from './key-range.js';
import type { LogAddress, LogEntry, LogWrite } from './log.js';
import type { SeriesRecord } from './series/record.js';
import { subjectOf, type RecordOf, type SubjectKind, type SubjectRecord } from './subject.js';

/** Raise it, with a step in `migrations.ts`, whenever stored bytes or keys change their meaning. */
export const FORMAT_VERSION = 2;

/** A subject's bulk data: numbered chunks of bytes in each family. */
export const FAMILIES = ['prices', 'days', 'intradayReturns', 'dailyRows'] as const;
export type Family = (typeof FAMILIES)[number];

/** Both ends are included, and either may be infinite. */
export interface ChunkRange {
  from: number;
  to: number;
}

export interface ChunkSelection extends Partial<Record<Family, readonly number[] | ChunkRange | 'all'>> {
  logs?: 'all';
}

export interface Snapshot<Held extends SubjectRecord = SeriesRecord> {
  record: Held;
  /** The selected chunks that exist, by their number. */
  chunks: Record<Family, Map<number, Uint8Array>>;
  /** When they were selected, the entries of all its logs. */
  logs?: LogWrite[];
}

export interface ChunkWrite {
  family: Family;
  chunk: number;
  /** Null deletes the chunk. */
  bytes: Uint8Array | null;
}

/** Documents belong to one life of a subject: one made again under the same name has another id. */
export interface Owner {
  id: string;
}

export interface DocumentAddress {
  owner: Owner;
  collection: string;
  id: string;
}

export interface DocumentEntry {
  collection: string;
  id: string;
  secondsLeft: number;
  cached?: true;
}

export interface StoreUsage {
  usedBytes: number;
  /** Unknown for a Redis without `maxmemory`. */
  freeBytes?: number;
}

/**
 * What every back end provides. A method rejects with an `unavailable` or `storage-full` Problem when the
 * store cannot serve it. Arguments and results are plain data, so that a worker thread can use a proxy.
 * Series and portfolios have names of their own, and a `kind` that is left out means a series.
 */
export interface Store {
  /** The record may be shared with other callers: copy it to change it. */
  record<Kind extends SubjectKind = 'series'>(name: string, kind?: Kind): Promise<RecordOf<Kind> | undefined>;
  /** The record of each name, in one trip to the store. */
  records<Kind extends SubjectKind = 'series'>(
    names: readonly string[],
    kind?: Kind,
  ): Promise<(RecordOf<Kind> | undefined)[]>;
  /** The record, chunks and logs of one instant. */
  read<Kind extends SubjectKind = 'series'>(
    name: string,
    selection: ChunkSelection,
    kind?: Kind,
  ): Promise<Snapshot<RecordOf<Kind>> | undefined>;
  /** Up to `limit` records whose names follow `after`, in the order of their UTF-8 bytes. They may be shared too. */
  list<Kind extends SubjectKind = 'series'>(
    after: string | undefined,
    limit: number,
    kind?: Kind,
  ): Promise<RecordOf<Kind>[]>;
  /**
   * Stores the record, the chunks and the log entries, all or nothing, and resolves once they would survive a crash.
   * False, with nothing stored, unless the subject is still at the revision `expected` (undefined: does not exist).
   * Since that is the condition, an entry here replaces one of the same key.
   * A record of another id takes the subject's place: all that the old one owned is removed.
   * A commit that `frees-room` is taken by a full store too.
   */
  commit(
    expected: string | undefined,
    record: SubjectRecord,
    writes: readonly ChunkWrite[],
    entries?: readonly LogWrite[],
    purpose?: 'frees-room',
  ): Promise<boolean>;
  /** Removes a subject with its chunks, logs and documents. False when there was none. */
  remove(name: string, kind?: SubjectKind): Promise<boolean>;

  /** False, with nothing stored, when the log has that key already or its owner is gone. */
  appendLog(address: LogAddress, entry: LogEntry): Promise<boolean>;
  readLog(address: LogAddress, range?: KeyRange): Promise<LogEntry[]>;
  /** Removes the entries whose keys come before `before`. */
  trimLog(address: LogAddress, before: string): Promise<void>;

  /** Keeps a text for at least `seconds`. Writing it again never brings its expiry forward. */
  putDocument(address: DocumentAddress, text: string, seconds: number): Promise<void>;
  /**
   * The same for a text that can be computed again. It is evicted, oldest first, when newer ones need its share of
   * the budget or a write finds the store full. A document that `putDocument` wrote, before or after, is never evicted.
   */
  cacheDocument(address: DocumentAddress, text: string, seconds: number): Promise<void>;
  /** Evicts the older half of the cached bytes. False when nothing was cached. */
  shrinkCache(): Promise<boolean>;
  getDocument(address: DocumentAddress): Promise<string | undefined>;
  removeDocument(address: DocumentAddress): Promise<void>;
  /** The ids of a collection's live documents, sorted. */
  listDocuments(owner: Owner, collection: string, range?: KeyRange): Promise<string[]>;
  /** An owner's live documents in all collections. */
  inventory(owner: Owner): Promise<DocumentEntry[]>;

  /** The format of what it holds. Only a store that was opened read-only can be behind `FORMAT_VERSION`. */
  formatVersion(): Promise<number>;
  usage(): Promise<StoreUsage>;
  ping(): Promise<void>;
  close(): Promise<void>;
}

export function emptyChunks(): Snapshot['chunks'] {
  return { prices: new Map(), days: new Map(), intradayReturns: new Map(), dailyRows: new Map() };
}

/** What a selection asks of one family: numbers, or a range of them. */
export function wantedChunks(selection: ChunkSelection, family: Family): readonly number[] | ChunkRange {
  const wanted = selection[family] ?? [];
  return wanted === 'all' ? { from: -Infinity, to: Infinity } : wanted;
}

/** The ids that an inventory has in one collection. */
export function idsIn(inventory: readonly DocumentEntry[], collection: string, range: KeyRange): string[] {
  return keysIn(
    inventory.filter((entry) => entry.collection === collection).map(({ id }) => id),
    range,
  );
}

/** A portfolio's record can be a thousand times the size of a series'. */
const PAGE_SIZES: Record<SubjectKind, number> = { series: 200, portfolio: 10 };

/** All records of a kind, a page at a time. */
export async function* pagesOf<Kind extends SubjectKind>(
  store: Store,
  kind: Kind,
): AsyncGenerator<RecordOf<Kind>[]> {
  for (let page = await store.list(undefined, PAGE_SIZES[kind], kind); page.length > 0;) {
    yield page;
    page = await store.list(subjectOf(page[page.length - 1]).name, PAGE_SIZES[kind], kind);
  }
}

export function storageFull(cause: string): Problem {
  return new Problem(
    'storage-full',
    'storage_full',
    `There is no room to store this (${cause}). Nothing of it was stored: free some space and send it again.`,
  );
}
