import { cacheBudget, withRoom, type CacheOptions } from '../cache.js';
import { startOf, type KeyRange } from '../key-range.js';
import type { LogAddress, LogEntry, LogWrite } from '../log.js';
import { upgrade, type UpgradeOptions } from '../migrations.js';
import { ParsedRecords, stampOf } from '../parsed-records.js';
import {
  emptyChunks,
  FAMILIES,
  idsIn,
  wantedChunks,
  type ChunkSelection,
  type ChunkWrite,
  type DocumentAddress,
  type DocumentEntry,
  type Owner,
  type Snapshot,
  type Store,
  type StoreUsage,
} from '../store.js';
import {
  canBeStored,
  subjectOf,
  subjectRevision,
  type RecordOf,
  type SubjectKind,
  type SubjectRecord,
} from '../subject.js';
import { DataFile } from './data-file.js';
import { keyOf, LmdbDocuments } from './documents.js';
import { LmdbLogs } from './logs.js';
import { startingWith, type Tables } from './tables.js';

const SWEEP_EVERY_MS = 60_000;
const SWEEP_BATCH = 2000;

/** The embedded store: one LMDB file in a folder. Reads within one turn of the event loop share a transaction. */
export class LmdbStore implements Store {
  private readonly tables: Tables;
  private readonly documents: LmdbDocuments;
  private readonly logs: LmdbLogs;
  private readonly parsed = { series: new ParsedRecords(), portfolio: new ParsedRecords() };
  private readonly budget: () => Promise<number>;
  private sweeper?: NodeJS.Timeout;

  private constructor(
    private readonly file: DataFile,
    options: CacheOptions,
  ) {
    this.tables = file.tables;
    this.documents = new LmdbDocuments(file.tables);
    this.logs = new LmdbLogs(file.tables.logs);
    this.budget = cacheBudget(options, () => file.usage());
  }

  /** Upgrades an older store, unless it is only to be read. */
  static async open(
    folder: string,
    { readOnly = false, ...options }: CacheOptions & UpgradeOptions & { readOnly?: boolean } = {},
  ): Promise<LmdbStore> {
    const file = await DataFile.open(folder, readOnly);
    const store = new LmdbStore(file, options);
    if (readOnly) return store;
    await upgrade(store, file, `The store in ${folder}`, options).catch(async (error: unknown) => {
      await file.close();
      throw error;
    });
    store.sweeper = setInterval(() => void store.sweep().catch(() => undefined), SWEEP_EVERY_MS).unref();
    return store;
  }

  record<Kind extends SubjectKind = 'series'>(
    name: string,
    kind?: Kind,
  ): Promise<RecordOf<Kind> | undefined> {
    return Promise.resolve(this.recordNow(name, kind));
  }

  records<Kind extends SubjectKind = 'series'>(
    names: readonly string[],
    kind?: Kind,
  ): Promise<(RecordOf<Kind> | undefined)[]> {
    return Promise.resolve(names.map((name) => this.recordNow(name, kind)));
  }

  read<Kind extends SubjectKind = 'series'>(
    name: string,
    selection: ChunkSelection,
    kind?: Kind,
  ): Promise<Snapshot<RecordOf<Kind>> | undefined> {
    const record = structuredClone(this.recordNow(name, kind));
    if (!record) return Promise.resolve(undefined);
    const chunks = emptyChunks();
    for (const family of FAMILIES) {
      const wanted = wantedChunks(selection, family);
      const numbers =
        'from' in wanted
          ? this.tables.chunks
              .getKeys({
                start: [record.id, family, wanted.from],
                end: [record.id, family, wanted.to],
                inclusiveEnd: true,
              })
              .map((key) => key[2])
          : wanted;
      for (const chunk of [...numbers]) {
        const bytes = this.tables.chunks.getBinary([record.id, family, chunk]);
        if (bytes) chunks[family].set(chunk, bytes);
      }
    }
    return Promise.resolve({
      record,
      chunks,
      ...(selection.logs && { logs: this.logs.readAll(record.id) }),
    });
  }

  list<Kind extends SubjectKind = 'series'>(
    after: string | undefined,
    limit: number,
    kind?: Kind,
  ): Promise<RecordOf<Kind>[]> {
    const start = after === undefined ? undefined : Buffer.from(startOf({ after }));
    const names = Array.from(
      this.tables[kind ?? 'series'].getKeys({ ...(start && { start }), limit }),
      String,
    );
    return this.records(names, kind) as Promise<RecordOf<Kind>[]>;
  }

