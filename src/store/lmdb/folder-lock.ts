import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { open } from 'lmdb';
import { Problem } from '../../engine/problem.js';

/**
 * Claims a data folder for one server, since two would each run the other's jobs. The claim is a read
 * transaction on an empty LMDB file: the operating system ends it with the process, so a crash leaves
 * nothing to clean up. Resolves to the function that gives the folder up.
 */
export async function claimFolder(folder: string): Promise<() => Promise<void>> {
  mkdirSync(folder, { recursive: true });
  const file = open({ path: join(folder, 'owner.mdb'), mapSize: 1 << 16 });
  const claim = file.useReadTransaction();
  const release = async (): Promise<void> => {
    claim.done();
    await file.close();
  };
  file.readerCheck();
  const readers = [...file.readerList().matchAll(/^\s*(\d+)\s/gm)].map((match) => Number(match[1]));
  const other = readers.find((pid) => pid !== process.pid);
  if (other === undefined) return release;
  await release();
  throw new Problem(
    'conflict',
    'data_folder_in_use',
    `Another volcast (process ${other}) is serving ${folder}. Stop it, set VOLCAST_DATA_DIR to another folder, ` +
      'or set VOLCAST_REDIS_URL to share data between processes.',
  );
}
