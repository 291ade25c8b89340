import type { SchemaElement } from 'hyparquet';
import { Problem } from '../../engine/problem.js';
import { count } from '../../engine/wording.js';
import { checkUnpackedSize, damaged } from '../bytes/inflate.js';
import {
  MAX_COLUMNS,
  MAX_HELD_VALUES,
  MAX_PARQUET_ROWS,
  tooLarge,
  tooManyColumns,
  tooManyValues,
} from '../limits.js';
import type { Cell, RowBlock, Table } from './table.js';

/** Epoch milliseconds, with their fraction. */
const parsers = {
  timestampFromMilliseconds: (milliseconds: bigint): number => Number(milliseconds),
  timestampFromMicroseconds: (microseconds: bigint): number => Number(microseconds) / 1000,
  timestampFromNanoseconds: (nanoseconds: bigint): number => Number(nanoseconds / 1000n) / 1000,
};

/** A timestamp that is not marked as UTC, such as a naive one from pandas, is a local clock reading. */
function isLocalTime({ type, logical_type: logical }: SchemaElement): boolean {
  return type === 'INT96' || (logical?.type === 'TIMESTAMP' && !logical.isAdjustedToUTC);
}

const UNITS_PER_MILLISECOND = { MILLIS: 1, MICROS: 1e3, NANOS: 1e6 };

function cellReader(element: SchemaElement): (value: unknown) => Cell {
  const { logical_type: logical } = element;
  if (isLocalTime(element) || logical?.type === 'DATE' || element.converted_type === 'DATE') {
    return (value) => new Date(Number(value));
  }
  if (logical?.type === 'TIME') {
    return (value) =>
      new Date(Number(value) / UNITS_PER_MILLISECOND[logical.unit]).toJSON()?.slice(11, 23) ?? null;
  }
  return (value) => {
    if (typeof value === 'bigint') return Number(value);
    return typeof value === 'number' || typeof value === 'string' ? value : null;
  };
}

/** One row group at a time. Nested columns are left out. */
export async function* readParquet(bytes: Buffer): AsyncGenerator<RowBlock> {
  const { parquetMetadata, parquetRead, parquetSchema } = await import('hyparquet');
  const { compressors } = await import('hyparquet-compressors');
  const file = new Uint8Array(bytes).buffer;
  try {
    const metadata = parquetMetadata(file);
    const elements = parquetSchema(metadata).children.flatMap(({ element, children }) =>
      children.length === 0 ? [element] : [],
    );
    const groups = metadata.row_groups;
    if (elements.length > MAX_COLUMNS) throw tooManyColumns();
    checkUnpackedSize(groups.reduce((total, group) => total + Number(group.total_byte_size), 0));
    if (groups.reduce((total, group) => total + Number(group.num_rows), 0) > MAX_PARQUET_ROWS) {
      throw tooLarge(
        'file_too_large',
        `The Parquet file has more than ${count(MAX_PARQUET_ROWS, 'row')}. Send it in parts.`,
      );
    }
    const names = elements.map(({ name }) => name);
    const readers = elements.map(cellReader);
    const table: Table = { format: 'parquet', names, unit: 'Row', freeform: false };
    let rowStart = 0;
    for (const group of groups) {
      const rowEnd = rowStart + Number(group.num_rows);
      if ((rowEnd - rowStart) * names.length > MAX_HELD_VALUES)
        throw tooManyValues('A row group of the Parquet file has');
      let rows: unknown[][] = [];
      const onComplete = (read: unknown[][]): void => void (rows = read);
      await parquetRead({
        file,
        metadata,
        columns: names,
        rowStart,
        rowEnd,
        compressors,
        parsers,
        onComplete,
      });
      if (rows.length !== rowEnd - rowStart) throw damaged('Parquet file');
      const first = rowStart;
      let at = 0;
      const cellOf = (value: unknown, column: number): Cell =>
        value === null || value === undefined ? null : readers[column](value);
      yield {
        table,
        next: () => (at < rows.length ? { cells: rows[at++].map(cellOf), number: first + at } : undefined),
      };
      rowStart = rowEnd;
    }
  } catch (error) {
    throw error instanceof Problem ? error : damaged('Parquet file');
  }
}
