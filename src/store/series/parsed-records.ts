import { LRUCache } from 'lru-cache';
import type { SeriesRecord } from './record.js';

const MOST_CHARACTERS = 16 * 2 ** 20;

function frozen(_key: string, value: unknown): unknown {
  return Object.freeze(value);
}

/**
 * Every request reads its series' record, and parsing it would take longer than the rest of a cached forecast. The
 * store is still asked for the text each time, since another process may have changed it.
 */
export class ParsedRecords {
  private readonly held = new LRUCache<string, { text: string; record: SeriesRecord }>({
    maxSize: MOST_CHARACTERS,
    sizeCalculation: ({ text }) => text.length,
  });

  /** Callers share the record, so it is frozen. */
  of(symbol: string, text: string): SeriesRecord {
    const last = this.held.get(symbol);
    if (last?.text === text) return last.record;
    const record = JSON.parse(text, frozen) as SeriesRecord;
    this.held.set(symbol, { text, record });
    return record;
  }
}
