/*
 * Keys. Whatever changes together shares a {hash tag}, so that it lies in one slot of a Redis Cluster.
 * A series has the tag {s:SYMBOL}, and a portfolio {p:NAME}.
 *
 *   volcast:format                          the format version
 *   volcast:{volcast:format}:upgrading      the older version, while the store is being upgraded
 *   volcast:symbols, volcast:portfolios     sorted set of "name\0id": an index, checked against the records
 *   volcast:{s:SYMBOL}:series               hash: record, revision
 *   volcast:{p:NAME}:portfolio              hash: record, revision, stamp
 *   volcast:{s:SYMBOL}:log-paths            sorted set of the paths of its log entries
 *   volcast:{s:SYMBOL}:logs                 hash: path to text
 *   volcast:{s:SYMBOL}:FAMILY               hash: chunk number to bytes
 *   volcast:{d:ID}:documents                sorted set of "collection:id", scored by expiry
 *   volcast:{d:ID}:cached                   set of those that may be evicted
 *   volcast:{d:ID}:COLLECTION:DOCUMENT      text, with an expiry
 *   volcast:{cache}:order                   sorted set of every cached "ID:collection:id", scored by a serial number
 *   volcast:{cache}:sizes                   hash: each of those to "bytes expiry", and the fields total and serial
 */
import { FAMILIES } from '../store.js';
import { subjectOf, type Subject, type SubjectKind, type SubjectRecord } from '../subject.js';

export const FORMAT_KEYS = ['volcast:format', 'volcast:{volcast:format}:upgrading'];
export const INDEX_KEYS: Record<SubjectKind, string> = {
  series: 'volcast:symbols',
  portfolio: 'volcast:portfolios',
};
export const CACHE_KEYS = ['volcast:{cache}:order', 'volcast:{cache}:sizes'];

export function subjectKey({ kind, name }: Subject, part: string = kind): string {
  return `volcast:{${kind === 'series' ? 's' : 'p'}:${encodeURIComponent(name)}}:${part}`;
}

/** All of a subject's keys, in the order that the scripts expect. */
export function subjectKeys(subject: Subject): string[] {
  return [subject.kind, 'log-paths', 'logs', ...FAMILIES].map((part) => subjectKey(subject, part));
}

export function ownerKey(ownerId: string, part: string): string {
  return `volcast:{d:${ownerId}}:${part}`;
}

export function indexEntry(record: SubjectRecord): string {
  return `${subjectOf(record).name}\0${record.id}`;
}
