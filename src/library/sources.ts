import { constants, createReadStream } from 'node:fs';
import { access, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { Problem } from '../engine/problem.js';
import { cut } from '../engine/text.js';
import { count, quote } from '../engine/wording.js';
import { MAX_UNPACKED_BYTES } from '../ingest/limits.js';
import { Spool, uploadTooLarge, type Upload } from '../jobs/upload.js';

/** Prices or daily rows, in any form that the API reads. */
export type Source =
  /** The path of a file. */
  | string
  /** A file's content, whole or as a stream. */
  | Uint8Array
  | AsyncIterable<Uint8Array>
  /** Times in epoch milliseconds. */
  | { times: ArrayLike<number>; prices: ArrayLike<number> }
  /** Rows such as `{time, price}`, bars, or `{date, close}`. */
  | readonly object[];

/** The endings of the files that are read. */
export const DATA_FILE = /(\.(csv|tsv|txt|json|ndjson|jsonl|xlsx|parquet)(\.gz|\.zip)?|\.gz|\.zip)$/i;

/** `data/SPY.csv.gz` is SPY. */
export function symbolOfFile(path: string): string {
  return cut(
    basename(path)
      .replace(DATA_FILE, '')
      .replace(/[,\p{Cc}]/gu, ' '),
    100,
  )
    .trim()
    .replace(/^\.{0,2}$/, 'series');
}

const FILE_FAULTS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EACCES: 'permission is denied',
  EISDIR: 'it is a folder',
};

/** A pipe can be read only once, so it is taken as a stream. */
async function openFile(path: string): Promise<Upload | AsyncIterable<Uint8Array>> {
  const refuse = (cause: string): Problem =>
    new Problem('invalid', 'unreadable_file', `Cannot read ${quote(path)}: ${cause}.`);
  const [found] = await Promise.all([stat(path), access(path, constants.R_OK)]).catch(
    (error: NodeJS.ErrnoException) => {
      throw refuse(FILE_FAULTS[error.code ?? ''] ?? error.message);
    },
  );
  if (found.isDirectory()) throw refuse(FILE_FAULTS.EISDIR);
  if (found.size > MAX_UNPACKED_BYTES) throw uploadTooLarge(MAX_UNPACKED_BYTES);
  return found.isFile() ? { layout: 'file', path } : createReadStream(path);
}

function pairsOf({ times, prices }: { times: ArrayLike<number>; prices: ArrayLike<number> }): Upload {
  if (times.length !== prices.length) {
    throw new Problem(
      'invalid',
      'unequal_columns',
      `There are ${count(times.length, 'time')} and ${count(prices.length, 'price')}. Give one price for each time.`,
    );
  }
  const bytes = Buffer.allocUnsafe(16 * times.length);
  for (let row = 0; row < times.length; row++) {
    bytes.writeDoubleLE(times[row], 16 * row);
    bytes.writeDoubleLE(prices[row], 16 * row + 8);
  }
  return { layout: 'pairs', bytes };
}

async function resolve(source: Source): Promise<Upload | AsyncIterable<Uint8Array>> {
  if (typeof source === 'string') return openFile(source);
  if (ArrayBuffer.isView(source)) return { layout: 'file', bytes: source };
  if (Symbol.asyncIterator in source) return source;
  return 'times' in source ? pairsOf(source) : { layout: 'file', bytes: Buffer.from(JSON.stringify(source)) };
}

/** Lends a source to `use` in a form that can be read more than once. */
export async function withSource<Result>(
  source: Source,
  use: (upload: Upload) => Promise<Result>,
): Promise<Result> {
  const resolved = await resolve(source);
  if ('layout' in resolved) return use(resolved);
  const spool = new Spool(MAX_UNPACKED_BYTES);
  try {
    for await (const bytes of resolved) await spool.write(Buffer.from(bytes));
    return await use(await spool.finish('file'));
  } finally {
    await spool.discard();
  }
}
