import { FAMILIES, type ChunkSelection, type Store } from '../store.js';
import type { BackupEntry } from './format.js';

const PAGE = 200;
const EVERYTHING: ChunkSelection = Object.fromEntries(FAMILIES.map((family) => [family, 'all']));
/** Cached forecasts, which are computed again on demand. */
const CACHE = 'results';

async function* entriesOfSeries(store: Store, symbol: string): AsyncGenerator<BackupEntry> {
  const snapshot = await store.read(symbol, EVERYTHING);
  if (!snapshot) return;
  const { record, chunks } = snapshot;
  const inventory = await store.inventory(record);
  yield { series: record };
  for (const family of FAMILIES) {
    for (const [number, bytes] of [...chunks[family]].sort(([a], [b]) => a - b))
      yield { chunk: { family, number, base64: Buffer.from(bytes).toString('base64') } };
  }
  for (const { collection, id, secondsLeft } of inventory.filter((entry) => entry.collection !== CACHE)) {
    const text = await store.getDocument({ owner: record, collection, id });
    if (text !== undefined) yield { document: { collection, id, secondsLeft: Math.ceil(secondsLeft), text } };
  }
}

/** All that a store holds, one series in memory at a time. Each is as of one instant, whoever writes meanwhile. */
export async function* exportEntries(store: Store): AsyncGenerator<BackupEntry> {
  for (let page = await store.list(undefined, PAGE); page.length > 0;) {
    for (const { symbol } of page) yield* entriesOfSeries(store, symbol);
    page = await store.list(page[page.length - 1].symbol, PAGE);
  }
}
