import { gunzipSync } from 'node:zlib';
import { Problem } from '../engine/problem.js';
import { emptyBatch } from './bad-rows.js';
import type { ByteSource, PriceBatch, ReadOptions, SeriesContext } from './contract.js';
import { MAX_UNPACKED_BYTES } from './limits.js';
import { ColumnCollector } from './read-columns.js';

type Row = Record<string, unknown>;

/** The rows of plain JSON, NDJSON or CSV with a header. */
export async function plainRows(source: ByteSource): Promise<Row[]> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of source()) chunks.push(chunk);
  try {
    let bytes = Buffer.concat(chunks);
    if (bytes[0] === 0x1f) bytes = gunzipSync(bytes, { maxOutputLength: MAX_UNPACKED_BYTES });
    const text = bytes.toString().trim();
    const lines = text.split(/\r?\n/);
    if (/^\{.*\}\r?\n/.test(text)) return lines.map((line) => JSON.parse(line) as Row);
    if (/^[[{]/.test(text)) {
      const value = JSON.parse(text) as Row;
      return [value.prices ?? value.days ?? value].flat() as Row[];
    }
    const names = lines[0].split(',');
    return lines
      .slice(1)
      .map((line) => Object.fromEntries(line.split(',').map((cell, at) => [names[at], cell])));
  } catch {
    throw new Problem('invalid', 'unreadable_file', 'Send JSON, NDJSON or CSV, plain or gzip.');
  }
}

function batchOf(rows: Row[], options: ReadOptions, series: SeriesContext): PriceBatch {
  const collector = new ColumnCollector(options, series);
  collector.add(
    rows.map(({ time }) => Number(time) || Date.parse(String(time))),
    rows.map(({ price }) => Number(price)),
  );
  return collector.finish();
}

/** Reads an upload that holds one series. */
export async function readPrices(
  source: ByteSource,
  options: ReadOptions,
  series: SeriesContext,
): Promise<PriceBatch> {
  return batchOf(await plainRows(source), options, series);
}

/** Reads an upload of many symbols into a batch for each. */
export async function readPriceBook(
  source: ByteSource,
  options: ReadOptions,
  contextOf: (symbol: string) => Promise<SeriesContext>,
): Promise<PriceBatch[]> {
  const rows = await plainRows(source);
  if (rows.length === 0) throw emptyBatch();
  const batches: PriceBatch[] = [];
  for (const symbol of new Set(rows.map((row) => String(row.symbol)))) {
    const own = rows.filter((row) => row.symbol === symbol);
    batches.push({ symbol, ...batchOf(own, options, await contextOf(symbol)) });
  }
  return batches;
}
