import { Problem } from '../../engine/problem.js';
import { count, quote } from '../../engine/wording.js';
import type { ByteSource } from '../../ingest/contract.js';
import { newRecord, revisionOf, type SeriesRecord } from '../series/record.js';
import type { ChunkWrite, Store } from '../store.js';
import { decodeBackup } from './format.js';

/** What to do with a series that the store has already. */
export type Existing = 'refuse' | 'skip' | 'replace';

export interface ImportCounts {
  added: number;
  replaced: number;
  skipped: number;
}

const MOST_NAMED = 5;

/** Reads a backup to its end, which proves it whole, and gives its symbols. */
export async function checkBackup(source: ByteSource): Promise<string[]> {
  const symbols: string[] = [];
  for await (const entry of decodeBackup(source)) if ('series' in entry) symbols.push(entry.series.symbol);
  return symbols;
}

function alreadyHeld(symbols: readonly string[], sequel: string): Problem {
  const named = symbols.slice(0, MOST_NAMED).map((symbol) => quote(symbol));
  const more = symbols.length > MOST_NAMED ? ` and ${count(symbols.length - MOST_NAMED, 'other')}` : '';
  return new Problem(
    'conflict',
    'series_exists',
    `The store already holds ${named.join(', ')}${more}. ${sequel} ` +
      "Add --skip-existing to keep the store's series, or --replace to take the backup's.",
  );
}

/** A series appears whole, after its documents, and in one step takes the place of any that it replaces. */
async function commitSeries(
  store: Store,
  { record, writes }: { record: SeriesRecord; writes: ChunkWrite[] },
  existing: Existing,
): Promise<keyof ImportCounts> {
  for (;;) {
    const current = await store.record(record.symbol);
    if (current && existing === 'skip') return 'skipped';
    if (current && existing === 'refuse')
      throw alreadyHeld([record.symbol], 'It was made during the import, which has stopped there.');
    if (await store.commit(current && revisionOf(current), record, writes))
      return current ? 'replaced' : 'added';
  }
}

/** Writes nothing unless the whole backup is sound, and nothing over a series unless it is told to. */
export async function importBackup(
  store: Store,
  source: ByteSource,
  existing: Existing,
): Promise<ImportCounts> {
  const held = new Set<string>();
  for (const symbol of await checkBackup(source)) if (await store.record(symbol)) held.add(symbol);
  if (held.size > 0 && existing === 'refuse') throw alreadyHeld([...held], 'Nothing was imported.');

  const skipped = existing === 'skip' ? held : new Set();
  const counts: ImportCounts = { added: 0, replaced: 0, skipped: skipped.size };
  let series: { record: SeriesRecord; writes: ChunkWrite[] } | undefined;
  for await (const entry of decodeBackup(source)) {
    if ('series' in entry) {
      if (series) counts[await commitSeries(store, series, existing)]++;
      const { symbol, options } = entry.series;
      // Results are cached by id and version. Under its old id, an earlier version would meet those of later data.
      const record = { ...entry.series, id: newRecord(symbol, options).id };
      series = skipped.has(symbol) ? undefined : { record, writes: [] };
    } else if ('chunk' in entry) {
      const { family, number, base64 } = entry.chunk;
      series?.writes.push({ family, chunk: number, bytes: Buffer.from(base64, 'base64') });
    } else if (series) {
      const { collection, id, text, secondsLeft } = entry.document;
      await store.putDocument({ owner: series.record, collection, id }, text, secondsLeft);
    }
  }
  if (series) counts[await commitSeries(store, series, existing)]++;
  return counts;
}
