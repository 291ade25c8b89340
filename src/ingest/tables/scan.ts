import { TextDecoder } from 'node:util';
import { Problem } from '../../engine/problem.js';
import { type Chunks, holdWhole, peek, type Peeked } from '../bytes/chunks.js';
import { detectEncoding, toUtf8 } from '../bytes/encoding.js';
import { checkIsText, fileTypeOf, unsupportedFile } from '../bytes/file-type.js';
import { checkUnpackedSize, inflate } from '../bytes/inflate.js';
import { dataEntry, listZip, unzip } from '../bytes/zip.js';
import type { ByteSource, ReadOptions } from '../contract.js';
import type { Hindsight } from '../hindsight.js';
import { readDelimited } from './delimited.js';
import { detectDialect } from './dialect.js';
import { readJson } from './json/read-json.js';
import { readParquet } from './parquet.js';
import { blockOf, type HeaderTest, type Row, type RowBlock, type Table } from './table.js';
import { isWorkbook, readWorkbook } from './workbook.js';

export interface ScanOptions extends ReadOptions {
  /** Tells the wanted table by its header, where its rows hold no times to tell it by. */
  isHeader?: HeaderTest;
}

/** Takes the rows of one table. */
export interface TableReader {
  /** Must take every row that the block has. */
  read(rows: RowBlock): Promise<void> | void;
  end(): void;
}

/** The rows from which a table's header, columns and spellings are worked out. */
const HEAD_ROWS = 300;
/** A gzip file may be sent with gzip on top, or lie in a zip archive. */
const MOST_PACKINGS = 2;
/** A title in brackets is not JSON. */
const JSON_START = /^\s*(\{|\[\s*([[{\]"\d-]|null|$))/;

async function* withinSize(chunks: Peeked['chunks']): AsyncGenerator<Buffer> {
  let size = 0;
  for await (const chunk of chunks) {
    checkUnpackedSize((size += chunk.length));
    yield chunk;
  }
}

function readText(file: Peeked, options: ScanOptions, hindsight: Hindsight): AsyncIterable<RowBlock> {
  const encoding = detectEncoding(file.head, file.whole, options.encoding);
  const isUtf8 = encoding === 'utf-8';
  const decoded = isUtf8 ? file.head.toString() : new TextDecoder(encoding).decode(file.head);
  const head = decoded.replace(/^\ufeff/, '');
  checkIsText(head.slice(0, 4096));
  const bytes = file.whole ? file.chunks : withinSize(file.chunks);
  const chunks = isUtf8 ? bytes : toUtf8(bytes, encoding);
  if (JSON_START.test(head)) return readJson(chunks, encoding, options, hindsight);
  if (/^\s*(```|\/\/|\/\*|#).*\s+[[{]\s*["[{]/.test(head.slice(0, 4096))) {
    const detail = 'Line 1 is a comment or a code fence, which JSON does not allow. Send the JSON alone.';
    throw new Problem('invalid', 'invalid_json', detail);
  }
  if (/^\s*"[[{](?:[ [{]|\\n)*\\"/.test(head.slice(0, 200))) {
    const detail =
      'The JSON was encoded twice, and is now one string. Send that text itself as the body, as with data= and not json= in Python.';
    throw new Problem('invalid', 'invalid_json', detail);
  }
  return readDelimited(chunks, detectDialect(head, file.whole, options.isHeader), encoding);
}

/** Undoes any packing. What it opens is added to `opened`, for the caller to close. */
async function openBlocks(
  source: Chunks,
  options: ScanOptions,
  hindsight: Hindsight,
  opened: Peeked[],
): Promise<AsyncIterable<RowBlock>> {
  const file = await peek(source);
  opened.push(file);
  const type = fileTypeOf(file.head);
  if (type === 'text') return readText(file, options, hindsight);
  if (type === 'parquet') return readParquet(await holdWhole(file.chunks, 'Parquet file'));
  if (opened.length > MOST_PACKINGS) throw unsupportedFile('packed three times over', 'Unpack it first.');
  if (type === 'gzip') return openBlocks(inflate(file.chunks, 'gzip'), options, hindsight, opened);
  const zip = await holdWhole(file.chunks, 'zip archive or workbook');
  const entries = await listZip(zip);
  if (isWorkbook(entries)) return readWorkbook(zip, entries, options.isHeader);
  return openBlocks(unzip(dataEntry(entries)), options, hindsight, opened);
}

/** Streams an upload's tables. `begin` is shown the first rows of each, and its reader then gets all of them. */
export async function scanTables(
  source: ByteSource,
  options: ScanOptions,
  hindsight: Hindsight,
  begin: (table: Table, head: Row[]) => TableReader | undefined,
): Promise<void> {
  let table: Table | undefined;
  let head: Row[] | undefined;
  let reader: TableReader | undefined;
  const readHead = async (): Promise<void> => {
    if (table === undefined || head === undefined || head.length === 0) return;
    const rows = head;
    head = undefined;
    reader = begin(table, rows);
    await reader?.read(blockOf(table, rows));
  };

  const opened: Peeked[] = [];
  try {
    for await (const block of await openBlocks(source(), options, hindsight, opened)) {
      if (block.table !== table) {
        await readHead();
        reader?.end();
        [table, head, reader] = [block.table, [], undefined];
      }
      for (let row; head && head.length < HEAD_ROWS && (row = block.next());) head.push(row);
      if (head?.length === HEAD_ROWS) await readHead();
      if (reader) await reader.read(block);
      else if (head === undefined) while (block.next());
    }
    await readHead();
    reader?.end();
  } finally {
    for (const file of opened.reverse()) await file.close();
  }
}
