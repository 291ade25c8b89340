import type { EpochDay } from '../engine/market/dates.js';
import type { Fit } from '../engine/models/fit.js';
import { Problem } from '../engine/problem.js';
import { ENGINE_VERSION } from '../engine/version.js';
import { quote } from '../engine/wording.js';
import { historyVersion, type SeriesRecord } from '../store/series/record.js';
import type { DocumentAddress, Owner, Store } from '../store/store.js';
import type { Subject } from '../store/subject.js';
import { digest } from './digest.js';
import type { Provenance } from './provenance.js';

const DAY_SECONDS = 86_400;

/** How long what the jobs make is kept. Results and passing fits are caches, which the store may evict sooner. */
export const LIFE_SECONDS = {
  result: 2 * DAY_SECONDS,
  /** Made on the way to a forecast. */
  passingFit: 4 * DAY_SECONDS,
  /** Asked for, or reused through `fit`; each reuse starts the time again. */
  keptFit: 400 * DAY_SECONDS,
  backtest: 90 * DAY_SECONDS,
};

export interface StoredFit {
  id: string;
  engineVersion: string;
  /** A digest of the series' options when it was fitted. */
  seriesOptions: string;
  window: number;
  /** Absent from a fit of format 1. */
  provenance?: Provenance;
  fit: Fit;
}

/** A subject as the owner of its documents. */
export interface StoredSubject extends Subject, Owner {}

export function ownerOf({ symbol, id }: SeriesRecord): StoredSubject {
  return { kind: 'series', name: symbol, id };
}

/** The data that a computation reads: the days of one subject, up to a date. */
export interface DataState extends Owner {
  /** Changes whenever any of that data does. For many series, it is a digest of each one's state. */
  version: number | string;
  through: EpochDay;
}

export function stateOf(record: SeriesRecord, through: EpochDay): DataState {
  return { id: record.id, version: historyVersion(record, through), through };
}

/** Names a computation by all that it depends on: the engine, the data and the request. */
export function computationKey({ id, version, through }: DataState, request: unknown): string {
  return digest(JSON.stringify([ENGINE_VERSION, id, version, through, request]));
}

/** Ids come from users, so one that we could not have made is not looked up. */
export async function readDocument<Document>(
  store: Store,
  address: DocumentAddress,
): Promise<Document | undefined> {
  const text = /^[\w-]{1,80}$/.test(address.id) ? await store.getDocument(address) : undefined;
  return text === undefined ? undefined : (JSON.parse(text) as Document);
}

export function documentNotFound({ name }: Subject, what: 'fit' | 'backtest', id: string): Problem {
  const detail = `${quote(name)} has no ${what} ${quote(id)}; it may have expired. List its ${what}s to see those that it has.`;
  return new Problem('not-found', `${what}_not_found`, detail);
}

export async function requireFit(store: Store, owner: StoredSubject, id: string): Promise<StoredFit> {
  const stored = await readDocument<StoredFit>(store, { owner, collection: 'fits', id });
  if (stored) return stored;
  throw documentNotFound(owner, 'fit', id);
}
