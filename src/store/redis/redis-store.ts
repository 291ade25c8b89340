import { Problem } from '../../engine/problem.js';
import { cacheBudget, withRoom, type CacheOptions } from '../cache.js';
import type { KeyRange } from '../key-range.js';
import type { LogAddress, LogEntry, LogWrite } from '../log.js';
import { checkFormatVersion, upgrade, type UpgradeOptions } from '../migrations.js';
import {
  FORMAT_VERSION,
  idsIn,
  type ChunkSelection,
  type ChunkWrite,
  type DocumentAddress,
  type DocumentEntry,
  type Owner,
  type Snapshot,
  type Store,
  type StoreUsage,
} from '../store.js';
import { canBeStored, subjectOf, type RecordOf, type SubjectKind, type SubjectRecord } from '../subject.js';
import { REDIS_DEADLINE_MS, withRedis, type RedisClient } from './connection.js';
import { RedisDocuments } from './documents.js';
import { RedisFormat } from './format.js';
import { INDEX_KEYS, indexEntry, subjectKeys } from './keys.js';
import { appendEntry, readEntries, trimEntries } from './logs.js';
import { RedisRecords } from './records.js';
import { COMMIT, COMMIT_WHEN_FULL, REMOVE, runScript } from './scripts.js';
import { memoryUsage } from './server-info.js';
import { commitValues, readSnapshot, startsNewLife } from './snapshots.js';

const WHERE = 'The store in Redis';
/** Bulk transfers get a second more for each 5 MB. */
const BYTES_PER_MS = 5000;
/** For a transfer whose size is not known beforehand. */
const LONG_DEADLINE_MS = 10 * REDIS_DEADLINE_MS;

export interface RedisStoreOptions extends CacheOptions, UpgradeOptions {
  /** Leaves an older store as it is: for a reader, and for the steps of the upgrade itself. */
  asFound?: boolean;
}

export class RedisStore implements Store {
  private readonly readers: Record<SubjectKind, RedisRecords>;
  private readonly documents: RedisDocuments;
  private readonly format: RedisFormat;
  private readonly budget: () => Promise<number>;
  private formatChecked = false;
  private upgrading?: Promise<void>;
  /** What answers after a reconnection may be another server. */
  private readonly distrust = (): void => void (this.formatChecked = false);

  constructor(
    private readonly redis: RedisClient,
    private readonly options: RedisStoreOptions = {},
  ) {
    this.readers = {
      series: new RedisRecords(redis, 'series'),
      portfolio: new RedisRecords(redis, 'portfolio'),
    };
    this.documents = new RedisDocuments(redis);
    this.format = new RedisFormat(redis);
    this.budget = cacheBudget(options, () => this.usage());
    if (!options.asFound) redis.on('close', this.distrust);
  }

  record<Kind extends SubjectKind = 'series'>(
    name: string,
    kind?: Kind,
  ): Promise<RecordOf<Kind> | undefined> {
    return this.run(() => this.readers[kind ?? 'series'].one(name) as Promise<RecordOf<Kind> | undefined>);
  }

  records<Kind extends SubjectKind = 'series'>(
    names: readonly string[],
    kind?: Kind,
  ): Promise<(RecordOf<Kind> | undefined)[]> {
    return this.run(
      () => this.readers[kind ?? 'series'].many(names) as Promise<(RecordOf<Kind> | undefined)[]>,
    );
  }

  read<Kind extends SubjectKind = 'series'>(
    name: string,
    selection: ChunkSelection,
    kind?: Kind,
  ): Promise<Snapshot<RecordOf<Kind>> | undefined> {
    if (!canBeStored(name)) return Promise.resolve(undefined);
    const isBulk = selection.prices !== undefined && !Array.isArray(selection.prices);
    const read = (): Promise<Snapshot<RecordOf<Kind>> | undefined> =>
      readSnapshot(this.redis, { kind: kind ?? 'series', name }, selection);
    return this.run(read, isBulk ? LONG_DEADLINE_MS : REDIS_DEADLINE_MS);
  }

  list<Kind extends SubjectKind = 'series'>(
    after: string | undefined,
    limit: number,
    kind?: Kind,
  ): Promise<RecordOf<Kind>[]> {
    return this.run(() => this.readers[kind ?? 'series'].list(after, limit) as Promise<RecordOf<Kind>[]>);
  }