  commit(
    expected: string | undefined,
    record: SubjectRecord,
    writes: readonly ChunkWrite[],
    entries: readonly LogWrite[] = [],
    purpose?: 'frees-room',
  ): Promise<boolean> {
    const [{ kind, name }, text] = [subjectOf(record), JSON.stringify(record)];
    const { stamps, chunks } = this.tables;
    const size = [
      text,
      ...entries.map((entry) => entry.text),
      ...writes.map(({ bytes }) => bytes ?? ''),
    ].reduce((total, { length }) => total + length, 0);
    const action = (): boolean => {
      const current = this.recordNow(name, kind);
      if ((current && subjectRevision(current)) !== expected) return false;
      if (current && current.id !== record.id) this.removeBelongings(current);
      this.tables[kind].putSync(Buffer.from(name), text);
      if (kind === 'portfolio') stamps.putSync(Buffer.from(name), stampOf(text));
      for (const { family, chunk, bytes } of writes) {
        if (bytes) chunks.putSync([record.id, family, chunk], bytes);
        else chunks.removeSync([record.id, family, chunk]);
      }
      for (const entry of entries) this.logs.put(record.id, entry);
      return true;
    };
    return purpose ? this.file.release(action) : this.write(size, action);
  }

  remove(name: string, kind: SubjectKind = 'series'): Promise<boolean> {
    return this.file.release(() => {
      const record = this.recordNow(name, kind);
      if (!record) return false;
      this.removeBelongings(record);
      if (kind === 'portfolio') this.tables.stamps.removeSync(Buffer.from(name));
      return this.tables[kind].removeSync(Buffer.from(name));
    });
  }

  appendLog(address: LogAddress, entry: LogEntry): Promise<boolean> {
    const { subject, ownerId, log } = address;
    return this.write(entry.text.length, () => {
      if (this.recordNow(subject.name, subject.kind)?.id !== ownerId || this.logs.has(address, entry.key))
        return false;
      this.logs.put(ownerId, { ...entry, log });
      return true;
    });
  }

  readLog(address: LogAddress, range: KeyRange = {}): Promise<LogEntry[]> {
    return Promise.resolve(this.logs.read(address, range));
  }

  async trimLog(address: LogAddress, before: string): Promise<void> {
    if (this.logs.read(address, { before, limit: 1 }).length > 0)
      await this.file.release(() => this.logs.trim(address, before));
  }

  putDocument(address: DocumentAddress, text: string, seconds: number): Promise<void> {
    return this.write(text.length, () => this.documents.put(keyOf(address), text, seconds));
  }

  async cacheDocument(address: DocumentAddress, text: string, seconds: number): Promise<void> {
    const budget = await this.budget();
    return this.write(text.length, () => this.documents.put(keyOf(address), text, seconds, budget));
  }

  async shrinkCache(): Promise<boolean> {
    const { documents } = this;
    return documents.cachedBytes > 0 && this.file.release(() => documents.evict(documents.cachedBytes / 2));
  }

  getDocument(address: DocumentAddress): Promise<string | undefined> {
    return Promise.resolve(this.documents.get(keyOf(address)));
  }

  removeDocument(address: DocumentAddress): Promise<void> {
    return this.file.release(() => this.documents.remove(keyOf(address)));
  }

  listDocuments(owner: Owner, collection: string, range: KeyRange = {}): Promise<string[]> {
    return Promise.resolve(idsIn(this.documents.inventory(owner.id, collection), collection, range));
  }

  inventory(owner: Owner): Promise<DocumentEntry[]> {
    return Promise.resolve(this.documents.inventory(owner.id));
  }

  formatVersion(): Promise<number> {
    const { version, upgradingFrom } = this.file.mark;
    return Promise.resolve(upgradingFrom ?? version);
  }

  usage(): Promise<StoreUsage> {
    return this.file.usage();
  }

  ping(): Promise<void> {
    return this.list(undefined, 1).then(() => undefined);
  }

  close(): Promise<void> {
    clearInterval(this.sweeper);
    return this.file.close();
  }

  /** Frees the room of expired documents, a batch at a time so that requests are not held up. */
  async sweep(): Promise<void> {
    const { documents } = this;
    while (documents.expired(1).length > 0)
      await this.file.release(() => documents.expired(SWEEP_BATCH).forEach((key) => documents.remove(key)));
  }

  private recordNow<Kind extends SubjectKind>(
    name: string,
    kind: Kind | 'series' = 'series',
  ): RecordOf<Kind> | undefined {
    if (!canBeStored(name)) return undefined;
    const [key, parsed] = [Buffer.from(name), this.parsed[kind]];
    const stamp = this.tables[kind === 'series' ? 'series' : 'stamps'].get(key);
    if (stamp === undefined) return undefined;
    return (parsed.known(name, stamp) ??
      parsed.parse(name, stamp, this.tables[kind].get(key) ?? '')) as RecordOf<Kind>;
  }

  private removeBelongings(owner: Owner): void {
    for (const key of [...this.tables.chunks.getKeys(startingWith(owner.id))])
      this.tables.chunks.removeSync(key);
    this.logs.removeAll(owner.id);
    this.documents.removeAll(owner);
  }

  private write<Result>(bytes: number, action: () => Result): Promise<Result> {
    return withRoom(this, () => this.file.write(bytes, action));
  }
}
