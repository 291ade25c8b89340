import type { Database, DatabaseOptions, Key, RootDatabase } from 'lmdb';

export type DocumentKey = [ownerId: string, collection: string, id: string];

/** What the LMDB file holds. */
export interface Tables {
  meta: Database<number, 'format' | 'upgradingFrom' | 'cachedBytes'>;
  series: Database<string, Buffer>;
  portfolio: Database<string, Buffer>;
  /** A digest of each portfolio's record. */
  stamps: Database<string, Buffer>;
  chunks: Database<Uint8Array, [ownerId: string, family: string, chunk: number]>;
  /** The texts of log entries, by their path. */
  logs: Database<string, Buffer>;
  documents: Database<string, DocumentKey>;
  /** When each document expires, apart from its text so that listing and sweeping read little. */
  expiries: Database<number, DocumentKey>;
  byExpiry: Database<true, [expiry: number, ...DocumentKey]>;
  /** The cached documents, numbered in the order of their writing. */
  cached: Database<[serial: number, bytes: number], DocumentKey>;
  bySerial: Database<DocumentKey, number>;
}

export const MOST_TABLES = 32;

/** Stands in for a table that an older store lacks, and that a read-only process cannot create. */
const ABSENT = { get: () => undefined, doesExist: () => false, getRange: () => [], getKeys: () => [] };

export function openTables(root: RootDatabase): Tables {
  const table = <Value, Index extends Key>(name: string, options: DatabaseOptions): Database<Value, Index> =>
    root.openDB<Value, Index>(name, options) ?? (ABSENT as unknown as Database<Value, Index>);
  const texts: DatabaseOptions = { keyEncoding: 'binary', encoding: 'string' };
  return {
    meta: table('meta', { encoding: 'json' }),
    series: table('series', texts),
    portfolio: table('portfolios', texts),
    stamps: table('portfolio-stamps', texts),
    chunks: table('chunks', { encoding: 'binary' }),
    logs: table('logs', texts),
    documents: table('documents', { encoding: 'string' }),
    expiries: table('expiries', { encoding: 'json' }),
    byExpiry: table('by-expiry', { encoding: 'json' }),
    cached: table('cached', { encoding: 'json' }),
    bySerial: table('cached-by-serial', { encoding: 'json' }),
  };
}

/** Sorts after every number and text in a key. */
const LAST = Buffer.from([0xff]);

export function startingWith(...prefix: string[]): { start: Key; end: Key } {
  return { start: prefix, end: [...prefix, LAST] };
}
