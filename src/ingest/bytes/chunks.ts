import { MAX_HELD_BYTES, MEBIBYTE, tooLarge } from '../limits.js';

export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** Enough of a file's start to tell its type, encoding and dialect. */
const HEAD_BYTES = 64 * 1024;
/** The most that is parsed in one step, whatever the size of the chunks that arrive. */
export const STEP_BYTES = 256 * 1024;

/** A stream whose start has been looked at. `chunks` still begins with the first byte. */
export interface Peeked {
  head: Buffer;
  /** The head is all there is. */
  whole: boolean;
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>;
  /** Releases the source, read to its end or not. */
  close: () => Promise<unknown>;
}

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

function* steps(bytes: Buffer): Generator<Buffer> {
  for (let at = 0; at < bytes.length; at += STEP_BYTES) yield bytes.subarray(at, at + STEP_BYTES);
}

export async function peek(source: Chunks): Promise<Peeked> {
  const iterator =
    Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  const taken: Uint8Array[] = [];
  let size = 0;
  while (size <= HEAD_BYTES) {
    const next = await iterator.next();
    if (next.done) break;
    taken.push(next.value);
    size += next.value.length;
  }
  const start = taken.length === 1 ? asBuffer(taken[0]) : Buffer.concat(taken);
  async function* everything(): AsyncGenerator<Buffer> {
    yield* steps(start);
    for (let next = await iterator.next(); !next.done; next = await iterator.next()) {
      yield* steps(asBuffer(next.value));
    }
  }
  const whole = size <= HEAD_BYTES;
  const close = async (): Promise<unknown> => iterator.return?.();
  return { head: start.subarray(0, HEAD_BYTES), whole, chunks: whole ? [start] : everything(), close };
}

/** All the bytes of a file that cannot be streamed. */
export async function holdWhole(chunks: Chunks, kind: string): Promise<Buffer> {
  const held: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    held.push(chunk);
    size += chunk.length;
    if (size > MAX_HELD_BYTES) {
      const detail = `The ${kind} is larger than ${MAX_HELD_BYTES / MEBIBYTE} MB. Send it in parts, or as gzipped CSV, which is streamed.`;
      throw tooLarge('file_too_large', detail);
    }
  }
  return Buffer.concat(held);
}