  commit(
    expected: string | undefined,
    record: SubjectRecord,
    writes: readonly ChunkWrite[],
    entries: readonly LogWrite[] = [],
    purpose?: 'frees-room',
  ): Promise<boolean> {
    const subject = subjectOf(record);
    const [reader, index] = [this.readers[subject.kind], INDEX_KEYS[subject.kind]];
    const isNewLife = startsNewLife(expected, record);
    const values = commitValues(expected, record, writes, entries);
    const size = values.reduce(
      (total: number, value) => total + (typeof value === 'number' ? 0 : value.length),
      0,
    );
    return this.write(size, async () => {
      const replaced = isNewLife && expected !== undefined ? await reader.one(subject.name) : undefined;
      // The index lies in another slot, so it goes first: a crash in between leaves an entry that `list` skips.
      if (isNewLife) await this.redis.zadd(index, 0, indexEntry(record));
      const stored =
        (await runScript(this.redis, purpose ? COMMIT_WHEN_FULL : COMMIT, subjectKeys(subject), values)) ===
        1;
      if (stored && replaced) await this.forget(replaced);
      if (!stored && isNewLife && (await reader.one(subject.name))?.id !== record.id)
        await this.redis.zrem(index, indexEntry(record));
      return stored;
    });
  }

  remove(name: string, kind: SubjectKind = 'series'): Promise<boolean> {
    return this.run(async () => {
      const text =
        canBeStored(name) &&
        ((await runScript(this.redis, REMOVE, subjectKeys({ kind, name }))) as Buffer | null);
      if (text) await this.forget(JSON.parse(text.toString()) as SubjectRecord);
      return Boolean(text);
    });
  }

  appendLog(address: LogAddress, entry: LogEntry): Promise<boolean> {
    return this.write(entry.text.length, () => appendEntry(this.redis, address, entry));
  }

  readLog(address: LogAddress, range: KeyRange = {}): Promise<LogEntry[]> {
    return this.run(() => readEntries(this.redis, address, range));
  }

  trimLog(address: LogAddress, before: string): Promise<void> {
    return this.run(() => trimEntries(this.redis, address, before));
  }

  putDocument(address: DocumentAddress, text: string, seconds: number): Promise<void> {
    return this.write(text.length, () => this.documents.put(address, text, seconds));
  }

  async cacheDocument(address: DocumentAddress, text: string, seconds: number): Promise<void> {
    const budget = await this.budget();
    return this.write(text.length, () => this.documents.put(address, text, seconds, budget));
  }

  shrinkCache(): Promise<boolean> {
    return this.run(
      async () => this.documents.evict((await this.documents.cachedBytes()) / 2),
      LONG_DEADLINE_MS,
    );
  }

  getDocument(address: DocumentAddress): Promise<string | undefined> {
    return this.run(() => this.documents.get(address));
  }

  removeDocument(address: DocumentAddress): Promise<void> {
    return this.run(() => this.documents.remove(address));
  }

  async listDocuments(owner: Owner, collection: string, range: KeyRange = {}): Promise<string[]> {
    return idsIn(await this.inventory(owner), collection, range);
  }

  inventory(owner: Owner): Promise<DocumentEntry[]> {
    return this.run(() => this.documents.inventory(owner));
  }

  async formatVersion(): Promise<number> {
    const mark = await this.run(() => this.format.read());
    return mark?.upgradingFrom ?? mark?.version ?? FORMAT_VERSION;
  }

  usage(): Promise<StoreUsage> {
    return this.run(() => memoryUsage(this.redis));
  }

  /** Not PING, which a Redis with a full disk refuses although it can still be read. */
  ping(): Promise<void> {
    return withRedis(() => this.checkFormat()).catch((error: unknown) => {
      if (!this.upgrading) throw error;
      throw new Problem('unavailable', 'store_unavailable', `${WHERE} is being upgraded. Try again shortly.`);
    });
  }

  close(): Promise<void> {
    this.redis.disconnect();
    return Promise.resolve();
  }

  /** Refuses a newer store and upgrades an older one, however long that takes. Calls wait for it, up to their deadline. */
  async checkFormat(): Promise<void> {
    const mark = await this.format.read();
    const isCurrent = mark?.version === FORMAT_VERSION && mark.upgradingFrom === undefined;
    if (!isCurrent) {
      this.distrust();
      if (mark) checkFormatVersion(mark.version, WHERE);
      if (!this.options.asFound) {
        this.upgrading ??= upgrade(
          new RedisStore(this.redis, { asFound: true }),
          this.format,
          WHERE,
          this.options,
        ).finally(() => (this.upgrading = undefined));
        await this.upgrading;
      }
    }
    this.formatChecked = true;
  }

  /** Removes what a subject that is gone has left in other slots. */
  private async forget(record: SubjectRecord): Promise<void> {
    await this.redis.zrem(INDEX_KEYS[subjectOf(record).kind], indexEntry(record));
    await this.documents.removeAll(record);
  }

  private write<Result>(bytes: number, action: () => Promise<Result>): Promise<Result> {
    return withRoom(this, () => this.run(action, REDIS_DEADLINE_MS + bytes / BYTES_PER_MS));
  }

  /** The check has its own deadline, so that a call which was refused during an upgrade does not run after it. */
  private run<Result>(action: () => Promise<Result>, deadlineMs?: number): Promise<Result> {
    if (this.formatChecked) return withRedis(action, deadlineMs);
    return this.ping().then(() => withRedis(action, deadlineMs));
  }
}
