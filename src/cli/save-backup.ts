import { randomInt } from 'node:crypto';
import { rmSync } from 'node:fs';
import { open, readdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { constants } from 'node:os';
import { basename, dirname, join } from 'node:path';
import type { Readable } from 'node:stream';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** The name of the backup, the number of the process that writes it, and a random tag. */
const PARTIAL = /^(.+)\.(\d+)\.(?:volcast-\d+\.)?partial$/;
/** A running export writes all the time. */
const ABANDONED_MS = 3_600_000;

function isRunning(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/**
 * Removes what killed exports have left in the folder. A process number says nothing about another container or
 * machine, so the file of an export to another name goes only when it has lain untouched for long.
 */
async function removeLeftovers(file: string): Promise<void> {
  const folder = dirname(file);
  for (const name of await readdir(folder)) {
    const [, target, pid] = PARTIAL.exec(name) ?? [];
    const path = join(folder, name);
    const isLeftOver =
      (target === basename(file) && !isRunning(Number(pid))) ||
      (/\.volcast-\d+\.partial$/.test(name) && Date.now() - (await stat(path)).mtimeMs > ABANDONED_MS);
    if (isLeftOver) await rm(path, { force: true });
  }
}

/** The file gets its name only once it is whole and on the disk, so a failure never costs an earlier backup. */
export async function saveBackup(backup: Readable, file: string): Promise<void> {
  await removeLeftovers(file).catch(() => undefined);
  const partial = `${file}.${process.pid}.volcast-${randomInt(1e9)}.partial`;
  const abandon = (signal: NodeJS.Signals): void => {
    rmSync(partial, { force: true });
    process.exit(128 + constants.signals[signal]);
  };
  for (const signal of SIGNALS) process.on(signal, abandon);
  try {
    const handle = await open(partial, 'wx', 0o600);
    await writeFile(handle, backup)
      .then(() => handle.sync())
      .finally(() => handle.close());
    await rename(partial, file);
  } finally {
    await rm(partial, { force: true });
    for (const signal of SIGNALS) process.off(signal, abandon);
  }
}
