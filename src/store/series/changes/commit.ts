import { Problem } from '../../../engine/problem.js';
import type { ChunkWrite, Store } from '../../store.js';
import type { SeriesRecord } from '../record.js';
import { changeWrite, dropUndoData, limitUndoData } from './change-log.js';
import type { NotedChange } from './note-change.js';

/** Undo data of less than this is not worth a look at the budget. */
const SMALL_BYTES = 2 ** 16;

/** Commits a change with its log entries. A deletion that finds the store full gives up the series' undo data instead. */
export async function commitChange(
  store: Store,
  expected: string | undefined,
  record: SeriesRecord,
  writes: readonly ChunkWrite[],
  { entry, writes: entries }: NotedChange,
): Promise<boolean> {
  let stored: boolean;
  let tidy: (() => Promise<void>) | undefined;
  try {
    stored = await store.commit(expected, record, writes, entries);
    if (entry && entry.bytes > SMALL_BYTES) tidy = () => limitUndoData(store, record);
  } catch (error) {
    const isFull = error instanceof Problem && error.kind === 'storage-full';
    if (!isFull || !entry?.kind.startsWith('delete-')) throw error;
    entry.bytes = 0;
    stored = await store.commit(expected, record, writes, [changeWrite(entry)], 'frees-room');
    tidy = () => dropUndoData(store, record, entry.id);
  }
  // The change is stored, so nothing may fail it now. What is left over goes when it is 30 days old.
  if (stored) await tidy?.().catch(() => undefined);
  return stored;
}
