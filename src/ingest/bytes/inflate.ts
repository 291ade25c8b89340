import { pipeline, Readable } from 'node:stream';
import { createGunzip, createInflateRaw } from 'node:zlib';
import { Problem } from '../../engine/problem.js';
import { MAX_PACKING_RATIO, MAX_UNPACKED_BYTES, MEBIBYTE, tooLarge } from '../limits.js';
import { type Chunks, STEP_BYTES } from './chunks.js';

/** A small file may pack as well as it likes. */
const BYTES_BEFORE_RATIO_COUNTS = 4 * MEBIBYTE;

export function damaged(kind: string): Problem {
  const detail = `The ${kind} is cut short or damaged. Download or export it again, and send it as binary (curl --data-binary).`;
  return new Problem('invalid', 'damaged_file', detail);
}

export function checkUnpackedSize(bytes: number): void {
  if (bytes <= MAX_UNPACKED_BYTES) return;
  const detail = `The upload is larger than ${MAX_UNPACKED_BYTES / MEBIBYTE} MB unpacked. Send it in parts.`;
  throw tooLarge('file_too_large', detail);
}

/** Unpacks no faster than the reader takes, and stops at the limits. */
export async function* inflate(packed: Chunks, kind: 'gzip' | 'zip'): AsyncGenerator<Buffer> {
  const inflater = (kind === 'gzip' ? createGunzip : createInflateRaw)({ chunkSize: STEP_BYTES });
  // A failure on either side destroys the inflater, and so surfaces in the loop below.
  pipeline(Readable.from(packed, { highWaterMark: 1 }), inflater, () => undefined);
  let size = 0;
  try {
    for await (const chunk of inflater as AsyncIterable<Buffer>) {
      size += chunk.length;
      checkUnpackedSize(size);
      if (size > BYTES_BEFORE_RATIO_COUNTS && size > MAX_PACKING_RATIO * inflater.bytesWritten) {
        const detail = `The ${kind} file unpacks to more than ${MAX_PACKING_RATIO} times its size, which prices never do. If it is sound, send it unpacked.`;
        throw tooLarge('file_too_large', detail);
      }
      yield chunk;
    }
  } catch (error) {
    throw String((error as NodeJS.ErrnoException).code).startsWith('Z_') ? damaged(`${kind} file`) : error;
  }
}
