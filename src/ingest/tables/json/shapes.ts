import { Problem } from '../../../engine/problem.js';
import { count, quote } from '../../../engine/wording.js';
import { areEpochMinutes, timeShapeOf } from '../../cells/times.js';
import { isPriceRole, isTimeRole, plainName, roleOf } from '../../columns/names.js';
import type { Cell, TableLabels } from '../table.js';
import type { Json, JsonObject } from './parser.js';

export function isObject(value: Json | undefined): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isScalar(value: Json): boolean {
  return typeof value !== 'object' || value === null;
}

export function cellOf(value: Json | undefined): Cell {
  if (typeof value === 'string') return value.trim();
  if (typeof value === 'number') return value;
  return value === null || value === undefined
    ? null
    : typeof value === 'boolean'
      ? String(value)
      : Array.isArray(value)
        ? '[...]'
        : '{...}';
}

/** A written date or an epoch time. A spreadsheet serial could as well be a price. */
export function isEvidentTime(value: Json): boolean {
  if (typeof value !== 'string' && typeof value !== 'number') return false;
  return !(Math.abs(Number(value)) < 1e7) && timeShapeOf(value) !== undefined;
}

/** Keys within a row that only group its members, and add nothing to their names. */
export const GROUPING = /^(k|hd|header|data|bar|candle|kline|ohlcv?|tick|levels)$/;

export function isRow(value: Json, timeColumn: string | undefined, mayGroup = true): boolean {
  if (Array.isArray(value))
    return value.length > 1 && value.slice(0, 20).some(isEvidentTime) && value.every(isScalar);
  if (!isObject(value)) return false;
  const members = Object.entries(value);
  const hasRole = (test: typeof isTimeRole): boolean =>
    members.some(([key, member]) => test(roleOf(key)) && !Array.isArray(member));
  if (
    hasRole((role) => role === 'time' || role === 'date') ||
    (timeColumn !== undefined && timeColumn in value)
  )
    return true;
  if (
    mayGroup &&
    members.some(
      ([key, member]) => GROUPING.test(key) && isObject(member) && isRow(member, timeColumn, false),
    )
  )
    return true;
  if (hasRole(isPriceRole)) return members.some(([, member]) => isEvidentTime(member));
  const isWrittenTime = (member: Json): boolean => typeof member === 'string' && isEvidentTime(member);
  return (
    members.some(([, member]) => isWrittenTime(member)) &&
    members.some(([, member]) => typeof member === 'number')
  );
}

/** A key that is a time or a row number, as pandas writes its index. */
export function isIndexKey(key: string): boolean {
  return /^\d/.test(key) && (/^(0|[1-9]\d*)$/.test(key) || isEvidentTime(key));
}

/** The names that an envelope gives for its arrays of values. */
export function namesIn(envelope: JsonObject): string[] | undefined {
  const key = Object.keys(envelope).find((name) =>
    /^(columns|columnnames|cols|fields|headers?|names)$/.test(plainName(name)),
  );
  const names = key === undefined ? undefined : envelope[key];
  if (!Array.isArray(names)) return undefined;
  return names.map((name) =>
    Array.isArray(name) ? name.map(cellOf).join(' ') : String(cellOf(isObject(name) ? name.name : name)),
  );
}

/** The symbol and zone that an envelope states, itself or in its metadata. */
export function labelsIn(envelope: JsonObject): TableLabels {
  const labels: TableLabels = {};
  for (const key in envelope) {
    const value = envelope[key];
    if (typeof value === 'string') {
      const name = plainName(key);
      // Finnhub's `s` is a status, and a `code` is as often one.
      if (roleOf(key) === 'symbol' && name !== 'code') labels.symbol ??= value;
      if (/^(exchange)?timezone(name)?$|^tz$/.test(name) && !labels.timezone?.includes('/'))
        labels.timezone = value;
    } else if (isObject(value) && /^meta/i.test(key)) {
      Object.assign(labels, { ...labelsIn(value), ...labels });
    }
  }
  return labels;
}

export interface Columns {
  names: string[];
  values: Json[][];
}

/** Every array of plain values in or below an object, by its own key. */
function gatherArrays(value: Json, key: string, found: Columns): Columns {
  if (Array.isArray(value) && value.length > 0 && value.every(isScalar)) {
    found.names.push(key);
    found.values.push(value);
  } else if (!isScalar(value) && !/^meta/i.test(key)) {
    for (const [name, member] of Object.entries(value as JsonObject)) gatherArrays(member, name, found);
  }
  return found;
}

/** `{"time": [...], "price": [...]}`, where the other arrays may lie deeper than the times. */
export function arrayColumns(object: JsonObject, timeColumn: string | undefined): Columns | undefined {
  const named = Object.keys(object).find((key) => {
    const value = object[key];
    if (!Array.isArray(value) || value.length === 0 || !isScalar(value[0])) return false;
    const isWritten = typeof value[0] === 'string' || key === 'index';
    return isTimeRole(roleOf(key)) || key === timeColumn || (isWritten && isEvidentTime(value[0]));
  });
  const isTimes = (value: Json): boolean =>
    Array.isArray(value) && areEpochMinutes(value.slice(0, 12).map(cellOf));
  const timeKey = named ?? Object.keys(object).find((key) => isTimes(object[key]));
  if (timeKey === undefined) return undefined;
  const { length } = object[timeKey] as Json[];
  const { names, values } = gatherArrays(object, '', { names: [], values: [] });
  const uneven = names.findIndex((name, at) => values[at].length !== length && isPriceRole(roleOf(name)));
  if (uneven >= 0) {
    const detail = `${quote(timeKey)} has ${count(length, 'value')} and ${quote(names[uneven])} has ${values[uneven].length}. Send one price for each time.`;
    throw new Problem('invalid', 'unequal_columns', detail);
  }
  const even = values.filter((column) => column.length === length);
  return even.length < 2
    ? undefined
    : { names: names.filter((_, at) => values[at].length === length), values: even };
}

export function isKeyedColumn(value: Json): value is JsonObject {
  if (!isObject(value)) return false;
  for (const key in value) return isIndexKey(key) && isScalar(value[key]);
  return false;
}

/** `{"price": {"2024-03-15T13:35:00Z": 510.12, ...}}`, which is how pandas writes a frame unless told otherwise. */
export function keyedColumns(object: JsonObject): Columns | undefined {
  const names = Object.keys(object).filter((name) => isKeyedColumn(object[name]));
  if (names.length === 0) return undefined;
  const columns = names.map((name) => object[name] as JsonObject);
  const keys = [...new Set(columns.flatMap(Object.keys))];
  return {
    names: ['index', ...names],
    values: [keys, ...columns.map((column) => keys.map((key) => column[key]))],
  };
}
