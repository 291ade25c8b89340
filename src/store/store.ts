import { Problem } from '../engine/problem.js';
import type { SeriesRecord } from './series/record.js';

/** Raise it, with a tested migration, whenever stored bytes or keys change their meaning. */
export const FORMAT_VERSION = 1;

/** A series' bulk data: numbered chunks of bytes in each family. */
export const FAMILIES = ['prices', 'days', 'intradayReturns', 'dailyRows'] as const;
export type Family = (typeof FAMILIES)[number];

export type ChunkSelection = Partial<Record<Family, readonly number[] | 'all'>>;

export interface Snapshot {
  record: SeriesRecord;
  /** The selected chunks that exist, by their number. */
  chunks: Record<Family, Map<number, Uint8Array>>;
}

export interface ChunkWrite {
  family: Family;
  chunk: number;
  /** Null deletes the chunk. */
  bytes: Uint8Array | null;
}

/** Documents belong to one life of a series: one made again under the same symbol has another id. */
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
}

export interface StoreUsage {
  usedBytes: number;
  /** Unknown for a Redis without `maxmemory`. */
  freeBytes?: number;
}

/**
 * What both back ends provide. A method rejects with an `unavailable` or `storage-full` Problem when the
 * store cannot serve it. Arguments and results are plain data, so that a worker thread can use a proxy.
 */
export interface Store {
  /** The record may be shared with other callers: copy it to change it. */
  record(symbol: string): Promise<SeriesRecord | undefined>;
  /** The record and chunks of one instant. */
  read(symbol: string, selection: ChunkSelection): Promise<Snapshot | undefined>;
  /** Up to `limit` records whose symbols follow `after`, in the order of their UTF-8 bytes. */
  list(after: string | undefined, limit: number): Promise<SeriesRecord[]>;
  /**
   * Stores the record and the chunks, all or nothing, and resolves once they would survive a crash.
   * False, with nothing stored, unless the series is still at `expected` (undefined: does not exist).
   * A record of another id takes the series' place: the chunks and documents of the old one are removed.
   */
  commit(expected: string | undefined, record: SeriesRecord, writes: readonly ChunkWrite[]): Promise<boolean>;
  /** Removes a series with its chunks and documents. False when there was none. */
  remove(symbol: string): Promise<boolean>;

  /** Keeps a text for at least `seconds`. Writing it again never brings its expiry forward. */
  putDocument(address: DocumentAddress, text: string, seconds: number): Promise<void>;
  getDocument(address: DocumentAddress): Promise<string | undefined>;
  /** The ids of a collection's live documents, sorted. */
  listDocuments(owner: Owner, collection: string): Promise<string[]>;
  /** An owner's live documents in all collections. */
  inventory(owner: Owner): Promise<DocumentEntry[]>;

  usage(): Promise<StoreUsage>;
  ping(): Promise<void>;
  close(): Promise<void>;
}

export function emptyChunks(): Snapshot['chunks'] {
  return { prices: new Map(), days: new Map(), intradayReturns: new Map(), dailyRows: new Map() };
}

export function checkFormatVersion(found: number, where: string): void {
  if (found === FORMAT_VERSION) return;
  throw new Problem(
    'unavailable',
    'store_format',
    `${where} has format version ${found}, and this release reads version ${FORMAT_VERSION}. ` +
      'It was written by a newer volcast: upgrade this one. Nothing was changed.',
  );
}

export function storageFull(cause: string): Problem {
  return new Problem(
    'storage-full',
    'storage_full',
    `There is no room to store this (${cause}). Nothing of it was stored: free some space and send it again.`,
  );
}
