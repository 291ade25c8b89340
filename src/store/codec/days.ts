import type { EpochDay } from '../../engine/market/dates.js';
import { DAY_FIELDS, dayTable, type DayTable } from '../../engine/realized/day.js';

/*
 * 64 calendar days of measures: u16 rows, u16 length of the names, the names of the columns separated by
 * commas, then each column as little-endian float64. A column that is absent reads as unknown (NaN).
 */
export const DAYS_PER_CHUNK = 64;

export function dayChunkOf(date: EpochDay): number {
  return Math.floor(date / DAYS_PER_CHUNK);
}

export function bytesOf(values: Float64Array): Uint8Array {
  return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}

export function encodeDays(days: DayTable): Uint8Array {
  const fields = DAY_FIELDS.filter((field) => !days[field].every(Number.isNaN));
  const names = Buffer.from(fields.join(','));
  const head = Buffer.alloc(4);
  head.writeUInt16LE(days.length, 0);
  head.writeUInt16LE(names.length, 2);
  return Buffer.concat([head, names, ...fields.map((field) => bytesOf(days[field]))]);
}

/** All the days of the given chunks, in date order. */
export function decodeDays(chunks: ReadonlyMap<number, Uint8Array>): DayTable {
  const blocks = [...chunks]
    .sort(([a], [b]) => a - b)
    .map(([, stored]) => {
      const bytes = Buffer.from(stored.buffer, stored.byteOffset, stored.byteLength);
      const start = 4 + bytes.readUInt16LE(2);
      return {
        stored,
        start,
        rows: bytes.readUInt16LE(0),
        fields: bytes.toString('latin1', 4, start).split(','),
      };
    });
  const length = blocks.reduce((total, block) => total + block.rows, 0);
  return dayTable(length, (field) => {
    const values = new Float64Array(length).fill(NaN);
    const target = bytesOf(values);
    let at = 0;
    for (const { stored, start, rows, fields } of blocks) {
      const [column, size] = [fields.indexOf(field), 8 * rows];
      if (column >= 0) target.set(stored.subarray(start + column * size, start + (column + 1) * size), at);
      at += size;
    }
    return values;
  });
}
