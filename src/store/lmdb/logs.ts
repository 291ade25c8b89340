import type { RangeOptions } from 'lmdb';
import type { KeyRange } from '../key-range.js';
import {
  logBounds,
  logPath,
  ownerBounds,
  splitLogPath,
  type LogAddress,
  type LogEntry,
  type LogWrite,
} from '../log.js';
import type { Tables } from './tables.js';

/** LMDB starts a reverse range at its higher end. */
function rangeOf(
  { from, before }: { from: string; before: string },
  { reverse, limit }: KeyRange = {},
): RangeOptions {
  const [low, high] = [Buffer.from(from), Buffer.from(before)];
  return reverse
    ? { start: high, end: low, reverse, exclusiveStart: true, inclusiveEnd: true, limit }
    : { start: low, end: high, limit };
}

/** The logs of the embedded store. Call what changes them inside a write transaction. */
export class LmdbLogs {
  constructor(private readonly table: Tables['logs']) {}

  has({ ownerId, log }: LogAddress, key: string): boolean {
    return this.table.doesExist(Buffer.from(logPath(ownerId, log, key)));
  }

  put(ownerId: string, { log, key, text }: LogWrite): void {
    this.table.putSync(Buffer.from(logPath(ownerId, log, key)), text);
  }

  read(address: LogAddress, range: KeyRange): LogEntry[] {
    return this.entriesIn(rangeOf(logBounds(address, range), range)).map(({ key, text }) => ({ key, text }));
  }

  readAll(ownerId: string): LogWrite[] {
    return this.entriesIn(rangeOf(ownerBounds(ownerId)));
  }

  trim(address: LogAddress, before: string): void {
    this.remove(rangeOf(logBounds(address, { before })));
  }

  removeAll(ownerId: string): void {
    this.remove(rangeOf(ownerBounds(ownerId)));
  }

  private entriesIn(range: RangeOptions): LogWrite[] {
    return Array.from(this.table.getRange(range), ({ key, value }) => ({
      ...splitLogPath(key.toString()),
      text: value,
    }));
  }

  private remove(range: RangeOptions): void {
    for (const path of [...this.table.getKeys(range)]) this.table.removeSync(path);
  }
}
