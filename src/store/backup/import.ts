import { Problem } from '../../engine/problem.js';
import { count, quote } from '../../engine/wording.js';
import type { ByteSource } from '../../ingest/contract.js';
import { MemoryStore } from '../memory-store.js';
import { migrateSubjects } from '../migrations.js';
import { FORMAT_VERSION, type Store } from '../store.js';
import {
  newSubjectId,
  subjectOf,
  subjectRevision,
  type Subject,
  type SubjectKind,
  type SubjectRecord,
} from '../subject.js';
import { entriesOf, gather, type Contents } from './contents.js';
import { decodeBackup, recordIn, type BackupEntry } from './format.js';

/** What to do with a series or portfolio that the store has already. */
export type Existing = 'refuse' | 'skip' | 'replace';

export interface ImportCounts {
  added: number;
  replaced: number;
  skipped: number;
}

const MOST_NAMED = 5;

const labelOf = ({ kind, name }: Subject): string =>
  kind === 'series' ? quote(name) : `the portfolio ${quote(name)}`;
const keyOf = ({ kind, name }: Subject): string => `${kind} ${name}`;

/** Reads a backup to its end, which proves it whole, and tells what it holds. */
export async function checkBackup(source: ByteSource): Promise<{ version: number; subjects: Subject[] }> {
  const found = { version: FORMAT_VERSION, subjects: [] as Subject[] };
  for await (const entry of decodeBackup(source, (version) => (found.version = version))) {
    const record = recordIn(entry);
    if (record) found.subjects.push(subjectOf(record));
  }
  return found;
}

function alreadyHeld(subjects: readonly Subject[], sequel: string): Problem {
  const more = subjects.length > MOST_NAMED ? ` and ${count(subjects.length - MOST_NAMED, 'other')}` : '';
  return new Problem(
    'conflict',
    'series_exists',
    `The store already holds ${subjects.slice(0, MOST_NAMED).map(labelOf).join(', ')}${more}. ${sequel} ` +
      "Add --skip-existing to keep what the store has, or --replace to take the backup's.",
  );
}

/** Migrates each subject of an older backup in memory, so that the store never holds one of an older format. */
async function* migrated(entries: AsyncIterable<BackupEntry>, version: number): AsyncGenerator<BackupEntry> {
  const stage = new MemoryStore();
  for await (const { record, writes, logs } of gather(entries, stage, (found) => found)) {
    const subject = subjectOf(record);
    await stage.commit(undefined, record, writes, logs);
    await migrateSubjects(stage, version);
    yield* entriesOf(stage, subject);
    await stage.remove(subject.name, subject.kind);
  }
}

/** A subject appears whole, after its documents, and in one step takes the place of any that it replaces. */
async function commitSubject(
  store: Store,
  { record, writes, logs }: Contents,
  existing: Existing,
): Promise<keyof ImportCounts> {
  const subject = subjectOf(record);
  for (;;) {
    const current = await store.record(subject.name, subject.kind);
    if (current && existing === 'skip') return 'skipped';
    if (current && existing === 'refuse')
      throw alreadyHeld([subject], 'It was made during the import, which has stopped there.');
    if (await store.commit(current && subjectRevision(current), record, writes, logs))
      return current ? 'replaced' : 'added';
  }
}

/** Writes nothing unless the whole backup is sound, and nothing over a subject unless it is told to. */
export async function importBackup(
  store: Store,
  source: ByteSource,
  existing: Existing,
): Promise<Record<SubjectKind, ImportCounts>> {
  const { version, subjects } = await checkBackup(source);
  const held: Subject[] = [];
  for (const subject of subjects) if (await store.record(subject.name, subject.kind)) held.push(subject);
  if (held.length > 0 && existing === 'refuse') throw alreadyHeld(held, 'Nothing was imported.');

  const skipped = new Set(existing === 'skip' ? held.map(keyOf) : []);
  const counts = {
    series: { added: 0, replaced: 0, skipped: 0 },
    portfolio: { added: 0, replaced: 0, skipped: 0 },
  };
  const admit = (record: SubjectRecord): SubjectRecord | undefined => {
    const subject = subjectOf(record);
    // Results are cached by id and version. Under its old id, an earlier version would meet those of later data.
    if (!skipped.has(keyOf(subject))) return { ...record, id: newSubjectId() };
    counts[subject.kind].skipped++;
    return undefined;
  };
  const entries = version < FORMAT_VERSION ? migrated(decodeBackup(source), version) : decodeBackup(source);
  for await (const contents of gather(entries, store, admit))
    counts[subjectOf(contents.record).kind][await commitSubject(store, contents, existing)]++;
  return counts;
}
