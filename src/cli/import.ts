import { createReadStream, statSync } from 'node:fs';
import { Problem } from '../engine/problem.js';
import { advise } from '../engine/remedy.js';
import type { ByteSource } from '../ingest/contract.js';
import { sourceOf, Spool } from '../jobs/upload.js';
import { countSubjects } from '../store/backup/format.js';
import { checkBackup, importBackup, type Existing, type ImportCounts } from '../store/backup/import.js';
import { openStore } from './backend.js';
import { readStoreSettings, storeName } from './settings.js';

export interface ImportOptions {
  replace?: boolean;
  skipExisting?: boolean;
  check?: boolean;
}

/** A backup is read twice, first to check it, so what comes through a pipe is kept in the spool. */
async function sourceFor(file: string, spool: Spool): Promise<ByteSource> {
  if (file !== '-' && statSync(file).isFile()) return () => createReadStream(file);
  for await (const bytes of file === '-' ? process.stdin : createReadStream(file))
    await spool.write(bytes as Buffer);
  return sourceOf(await spool.finish('file'));
}

function tally({ added, replaced, skipped }: ImportCounts): string {
  return `${added} added, ${replaced} replaced, ${skipped} skipped`;
}

async function restore(source: ByteSource, existing: Existing): Promise<string> {
  const settings = readStoreSettings(process.env);
  const store = await openStore(settings);
  try {
    const { series, portfolio } = await importBackup(store, source, existing);
    const portfolios = Object.values(portfolio).some(Boolean) ? ` Portfolios: ${tally(portfolio)}.` : '';
    return `Series in ${storeName(settings)}: ${tally(series)}.${portfolios}`;
  } catch (error) {
    if (!(error instanceof Problem) || !['storage_full', 'store_unavailable'].includes(error.code))
      throw error;
    const sequel = `The series before this one were imported: run it again with --${existing === 'replace' ? 'replace' : 'skip-existing'}.`;
    throw new Problem(error.kind, error.code, advise`${error} ${sequel}`);
  } finally {
    await store.close();
  }
}

/** Restores a backup into the store that the settings name, whether or not a server is running on it. */
export async function importStore(
  file: string,
  { replace, skipExisting, check }: ImportOptions,
): Promise<void> {
  const spool = new Spool(Infinity);
  try {
    const source = await sourceFor(file, spool);
    console.log(
      check
        ? `The backup is whole, and holds ${countSubjects((await checkBackup(source)).subjects)}.`
        : await restore(source, replace ? 'replace' : skipExisting ? 'skip' : 'refuse'),
    );
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).syscall) throw error;
    throw new Problem('not-found', 'cannot_read', `${file} cannot be read (${(error as Error).message}).`);
  } finally {
    await spool.discard();
  }
}
