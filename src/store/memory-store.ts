import { DEFAULT_CACHE_BYTES, type CacheOptions } from './cache.js';
import { keysIn, type KeyRange } from './key-range.js';
import { logBounds, logPath, splitLogPath, type LogAddress, type LogEntry, type LogWrite } from './log.js';
import { MemoryDocuments } from './memory-documents.js';
import { frozenRecord } from './parsed-records.js';
import {
  emptyChunks,
  FAMILIES,
  FORMAT_VERSION,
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
} from './store.js';
import {
  subjectOf,
  subjectRevision,
  type RecordOf,
  type SubjectKind,
  type SubjectRecord,
} from './subject.js';

interface Held extends Omit<Snapshot<SubjectRecord>, 'logs'> {
  /** The texts of log entries, by their path. */
  entries: Map<string, string>;
}

function entriesIn({ entries }: Held, range: KeyRange): LogWrite[] {
  return keysIn(entries.keys(), range).map((path) => ({
    ...splitLogPath(path),
    text: entries.get(path) ?? '',
  }));
}

/** A store that lives as long as its holder, for the library and the command line. */
export class MemoryStore implements Store {
  private readonly subjects: Record<SubjectKind, Map<string, Held>> = {
    series: new Map(),
    portfolio: new Map(),
  };
  private readonly documents = new MemoryDocuments();

  constructor(private readonly options: CacheOptions = {}) {}

  async record<Kind extends SubjectKind = 'series'>(
    name: string,
    kind?: Kind,
  ): Promise<RecordOf<Kind> | undefined> {
    return (await this.records([name], kind))[0];
  }

  records<Kind extends SubjectKind = 'series'>(
    names: readonly string[],
    kind?: Kind,
  ): Promise<(RecordOf<Kind> | undefined)[]> {
    const held = this.subjects[kind ?? 'series'];
    return Promise.resolve(names.map((name) => held.get(name)?.record as RecordOf<Kind> | undefined));
  }

  read<Kind extends SubjectKind = 'series'>(
    name: string,
    selection: ChunkSelection,
    kind?: Kind,
  ): Promise<Snapshot<RecordOf<Kind>> | undefined> {
    const held = this.subjects[kind ?? 'series'].get(name);
    if (!held) return Promise.resolve(undefined);
    const chunks = emptyChunks();
    for (const family of FAMILIES) {
      const wanted = wantedChunks(selection, family);
      const numbers =
        'from' in wanted
          ? [...held.chunks[family].keys()].filter((chunk) => chunk >= wanted.from && chunk <= wanted.to)
          : wanted;
      for (const chunk of numbers) {
        const bytes = held.chunks[family].get(chunk);
        if (bytes) chunks[family].set(chunk, bytes);
      }
    }
    const record = structuredClone(held.record) as RecordOf<Kind>;
    return Promise.resolve({ record, chunks, ...(selection.logs && { logs: entriesIn(held, {}) }) });
  }

  list<Kind extends SubjectKind = 'series'>(
    after: string | undefined,
    limit: number,
    kind?: Kind,
  ): Promise<RecordOf<Kind>[]> {
    const names = keysIn(this.subjects[kind ?? 'series'].keys(), { after, limit });
    return this.records(names, kind) as Promise<RecordOf<Kind>[]>;
  }

  commit(
    expected: string | undefined,
    record: SubjectRecord,
    writes: readonly ChunkWrite[],
    entries: readonly LogWrite[] = [],
  ): Promise<boolean> {
    const { kind, name } = subjectOf(record);
    const current = this.subjects[kind].get(name);
    if ((current && subjectRevision(current.record)) !== expected) return Promise.resolve(false);
    if (current && current.record.id !== record.id) this.documents.removeAll(current.record);
    const held: Held =
      current?.record.id === record.id ? current : { record, chunks: emptyChunks(), entries: new Map() };
    held.record = frozenRecord(JSON.stringify(record));
    for (const { family, chunk, bytes } of writes) {
      if (bytes) held.chunks[family].set(chunk, bytes);
      else held.chunks[family].delete(chunk);
    }
    for (const { log, key, text } of entries) held.entries.set(logPath(record.id, log, key), text);
    this.subjects[kind].set(name, held);
    return Promise.resolve(true);
  }

  remove(name: string, kind: SubjectKind = 'series'): Promise<boolean> {
    const held = this.subjects[kind].get(name);
    if (held) this.documents.removeAll(held.record);
    return Promise.resolve(this.subjects[kind].delete(name));
  }

  appendLog(address: LogAddress, { key, text }: LogEntry): Promise<boolean> {
    const [held, path] = [this.ownerOf(address), logPath(address.ownerId, address.log, key)];
    if (!held || held.entries.has(path)) return Promise.resolve(false);
    held.entries.set(path, text);
    return Promise.resolve(true);
  }

  readLog(address: LogAddress, range: KeyRange = {}): Promise<LogEntry[]> {
    const [held, { reverse, limit }] = [this.ownerOf(address), range];
    const entries = held ? entriesIn(held, { ...logBounds(address, range), reverse, limit }) : [];
    return Promise.resolve(entries.map(({ key, text }) => ({ key, text })));
  }

  trimLog(address: LogAddress, before: string): Promise<void> {
    const entries = this.ownerOf(address)?.entries;
    for (const path of keysIn(entries?.keys() ?? [], logBounds(address, { before }))) entries?.delete(path);
    return Promise.resolve();
  }

  putDocument(address: DocumentAddress, text: string, seconds: number): Promise<void> {
    return Promise.resolve(this.documents.put(address, text, seconds));
  }

  cacheDocument(address: DocumentAddress, text: string, seconds: number): Promise<void> {
    return Promise.resolve(
      this.documents.put(address, text, seconds, this.options.cacheBytes ?? DEFAULT_CACHE_BYTES),
    );
  }

  shrinkCache(): Promise<boolean> {
    return Promise.resolve(this.documents.evict(this.documents.cachedBytes / 2));
  }

  getDocument(address: DocumentAddress): Promise<string | undefined> {
    return Promise.resolve(this.documents.get(address));
  }

  removeDocument(address: DocumentAddress): Promise<void> {
    return Promise.resolve(this.documents.remove(address));
  }

  listDocuments(owner: Owner, collection: string, range: KeyRange = {}): Promise<string[]> {
    return Promise.resolve(idsIn(this.documents.inventory(owner), collection, range));
  }

  inventory(owner: Owner): Promise<DocumentEntry[]> {
    return Promise.resolve(this.documents.inventory(owner));
  }

  formatVersion(): Promise<number> {
    return Promise.resolve(FORMAT_VERSION);
  }

  usage(): Promise<StoreUsage> {
    const chunks = [...this.subjects.series.values()].flatMap((held) =>
      FAMILIES.flatMap((family) => [...held.chunks[family].values()]),
    );
    return Promise.resolve({
      usedBytes: chunks.reduce((total, { length }) => total + length, this.documents.bytes),
    });
  }

  ping(): Promise<void> {
    return Promise.resolve();
  }

  close(): Promise<void> {
    return Promise.resolve();
  }

  private ownerOf({ subject, ownerId }: LogAddress): Held | undefined {
    const held = this.subjects[subject.kind].get(subject.name);
    return held?.record.id === ownerId ? held : undefined;
  }
}
