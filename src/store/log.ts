import { startOf, type KeyRange } from './key-range.js';
import { subjectOf, type Subject, type SubjectRecord } from './subject.js';

/** A log belongs to one life of a subject. It never expires, and is removed with its owner. */
export interface LogAddress {
  subject: Subject;
  ownerId: string;
  log: string;
}

export interface LogEntry {
  /** Unique in its log, which it orders: pad numbers with zeros. At most 400 characters. */
  key: string;
  text: string;
}

export interface LogWrite extends LogEntry {
  log: string;
}

export function logOf(record: SubjectRecord, log: string): LogAddress {
  return { subject: subjectOf(record), ownerId: record.id, log };
}

/** Every store keeps entries under such paths, which sort by owner, then log, then key. */
export function logPath(ownerId: string, log: string, key: string): string {
  return `${ownerId}\0${log}\0${key}`;
}

export function splitLogPath(path: string): Omit<LogWrite, 'text'> {
  const [, log, ...key] = path.split('\0');
  return { log, key: key.join('\0') };
}

/** The paths of a range: `from` is the first of them, and `before` lies past the last. */
export function logBounds({ ownerId, log }: LogAddress, range: KeyRange): { from: string; before: string } {
  return {
    from: logPath(ownerId, log, startOf(range)),
    before: range.before === undefined ? `${ownerId}\0${log}\x01` : logPath(ownerId, log, range.before),
  };
}

/** The paths of all of an owner's logs. */
export function ownerBounds(ownerId: string): { from: string; before: string } {
  return { from: `${ownerId}\0`, before: `${ownerId}\x01` };
}
