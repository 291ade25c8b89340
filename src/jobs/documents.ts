import type { EpochDay } from '../engine/market/dates.js';
import type { Fit } from '../engine/models/fit.js';
import { Problem } from '../engine/problem.js';
import { ENGINE_VERSION } from '../engine/version.js';
import { quote } from '../engine/wording.js';
import { historyVersion, type SeriesRecord } from '../store/series/record.js';
import type { DocumentAddress, Store } from '../store/store.js';
import { digest } from './digest.js';

const DAY_SECONDS = 86_400;

/** How long what the jobs make is kept. A result never outlives the fit that it names. */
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
  fit: Fit;
}

export function seriesPath(symbol: string): string {
  return `/v1/series/${encodeURIComponent(symbol)}`;
}

/** Names a computation by all that it depends on: the engine, the series' days up to `through`, and the request. */
export function computationKey(record: SeriesRecord, through: EpochDay, request: unknown): string {
  return digest(
    JSON.stringify([ENGINE_VERSION, record.id, historyVersion(record, through), through, request]),
  );
}

/** Ids come from users, so one that we could not have made is not looked up. */
export async function readDocument<Document>(
  store: Store,
  address: DocumentAddress,
): Promise<Document | undefined> {
  const text = /^[\w-]{1,80}$/.test(address.id) ? await store.getDocument(address) : undefined;
  return text === undefined ? undefined : (JSON.parse(text) as Document);
}

export async function requireFit(store: Store, record: SeriesRecord, id: string): Promise<StoredFit> {
  const stored = await readDocument<StoredFit>(store, { owner: record, collection: 'fits', id });
  if (stored) return stored;
  throw new Problem(
    'not-found',
    'fit_not_found',
    `${quote(record.symbol)} has no fit ${quote(id)}; it may have expired. GET ${seriesPath(record.symbol)}/fits lists those it has.`,
  );
}
