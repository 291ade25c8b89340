import { crc32 } from 'node:zlib';
import { Problem } from '../../engine/problem.js';
import { count, quote } from '../../engine/wording.js';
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

const [STORED, DEFLATED] = [0, 8];
const MOST_ENTRIES = 65_535;

function unsupportedZip(reason: string): Problem {
  return new Problem(
    'unsupported',
    'unsupported_file',
    `The zip archive ${reason}. Unpack it, and send one file at a time.`,
  );
}

/** yauzl reads the directory, Zip64 too. It checks no CRC and bounds no ratio, so `unzip` unpacks the entries. */
export async function listZip(zip: Buffer): Promise<ZipEntry[]> {
  const { fromBufferPromise } = await import('yauzl');
  const entries: ZipEntry[] = [];
  try {
    // Names are only shown and matched, so one that is no safe path does no harm.
    const archive = await fromBufferPromise(withoutTrailer(zip), { decodeStrings: false, autoClose: false });
    if (archive.entryCount > MOST_ENTRIES)
      throw unsupportedZip(`holds more than ${count(MOST_ENTRIES, 'file')}`);
    for await (const entry of archive.eachEntry()) {
      const { fileDataStart } = await archive.readLocalFileHeaderPromise(entry, { minimal: true });
      entries.push({
        name: entry.fileNameRaw.toString(),
        size: entry.uncompressedSize,
        checksum: entry.crc32,
        method: entry.compressionMethod,
        encrypted: entry.isEncrypted(),
        packed: zip.subarray(fileDataStart, fileDataStart + entry.compressedSize),
      });
    }
  } catch (error) {
    throw error instanceof Problem ? error : damaged('zip file');
  }
  return entries;
}

/** A download may add a line break after the archive's last record, which yauzl would refuse. */
function withoutTrailer(zip: Buffer): Buffer {
  const end = zip.lastIndexOf('PK\x05\x06', undefined, 'latin1');
  return end < 0 ? zip : zip.subarray(0, end + 22 + zip.readUInt16LE(end + 20));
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
