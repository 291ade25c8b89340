// A series has two logs. One lists its changes, and the other holds what each of them overwrote.
import { DAY_MS } from '../../../engine/market/dates.js';
import { logOf, type LogWrite } from '../../log.js';
import type { Store } from '../../store.js';
import type { SeriesRecord } from '../record.js';
import type { Run, Span } from './footprint.js';

export const CHANGE_LOG = 'changes';
export const UNDO_LOG = 'undo';
export const KEPT_DAYS = 30;
/** Past this much undo data in one series, the oldest goes. That of the latest change always stays. */
export const MOST_UNDO_BYTES = 64 * 2 ** 20;

export const CHANGE_KINDS = [
  'prices',
  'daily-rows',
  'delete-prices',
  'delete-daily-rows',
  'options',
  'undo',
] as const;
export type ChangeKind = (typeof CHANGE_KINDS)[number];

export interface DayTally {
  addedDays: number;
  replacedDays: number;
  deletedDays: number;
}

export interface LoggedChange extends DayTally {
  /** The data version that it made. */
  id: number;
  at: number;
  kind: ChangeKind;
  runs: Run[];
  /** The names of the options that it changed. */
  options: string[];
  /** The first and the last instant whose prices an undo would set. */
  reach?: Span;
  /** It stands for a feed's batches of one day. `live` ones began before that day's close, and wrote nothing before `since`. */
  feed?: { live: boolean; since: number };
  undoes?: number;
  /** The size of its undo data; 0 if there was no room for it. */
  bytes: number;
}

export function changeKey(id: number): string {
  return String(id).padStart(12, '0');
}

export function changeWrite(change: LoggedChange): LogWrite {
  return { log: CHANGE_LOG, key: changeKey(change.id), text: JSON.stringify(change) };
}

function isExpired({ at }: LoggedChange, now: number): boolean {
  return at < now - KEPT_DAYS * DAY_MS;
}

async function readAll(store: Store, record: SeriesRecord, limit?: number): Promise<LoggedChange[]> {
  const entries = await store.readLog(logOf(record, CHANGE_LOG), { limit });
  return entries.map(({ text }) => JSON.parse(text) as LoggedChange);
}

/** The changes of the last 30 days, oldest first. No later one is ever missing, whatever the instances' clocks said. */
export async function readChanges(store: Store, record: SeriesRecord, now: number): Promise<LoggedChange[]> {
  const changes = await readAll(store, record);
  return changes.slice(changes.findLastIndex((change) => isExpired(change, now)) + 1);
}

/** The id from which on changes still have their undo data, if they ever had any. */
export async function firstUndoable(store: Store, record: SeriesRecord): Promise<number> {
  const [first] = await store.readLog(logOf(record, UNDO_LOG), { limit: 1 });
  return first ? parseInt(first.key, 10) : Infinity;
}

/** For each change that stands undone, the undo that did it. An undo that was itself undone counts for nothing. */
export function undoneChanges(changes: readonly LoggedChange[]): Map<number, number> {
  const undone = new Map<number, number>();
  for (const { id, undoes } of changes.toReversed())
    if (undoes !== undefined && !undone.has(id)) undone.set(undoes, id);
  return undone;
}

export function dropUndoData(store: Store, record: SeriesRecord, before: number): Promise<void> {
  return store.trimLog(logOf(record, UNDO_LOG), changeKey(before));
}

/** Drops the oldest undo data until the rest fits its budget. */
export async function limitUndoData(
  store: Store,
  record: SeriesRecord,
  most = MOST_UNDO_BYTES,
): Promise<void> {
  const changes = await readAll(store, record);
  let bytes = 0;
  const over = changes.findLast((change, at) => (bytes += change.bytes) > most && at < changes.length - 1);
  if (over) await dropUndoData(store, record, over.id + 1);
}

/** Removes the changes that are over 30 days old. It costs one small read when there are none. */
export async function trimChanges(store: Store, record: SeriesRecord, now: number): Promise<void> {
  if (!(await readAll(store, record, 1)).some((oldest) => isExpired(oldest, now))) return;
  const last = (await readAll(store, record)).findLast((change) => isExpired(change, now));
  if (!last) return;
  await dropUndoData(store, record, last.id + 1);
  await store.trimLog(logOf(record, CHANGE_LOG), changeKey(last.id + 1));
}
