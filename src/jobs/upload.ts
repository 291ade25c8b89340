import { randomUUID } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { open, rm, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Problem } from '../engine/problem.js';
import type { ByteSource } from '../ingest/contract.js';
import { storageFull } from '../store/store.js';

/** A request's body in a form that can be handed to a thread and read more than once. */
export type Upload = ({ bytes: Uint8Array } | { path: string }) & {
  /** `pairs` are little-endian float64: a time in epoch milliseconds, then its price. */
  layout: 'file' | 'pairs';
};

const MOST_BYTES_IN_MEMORY = 8 * 2 ** 20;
const READ_BYTES = 2 ** 20;

export function sourceOf(upload: Upload): ByteSource {
  return 'path' in upload
    ? () => createReadStream(upload.path, { highWaterMark: READ_BYTES })
    : () => [upload.bytes];
}

interface ScratchFile {
  handle: FileHandle;
  path: string;
  named: boolean;
}

/** Linux can read a file that has no name any more, and frees it with the process, so a kill leaves nothing behind. */
async function openScratchFile(): Promise<ScratchFile> {
  const name = join(tmpdir(), `volcast-upload-${randomUUID()}`);
  const handle = await open(name, 'ax', 0o600);
  const nameless = `/proc/self/fd/${handle.fd}`;
  if (!existsSync(nameless)) return { handle, path: name, named: true };
  await rm(name);
  return { handle, path: nameless, named: false };
}

/** Collects a body: a small one in memory, a large one in a temporary file. Call `discard` when done with it. */
export class Spool {
  private held: Uint8Array[] = [];
  private size = 0;
  private file?: ScratchFile;

  constructor(private readonly mostBytes: number) {}

  async write(bytes: Uint8Array): Promise<void> {
    this.size += bytes.length;
    if (this.size > this.mostBytes) throw uploadTooLarge(this.mostBytes);
    this.held.push(bytes);
    if (this.size > MOST_BYTES_IN_MEMORY && this.held.length >= 16) await this.flush();
  }

  async finish(layout: Upload['layout']): Promise<Upload> {
    if (this.size <= MOST_BYTES_IN_MEMORY) return { layout, bytes: Buffer.concat(this.held) };
    return { layout, path: (await this.flush()).path };
  }

  async discard(): Promise<void> {
    await this.file?.handle.close();
    if (this.file?.named) await rm(this.file.path, { force: true });
  }

  private async flush(): Promise<ScratchFile> {
    try {
      this.file ??= await openScratchFile();
      await this.file.handle.appendFile(Buffer.concat(this.held.splice(0)));
      return this.file;
    } catch (error) {
      throw ['ENOSPC', 'EDQUOT', 'EFBIG'].includes((error as NodeJS.ErrnoException).code ?? '')
        ? storageFull('the folder for temporary files is full')
        : error;
    }
  }
}

export function uploadTooLarge(mostBytes: number): Problem {
  const detail = `The body is larger than ${mostBytes / 2 ** 20} MB. Send it in several batches.`;
  return new Problem('too-large', 'body_too_large', detail);
}
