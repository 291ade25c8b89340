import { Problem } from '../../engine/problem.js';

export type FileType = 'gzip' | 'zip' | 'parquet' | 'text';

const UNPACK = 'Unpack it, and send the file plain or gzipped.';
const SAVE_AS_CSV = 'Save it as CSV or .xlsx.';

/** Matched against a file's first bytes, in hexadecimal. */
const REFUSED: [RegExp, string, string][] = [
  [/^d0cf11e0/, 'an old Excel workbook (.xls), or one with a password', SAVE_AS_CSV],
  [/^425a683.314159/, 'a bzip2 file', UNPACK],
  [/^fd377a585a/, 'an xz file', UNPACK],
  [/^28b52ffd/, 'a Zstandard file', UNPACK],
  [/^04224d18/, 'an LZ4 file', UNPACK],
  [/^377abcaf/, 'a 7-Zip archive', UNPACK],
  [/^526172211a/, 'a RAR archive', UNPACK],
  [/^.{514}7573746172(00|20)/, 'a tar archive', UNPACK],
  [/^4152524f5731/, 'an Arrow (Feather) file', 'Write it as Parquet or CSV.'],
  [/^89484446/, 'an HDF5 file', 'Write it as Parquet or CSV.'],
  [/^800[45]95/, 'a Python pickle', 'Write it with to_parquet or to_csv.'],
  [/^53514c69746520666f726d6174/, 'an SQLite database', 'Export the table as CSV.'],
  [/^255044462d/, 'a PDF document', 'Export the prices as CSV.'],
];

export function unsupportedFile(kind: string, remedy = SAVE_AS_CSV): Problem {
  return new Problem(
    'unsupported',
    'unsupported_file',
    `The upload is ${kind}, which is not read. ${remedy}`,
  );
}

/** By content. Known types that are not read are refused by name. */
export function fileTypeOf(head: Buffer): FileType {
  const hex = head.toString('hex', 0, 264);
  if (hex.startsWith('1f8b')) return 'gzip';
  if (/^504b(0304|0506)/.test(hex)) return 'zip';
  if (hex.startsWith('5041523115')) return 'parquet';
  const refused = REFUSED.find(([signature]) => signature.test(hex));
  if (refused) throw unsupportedFile(refused[1], refused[2]);
  return 'text';
}

/** Refuses decoded text that is not a table of any kind. */
export function checkIsText(start: string): void {
  // eslint-disable-next-line no-control-regex
  const controls = start.match(/[\x00-\x08\x0e-\x19\x1b-\x1e]/g)?.length ?? 0;
  if (controls > start.length / 50) {
    const detail =
      'The upload is not text, nor a known type of file. Send CSV, JSON, NDJSON, .xlsx or Parquet, plain or gzipped.';
    throw new Problem('invalid', 'unreadable_file', detail);
  }
  if (/^\s*<(\?xml|!doctype|html|table)/i.test(start)) {
    throw unsupportedFile(
      'an HTML or XML page',
      'If a download gave it, the download failed; otherwise save it as CSV.',
    );
  }
  if (/^--\S+\r?\ncontent-/i.test(start)) {
    throw unsupportedFile('a multipart form', 'Send the file itself as the body (curl --data-binary @FILE).');
  }
}
