import { existsSync, statSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { Problem } from '../engine/problem.js';
import { exportEntries } from '../store/backup/export.js';
import { countSubjects, encodeBackup, recordIn, type BackupEntry } from '../store/backup/format.js';
import { SUBJECT_KINDS, subjectOf, type Subject } from '../store/subject.js';
import { openStore } from './backend.js';
import { saveBackup } from './save-backup.js';
import { readStoreSettings, storeName } from './settings.js';

function checkTarget(file: string, force: boolean): void {
  const refuse = (detail: string): Problem => new Problem('conflict', 'cannot_write', detail);
  if (file === '-') {
    if (process.stdout.isTTY) throw refuse('A backup is not text. Name a file, or redirect the output.');
  } else if (existsSync(file)) {
    if (!statSync(file).isFile()) throw refuse(`${file} is not a file. Name one, or - for standard output.`);
    if (!force) throw refuse(`${file} exists. Name another file, or add --force to overwrite it.`);
  }
}

/** Backs up the store that the settings name, whether or not a server is running on it. */
export async function exportStore(file: string, { force = false }): Promise<void> {
  const settings = readStoreSettings(process.env);
  checkTarget(file, force);
  const store = await openStore(settings, { readOnly: true });
  const subjects: Subject[] = [];
  async function* counted(): AsyncGenerator<BackupEntry> {
    for await (const entry of exportEntries(store)) {
      const record = recordIn(entry);
      if (record) subjects.push(subjectOf(record));
      yield entry;
    }
  }
  try {
    // An empty store is most often the wrong one, and its backup must not take the place of a good one.
    if (
      (await Promise.all(SUBJECT_KINDS.map((kind) => store.list(undefined, 1, kind)))).flat().length === 0
    ) {
      const detail = `There is no series in ${storeName(settings)}. Check VOLCAST_DATA_DIR and VOLCAST_REDIS_URL.`;
      throw new Problem('not-found', 'store_empty', detail);
    }
    const backup = encodeBackup(counted(), await store.formatVersion());
    // Its reader meets the error; this keeps one that comes before the reader from ending the process.
    backup.on('error', () => undefined);
    await (file === '-' ? pipeline(backup, process.stdout) : saveBackup(backup, file));
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).syscall) throw error;
    throw new Problem(
      'unavailable',
      'cannot_write',
      `The backup was not written (${(error as Error).message}).`,
    );
  } finally {
    await store.close();
  }
  console.error(`Exported ${countSubjects(subjects)} from ${storeName(settings)}.`);
}
