import type { FileMetaData, SchemaElement } from 'hyparquet';
import { Problem } from '../../engine/problem.js';
import { count } from '../../engine/wording.js';
import { checkUnpackedSize, damaged } from '../bytes/inflate.js';
import { placeNamedIn } from '../cells/zones.js';
import {
  MAX_COLUMNS,
  MAX_PARQUET_GROUP_VALUES,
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

interface PandasColumn {
  field_name?: string;
  pandas_type?: string;
}

/** What the writer noted beside the schema: the columns that pandas held without a zone, and the zone of the others. */
function writerNotes({ key_value_metadata: notes = [] }: FileMetaData): {
  naive: unknown[];
  timezone?: string;
} {
  const note = (name: string): string => notes.find(({ key }) => key === name)?.value ?? '';
  let naive: unknown[] = [];
  try {
    const { columns } = JSON.parse(note('pandas')) as { columns: PandasColumn[] };
    naive = columns.filter((column) => column.pandas_type === 'datetime').map((column) => column.field_name);
  } catch {
    // Only pandas writes this note.
  }
  // Polars and R leave the zone in Arrow's schema alone, where it stands as plain text.
  const arrow = Buffer.from(note('ARROW:schema'), 'base64').toString('latin1');
  return { naive, timezone: /"timezone": ?"([^"]{1,40})"/.exec(note('pandas'))?.[1] ?? placeNamedIn(arrow) };
}

/** A timestamp that is not marked as UTC is a local clock reading. INT96 has no mark, and Spark, Hive and Impala mean UTC. */
function isLocalTime({ name, type, logical_type: logical }: SchemaElement, naive: unknown[]): boolean {
  return type === 'INT96' ? naive.includes(name) : logical?.type === 'TIMESTAMP' && !logical.isAdjustedToUTC;
}

/** A row group is decoded in slices of this many values. */
const SLICE_VALUES = 2_000_000;

const UNITS_PER_MILLISECOND = { MILLIS: 1, MICROS: 1e3, NANOS: 1e6 };

function cellReader(element: SchemaElement, naive: unknown[]): (value: unknown) => Cell {
  const { logical_type: logical } = element;
  if (isLocalTime(element, naive) || logical?.type === 'DATE' || element.converted_type === 'DATE') {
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

function* slicesOf(
  { row_groups: groups }: FileMetaData,
  columns: number,
): Generator<[start: number, end: number]> {
  const step = Math.ceil(SLICE_VALUES / Math.max(columns, 1));
  let start = 0;
  for (const group of groups) {
    const end = start + Number(group.num_rows);
    // One page may hold a whole column of its group, and is decoded whole.
    if ((end - start) * columns > MAX_PARQUET_GROUP_VALUES)
      throw tooManyValues('A row group of the Parquet file has', MAX_PARQUET_GROUP_VALUES);
    for (let at = start; at < end; at += step) yield [at, Math.min(at + step, end)];
    start = end;
  }
}

/** A slice of rows at a time. Nested columns are left out. */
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
    const { naive, timezone } = writerNotes(metadata);
    const readers = elements.map((element) => cellReader(element, naive));
    const table: Table = { format: 'parquet', names, unit: 'Row', freeform: false, timezone };
    for (const [rowStart, rowEnd] of slicesOf(metadata, names.length)) {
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
    }
  } catch (error) {
    throw error instanceof Problem ? error : damaged('Parquet file');
  }
}
