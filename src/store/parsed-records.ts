import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { SubjectRecord } from './subject.js';

const MOST_CHARACTERS = 32 * 2 ** 20;

/** Callers share a record, so it is frozen. */
export function frozenRecord(text: string): SubjectRecord {
  return JSON.parse(text, (_key, value: unknown) => Object.freeze(value)) as SubjectRecord;
}

/** Stands for a portfolio's text, which is too long to fetch for every request. */
export function stampOf(text: string): string {
  return createHash('sha256').update(text).digest('base64url');
}

/**
 * Every request reads its subject's record, and parsing it would take longer than the rest of a cached forecast. The
 * store is still asked each time for a stamp, since another process may have changed the record. A series' text is
 * short, and is its own stamp.
 */
export class ParsedRecords {
  private readonly held = new LRUCache<string, { stamp: string; record: SubjectRecord }>({
    maxSize: MOST_CHARACTERS,
  });

  known(name: string, stamp: string): SubjectRecord | undefined {
    const last = this.held.get(name);
    return last?.stamp === stamp ? last.record : undefined;
  }

  parse(name: string, stamp: string, text: string): SubjectRecord {
    const record = frozenRecord(text);
    this.held.set(name, { stamp, record }, { size: text.length });
    return record;
  }
}
