import type { LogWrite } from '../log.js';
import { UNBUDGETED_CACHE } from '../migrations.js';
import { FAMILIES, type ChunkSelection, type ChunkWrite, type Store } from '../store.js';
import type { Subject, SubjectRecord } from '../subject.js';
import { recordIn, type BackupEntry } from './format.js';

const EVERYTHING: ChunkSelection = {
  ...Object.fromEntries(FAMILIES.map((family) => [family, 'all'])),
  logs: 'all',
};

/** All that a subject holds but its caches. Its record, chunks and logs are of one instant. */
export async function* entriesOf(store: Store, { kind, name }: Subject): AsyncGenerator<BackupEntry> {
  const snapshot = await store.read(name, EVERYTHING, kind);
  if (!snapshot) return;
  const { record, chunks, logs = [] } = snapshot;
  const inventory = await store.inventory(record);
  yield 'symbol' in record ? { series: record } : { portfolio: record };
  for (const family of FAMILIES) {
    for (const [number, bytes] of [...chunks[family]].sort(([a], [b]) => a - b))
      yield { chunk: { family, number, base64: Buffer.from(bytes).toString('base64') } };
  }
  for (const logEntry of logs) yield { logEntry };
  for (const { collection, id, secondsLeft, cached } of inventory) {
    if (cached || collection === UNBUDGETED_CACHE) continue;
    const text = await store.getDocument({ owner: { id: record.id }, collection, id });
    if (text !== undefined) yield { document: { collection, id, secondsLeft: Math.ceil(secondsLeft), text } };
  }
}

/** What one commit stores. */
export interface Contents {
  record: SubjectRecord;
  writes: ChunkWrite[];
  logs: LogWrite[];
}

/**
 * Gathers entries by subject, for the caller to commit. Documents go straight to the store, where nothing shows them
 * before that commit. `admit` gives the record to store, or undefined to pass over the subject.
 */
export async function* gather(
  entries: AsyncIterable<BackupEntry>,
  store: Store,
  admit: (record: SubjectRecord) => SubjectRecord | undefined,
): AsyncGenerator<Contents> {
  let contents: Contents | undefined;
  for await (const entry of entries) {
    const found = recordIn(entry);
    if (found) {
      if (contents) yield contents;
      const record = admit(found);
      contents = record && { record, writes: [], logs: [] };
    } else if ('chunk' in entry) {
      const { family, number, base64 } = entry.chunk;
      contents?.writes.push({ family, chunk: number, bytes: Buffer.from(base64, 'base64') });
    } else if ('logEntry' in entry) {
      contents?.logs.push(entry.logEntry);
    } else if ('document' in entry && contents) {
      const { collection, id, text, secondsLeft } = entry.document;
      await store.putDocument({ owner: contents.record, collection, id }, text, secondsLeft);
    }
  }
  if (contents) yield contents;
}
