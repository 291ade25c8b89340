import { Cluster } from 'ioredis';
import { ParsedRecords } from '../parsed-records.js';
import { canBeStored, type SubjectKind, type SubjectRecord } from '../subject.js';
import type { RedisClient } from './connection.js';
import { INDEX_KEYS, indexEntry, subjectKey } from './keys.js';

/** Reads the records of one kind of subject from Redis. */
export class RedisRecords {
  private readonly parsed = new ParsedRecords();
  private readonly stampField: string;

  constructor(
    private readonly redis: RedisClient,
    private readonly kind: SubjectKind,
  ) {
    this.stampField = kind === 'series' ? 'record' : 'stamp';
  }

  async one(name: string): Promise<SubjectRecord | undefined> {
    if (!canBeStored(name)) return undefined;
    return this.withStamp(name, await this.redis.hget(this.keyOf(name), this.stampField));
  }

  async many(names: readonly string[]): Promise<(SubjectRecord | undefined)[]> {
    // A pipeline cannot span the nodes of a cluster. There too, all commands are sent before any answer is awaited.
    if (this.redis instanceof Cluster || !names.every(canBeStored))
      return Promise.all(names.map((name) => this.one(name)));
    const pipeline = this.redis.pipeline();
    for (const name of names) pipeline.hget(this.keyOf(name), this.stampField);
    const stamps = ((await pipeline.exec()) ?? []).map(([error, stamp]) => {
      if (error) throw error;
      return stamp as string | null;
    });
    return Promise.all(stamps.map((stamp, index) => this.withStamp(names[index], stamp)));
  }

  async list(after: string | undefined, limit: number): Promise<SubjectRecord[]> {
    const records: SubjectRecord[] = [];
    let from = after === undefined ? '-' : `(${after}\x01`;
    while (records.length < limit) {
      const entries = await this.redis.zrangebylex(
        INDEX_KEYS[this.kind],
        from,
        '+',
        'LIMIT',
        0,
        limit - records.length,
      );
      if (entries.length === 0) break;
      (await this.many(entries.map((entry) => entry.split('\0')[0]))).forEach((record, index) => {
        if (record && indexEntry(record) === entries[index]) records.push(record);
      });
      from = `(${entries[entries.length - 1]}`;
    }
    return records;
  }

  private async withStamp(name: string, stamp: string | null): Promise<SubjectRecord | undefined> {
    if (stamp === null) return undefined;
    const known = this.parsed.known(name, stamp);
    if (known) return known;
    const [current, text] =
      this.kind === 'series' ? [stamp, stamp] : await this.redis.hmget(this.keyOf(name), 'stamp', 'record');
    return current === null || text === null ? undefined : this.parsed.parse(name, current, text);
  }

  private keyOf(name: string): string {
    return subjectKey({ kind: this.kind, name });
  }
}
