import { createReadStream, createWriteStream, type WriteStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { finished } from 'node:stream/promises';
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

/** Collects a body: a small one in memory, a large one in a temporary file. Call `discard` when done with it. */
export class Spool {
  private held: Uint8Array[] = [];
  private size = 0;
  private folder?: string;
  private file?: WriteStream;

  constructor(private readonly mostBytes: number) {}

  async write(bytes: Uint8Array): Promise<void> {
    this.size += bytes.length;
    if (this.size > this.mostBytes) throw uploadTooLarge(this.mostBytes);
    this.held.push(bytes);
    if (this.size > MOST_BYTES_IN_MEMORY && this.held.length >= 16) await this.flush();
  }

  async finish(layout: Upload['layout']): Promise<Upload> {
    if (this.size <= MOST_BYTES_IN_MEMORY) return { layout, bytes: Buffer.concat(this.held) };
    const file = await this.flush();
    await finished(file.end());
    return { layout, path: String(file.path) };
  }

  async discard(): Promise<void> {
    this.file?.destroy();
    if (this.folder) await rm(this.folder, { recursive: true, force: true });
  }

  private async flush(): Promise<WriteStream> {
    try {
      this.folder ??= await mkdtemp(join(tmpdir(), 'volcast-upload-'));
      const file = (this.file ??= createWriteStream(join(this.folder, 'body')).on('error', () => undefined));
      const bytes = Buffer.concat(this.held);
      this.held = [];
      await new Promise<void>((resolve, reject) =>
        file.write(bytes, (error) => (error ? reject(error) : resolve())),
      );
      return file;
    } catch (error) {
      throw (error as NodeJS.ErrnoException).code === 'ENOSPC'
        ? storageFull('the folder for temporary files is full')
        : error;
    }
  }
}

export function uploadTooLarge(mostBytes: number): Problem {
  const detail = `The body is larger than ${mostBytes / 2 ** 20} MB. Send it in several batches.`;
  return new Problem('too-large', 'body_too_large', detail);
}
