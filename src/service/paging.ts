import { Type } from 'typebox';
import { Problem } from '../engine/problem.js';
import { quote } from '../engine/wording.js';
import type { Call } from './operation.js';

const DEFAULT_LIMIT = 1000;
const MOST_ROWS = 10_000;
/** Of a table that is wanted whole. It holds the records of the largest backtest. */
const MOST_WHOLE_ROWS = 300_000;

export const paging = {
  limit: Type.Optional(
    Type.Integer({
      minimum: 1,
      maximum: MOST_ROWS,
      default: DEFAULT_LIMIT,
      description: 'The most rows in one page.',
    }),
  ),
  cursor: Type.Optional(Type.String({ maxLength: 1000, description: 'The nextCursor of the page before.' })),
};

export const nextCursor = Type.Optional(Type.String({ description: 'Present while more rows remain.' }));

export interface Paging {
  limit?: number;
  cursor?: string;
}

export function limitOf({ limit }: Paging, { whole }: Call): number {
  return limit ?? (whole ? MOST_WHOLE_ROWS : DEFAULT_LIMIT);
}

/** A cursor holds the key of the last row given, so rows that come or go between pages shift nothing. */
export function writeCursor(key: string): string {
  return Buffer.from(`>${key}`).toString('base64url');
}

export function readCursor({ cursor }: Paging, shape = /^/): string | undefined {
  if (cursor === undefined) return undefined;
  const key = Buffer.from(cursor, 'base64url').toString().slice(1);
  if (writeCursor(key) === cursor && shape.test(key)) return key;
  throw new Problem(
    'invalid',
    'invalid_cursor',
    `${quote(cursor)} is not a cursor of this list. Pass on its nextCursor unchanged.`,
  );
}

/** One page of `rows`, which are what follows the request's cursor. */
export function pageOf<Row>(
  rows: readonly Row[],
  limit: number,
  keyOf: (row: Row) => string,
): { rows: Row[]; nextCursor?: string } {
  return {
    rows: rows.slice(0, limit),
    ...(rows.length > limit && { nextCursor: writeCursor(keyOf(rows[limit - 1])) }),
  };
}
