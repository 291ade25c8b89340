import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { open, type RootDatabase } from 'lmdb';
import { Problem } from '../../engine/problem.js';

function readersOf(file: RootDatabase): number[] {
  file.readerCheck();
  return [...file.readerList().matchAll(/^\s*(\d+)\s/gm)].map((match) => Number(match[1]));
}

/**
 * Claims a data folder for one server, since two would each run the other's jobs. The claim is a read
 * transaction on an empty LMDB file: the operating system ends it with the process, so a crash leaves
 * nothing to clean up. Resolves to the function that gives the folder up.
 */
export async function claimFolder(folder: string): Promise<() => Promise<void>> {
  mkdirSync(folder, { recursive: true });
  const file = open({ path: join(folder, 'owner.mdb'), mapSize: 1 << 16 });
  // The list is read before the claim too, because a server in another container may have this one's process number.
  let other = readersOf(file).at(0);
  if (other === undefined) {
    try {
      const claim = file.useReadTransaction();
      other = readersOf(file).find((pid) => pid !== process.pid);
      if (other === undefined) return () => (claim.done(), file.close());
      claim.done();
    } catch (error) {
      // LMDB admits one reader of each process number, so of two that start at once under one number, one fails.
      other = readersOf(file).at(0);
      if (other === undefined) throw error;
    }
  }
  await file.close();
  const where = other === process.pid ? ' in another container' : '';
  throw new Problem(
    'conflict',
    'data_folder_in_use',
    `Another volcast (process ${other}${where}) is serving ${folder}. Stop it, set VOLCAST_DATA_DIR to another folder, ` +
      'or set VOLCAST_REDIS_URL to share data between processes.',
  );
}
