import type { Table } from '../service/operation.js';

const ROWS_PER_PIECE = 200;

function cellOf(value: unknown): string {
  if (typeof value === 'number') return Number.isFinite(value) ? String(value) : '';
  if (value === null || value === undefined) return '';
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  // A spreadsheet would run text that starts like a formula. A leading apostrophe keeps it text.
  const inert = /^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** A table as CSV (RFC 4180, with line feeds), in pieces so that a long one can be streamed. Unknown values are empty. */
export function* csvPieces({ columns, rows }: Table): Generator<string> {
  yield `${columns.map(cellOf).join(',')}\n`;
  let lines: string[] = [];
  for (const row of rows) {
    if (lines.push(`${columns.map((column) => cellOf(row[column])).join(',')}\n`) < ROWS_PER_PIECE) continue;
    yield lines.join('');
    lines = [];
  }
  if (lines.length > 0) yield lines.join('');
}
