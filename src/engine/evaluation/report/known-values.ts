// Inside the engine NaN marks a value that is unknown; a report shows null.
import { mean } from '../../numerics/statistics.js';

export function finiteOrNull(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}

/** Null if no value is known, or one is infinite. */
export function meanOfKnown(values: number[] | Float64Array): number | null {
  return finiteOrNull(mean(values.filter((value) => !Number.isNaN(value))));
}

/** The columns, cut down to the rows on which all of them are known. */
export function commonRows(columns: readonly Float64Array[]): Float64Array[] {
  const known = (_: number, row: number): boolean => columns.every((column) => !Number.isNaN(column[row]));
  const kept = Array.from(columns[0], known);
  return columns.map((column) => column.filter((_, row) => kept[row]));
}
