import { crc32 } from 'node:zlib';
import { Problem } from '../../engine/problem.js';
import { quote } from '../../engine/wording.js';
import { checkUnpackedSize, damaged, inflate } from './inflate.js';

export interface ZipEntry {
  name: string;
  /** Unpacked, as declared. `unzip` holds the entry to it. */
  size: number;
  checksum: number;
  method: number;
  encrypted: boolean;
  packed: Buffer;
}

const END_OF_DIRECTORY = Buffer.from('PK\x05\x06', 'latin1');
const DIRECTORY_ENTRY = 0x02014b50;
const [STORED, DEFLATED] = [0, 8];

function unsupportedZip(reason: string): Problem {
  return new Problem(
    'unsupported',
    'unsupported_file',
    `The zip archive ${reason}. Unpack it, and send one file at a time.`,
  );
}

/** The central directory, laid out as in PKWARE's APPNOTE, 4.3.7, 4.3.12 and 4.3.16. */
export function listZip(zip: Buffer): ZipEntry[] {
  const entries: ZipEntry[] = [];
  try {
    const end = zip.lastIndexOf(END_OF_DIRECTORY);
    if (end < 0) throw damaged('zip file');
    let at = zip.readUInt32LE(end + 16);
    for (let left = zip.readUInt16LE(end + 10); left > 0; left--) {
      if (at === 0xffffffff || zip.readUInt32LE(at + 24) === 0xffffffff)
        throw unsupportedZip('is in the Zip64 format');
      if (zip.readUInt32LE(at) !== DIRECTORY_ENTRY) throw damaged('zip file');
      const nameEnd = at + 46 + zip.readUInt16LE(at + 28);
      const header = zip.readUInt32LE(at + 42);
      const start = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
      entries.push({
        name: zip.toString('utf8', at + 46, nameEnd),
        size: zip.readUInt32LE(at + 24),
        checksum: zip.readUInt32LE(at + 16),
        method: zip.readUInt16LE(at + 10),
        encrypted: (zip.readUInt16LE(at + 8) & 1) === 1,
        packed: zip.subarray(start, start + zip.readUInt32LE(at + 20)),
      });
      at = nameEnd + zip.readUInt16LE(at + 30) + zip.readUInt16LE(at + 32);
    }
  } catch (error) {
    throw error instanceof Problem ? error : damaged('zip file');
  }
  return entries;
}

export async function* unzip(entry: ZipEntry): AsyncGenerator<Buffer> {
  if (entry.encrypted) throw unsupportedZip('has a password');
  if (entry.method !== STORED && entry.method !== DEFLATED)
    throw unsupportedZip('is not packed with deflate');
  checkUnpackedSize(entry.size);
  let [size, checksum] = [0, 0];
  for await (const chunk of entry.method === STORED ? [entry.packed] : inflate([entry.packed], 'zip')) {
    size += chunk.length;
    if (size > entry.size) throw damaged('zip file');
    if (chunk.length > 0) checksum = crc32(chunk, checksum);
    yield chunk;
  }
  if (size !== entry.size || checksum !== entry.checksum) throw damaged('zip file');
}

/** The one file of prices, without the notes beside it. Several could be different instruments. */
export function dataEntry(entries: ZipEntry[]): ZipEntry {
  const files = entries.filter(({ name }) => !/\/$|(^|\/)(__MACOSX|\.|readme|licen[cs]e)/i.test(name));
  const tables = files.filter(({ name }) => /\.(csv|tsv|n?d?jsonl?|xlsx|parquet|gz)$/i.test(name));
  const candidates = tables.length > 0 ? tables : files;
  if (candidates.length === 1) return candidates[0];
  if (candidates.length === 0) throw unsupportedZip('holds no file');
  throw unsupportedZip(
    `holds several files, such as ${quote(candidates[0].name)} and ${quote(candidates[1].name)}`,
  );
}
