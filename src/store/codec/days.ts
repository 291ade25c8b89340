import type { EpochDay } from '../../engine/market/dates.js';
import {
  allocateDays,
  DAY_FIELDS,
  isUnknown,
  type DayField,
  type DayTable,
} from '../../engine/realized/day.js';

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

/** Rows `start` to `end` (exclusive) as a chunk. A caller who knows that only some columns have values names them. */
export function encodeDays(
  days: DayTable,
  start = 0,
  end = days.length,
  known: readonly DayField[] = DAY_FIELDS,
): Uint8Array {
  const fields = known.filter((field) => !isUnknown(days[field].subarray(start, end)));
  const names = fields.join(',');
  const bytes = Buffer.allocUnsafe(4 + names.length + 8 * fields.length * (end - start));
  bytes.writeUInt16LE(end - start, 0);
  bytes.writeUInt16LE(names.length, 2);
  let at = 4 + bytes.write(names, 4, 'latin1');
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (const field of fields) {
    const values = days[field];
    for (let row = start; row < end; row++, at += 8) view.setFloat64(at, values[row], true);
  }
  return bytes;
}

/** All the days of the given chunks, in date order. */
export function decodeDays(chunks: ReadonlyMap<number, Uint8Array>): DayTable {
  const blocks = [...chunks]
    .sort(([a], [b]) => a - b)
    .map(([, bytes]) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength));
  const days = allocateDays(blocks.reduce((total, block) => total + block.readUInt16LE(0), 0));
  for (const field of DAY_FIELDS) days[field].fill(NaN);
  let [at, names] = [0, ''];
  let columns: (Float64Array | undefined)[] = [];
  for (const block of blocks) {
    const [rows, start] = [block.readUInt16LE(0), 4 + block.readUInt16LE(2)];
    const own = block.toString('latin1', 4, start);
    if (own !== names) columns = (names = own).split(',').map((name) => days[name as DayField]);
    copyColumns(
      new DataView(block.buffer, block.byteOffset + start, block.length - start),
      rows,
      columns,
      at,
    );
    at += rows;
  }
  return days;
}

function copyColumns(
  stored: DataView,
  rows: number,
  columns: readonly (Float64Array | undefined)[],
  at: number,
): void {
  for (let column = 0; column < columns.length; column++) {
    const values = columns[column];
    for (let row = 0; values && row < rows; row++)
      values[at + row] = stored.getFloat64(8 * (column * rows + row), true);
  }
}
