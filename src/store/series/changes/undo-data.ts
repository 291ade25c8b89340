// What a change overwrote, as entries of a log: a head, then the former prices and rows in pieces.
import type { MinuteTable } from '../../../engine/market/minute-table.js';
import type { DayTable } from '../../../engine/realized/day.js';
import type { SuspectUpload } from '../../../engine/realized/quality/review.js';
import { decodeDays, encodeDays } from '../../codec/days.js';
import { decodePrices } from '../../codec/prices.js';
import { logOf, type LogWrite } from '../../log.js';
import type { Store } from '../../store.js';
import type { SeriesRecord } from '../record.js';
import { changeKey, UNDO_LOG } from './change-log.js';
import type { Span } from './footprint.js';

export type ReadingMemory = Pick<SeriesRecord, 'barMinutes' | 'lastFiles'>;

interface Head {
  /** An undo empties these spans of time and of dates, and then puts the former prices and rows in. */
  priceSpans: Span[];
  rowSpans: Span[];
  /** The former value of each option that changed; null for one that was not set. */
  options: Record<string, unknown>;
  /** What the series remembered of its files, if that changed. */
  memory?: { before: ReadingMemory; after: ReadingMemory };
  /** The suspicions that the change lifted, and the ids of those that it raised. */
  suspects: { lifted: SuspectUpload[]; raised: number[] };
}

export interface UndoData extends Head {
  /** Packed as stored, by chunk. */
  prices: Map<number, Uint8Array>;
  rows: DayTable;
}

type Piece = { prices: [chunk: number, base64: string][] } | { rows: string };

/** Either makes a piece of about 2 MB at most. */
const CHUNKS_PER_PIECE = 40;
const ROWS_PER_PIECE = 5000;

const base64 = (bytes: Uint8Array): string => Buffer.from(bytes).toString('base64');

export function undoWrites(id: number, { prices, rows, ...head }: UndoData): LogWrite[] {
  const pieces: (Head | Piece)[] = [head];
  const chunks = [...prices];
  for (let at = 0; at < chunks.length; at += CHUNKS_PER_PIECE)
    pieces.push({
      prices: chunks.slice(at, at + CHUNKS_PER_PIECE).map(([chunk, bytes]) => [chunk, base64(bytes)]),
    });
  for (let at = 0; at < rows.length; at += ROWS_PER_PIECE)
    pieces.push({ rows: base64(encodeDays(rows, at, Math.min(rows.length, at + ROWS_PER_PIECE))) });
  return pieces.map((piece, number) => ({
    log: UNDO_LOG,
    key: `${changeKey(id)}.${String(number).padStart(5, '0')}`,
    text: JSON.stringify(piece),
  }));
}

/** Undefined when the data was not kept. A change's entries are written, read and trimmed all at once. */
export async function readUndoData(
  store: Store,
  record: SeriesRecord,
  id: number,
): Promise<UndoData | undefined> {
  const range = { from: changeKey(id), before: changeKey(id + 1) };
  const [head, ...pieces] = await store.readLog(logOf(record, UNDO_LOG), range);
  if (!head) return undefined;
  const [prices, rows] = [new Map<number, Uint8Array>(), new Map<number, Uint8Array>()];
  for (const piece of pieces.map(({ text }) => JSON.parse(text) as Piece)) {
    if ('rows' in piece) rows.set(rows.size, Buffer.from(piece.rows, 'base64'));
    else for (const [chunk, text] of piece.prices) prices.set(chunk, Buffer.from(text, 'base64'));
  }
  return { ...(JSON.parse(head.text) as Head), prices, rows: decodeDays(rows) };
}

export function formerMinutes({ prices }: UndoData, chunk: number): MinuteTable | undefined {
  const bytes = prices.get(chunk);
  return bytes && decodePrices(chunk, bytes);
}
