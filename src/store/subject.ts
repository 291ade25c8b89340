import { randomBytes } from 'node:crypto';
import type { PortfolioRecord } from './portfolio/record.js';
import { revisionOf, type SeriesRecord } from './series/record.js';

/** What a forecast is about, and what owns documents and logs in the store. */
export interface Subject {
  kind: 'series' | 'portfolio';
  /** The symbol of a series, or the name of a portfolio. */
  name: string;
}

export type SubjectKind = Subject['kind'];
export const SUBJECT_KINDS: readonly SubjectKind[] = ['series', 'portfolio'];

export type RecordOf<Kind extends SubjectKind> = { series: SeriesRecord; portfolio: PortfolioRecord }[Kind];
export type SubjectRecord = RecordOf<SubjectKind>;

export function subjectOf(record: SubjectRecord): Subject {
  return 'symbol' in record
    ? { kind: 'series', name: record.symbol }
    : { kind: 'portfolio', name: record.name };
}

/** Names one state of one life of a subject. */
export function subjectRevision(record: SubjectRecord): string {
  return 'symbol' in record ? revisionOf(record) : `${record.id}.${record.version}`;
}

/** The id of a new life of a subject. */
export function newSubjectId(): string {
  return randomBytes(9).toString('base64url');
}

/** A name that no key could hold belongs to no subject, so the stores do not look it up. */
export function canBeStored(name: string): boolean {
  return /^\P{Cs}{1,400}$/u.test(name);
}
