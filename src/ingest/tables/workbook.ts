import { DAY_MS } from '../../engine/market/dates.js';
import { holdWhole } from '../bytes/chunks.js';
import { unsupportedFile } from '../bytes/file-type.js';
import { damaged } from '../bytes/inflate.js';
import { unzip, type ZipEntry } from '../bytes/zip.js';
import { timeShapeOf } from '../cells/times.js';
import {
  MAX_COLUMNS,
  MAX_HELD_VALUES,
  MEBIBYTE,
  tooLarge,
  tooManyColumns,
  tooManyValues,
} from '../limits.js';
import { detectDialect } from './dialect.js';
import { splitLine } from './split-line.js';
import { blockOf, type Cell, type HeaderTest, isEmpty, type Row, type RowBlock, textOf } from './table.js';

const MAX_WORKBOOK_BYTES = 256 * MEBIBYTE;
/** A cell with only a time of day falls on the first day of the workbook's era, in 1899 or 1904. */
const ERA_ENDS = Date.UTC(1904, 0, 3);
const DAYS_BETWEEN_ERAS = 1462;

export function isWorkbook(entries: ZipEntry[]): boolean {
  const has = (wanted: string): boolean => entries.some(({ name }) => name === wanted);
  if (has('xl/workbook.bin')) throw unsupportedFile('a binary Excel workbook (.xlsb)');
  if (has('content.xml') && has('mimetype')) throw unsupportedFile('an OpenDocument file (.ods)');
  return has('xl/workbook.xml');
}

/** The library builds each sheet whole, out to its farthest cell, so the sizes are checked first. */
async function checkSize(entries: ZipEntry[]): Promise<void> {
  if (entries.reduce((total, { size }) => total + size, 0) > MAX_WORKBOOK_BYTES) {
    throw tooLarge(
      'file_too_large',
      `The workbook unpacks to more than ${MAX_WORKBOOK_BYTES / MEBIBYTE} MB. Save it as CSV.`,
    );
  }
  let cells = 0;
  for (const entry of entries) {
    let [rows, columns, text] = [0, 1, ''];
    for await (const chunk of unzip(entry)) {
      text = text.slice(-40) + chunk.toString('latin1');
      for (const [, letters, digits] of text.matchAll(/\s(?:r=["']|ref=["']\w+:)([A-Z]*)(\d+)["']/g)) {
        rows = Math.max(rows, Number(digits));
        columns = Math.max(
          columns,
          [...letters].reduce((column, letter) => 26 * column + parseInt(letter, 36) - 9, 0),
        );
      }
    }
    if (/worksheets\//.test(entry.name)) cells += rows * columns;
    if (cells > MAX_HELD_VALUES) throw tooManyValues('The workbook spans');
  }
}

async function partOf(entries: ZipEntry[], name: string): Promise<string> {
  const entry = entries.find((each) => each.name === name);
  return entry ? (await holdWhole(unzip(entry), 'workbook')).toString() : '';
}

/** What the library gets wrong: it fails on a sheet that is a chart, and knows the 1904 era only when written as "1". */
async function describeWorkbook(entries: ZipEntry[]): Promise<{ worksheets: number[]; eraShift: number }> {
  const tags = async (part: string, name: string): Promise<string[]> =>
    (await partOf(entries, part)).match(new RegExp(`<(\\w{1,20}:)?${name}\\s[^<]*`, 'g')) ?? [];
  const idOf = (tag: string): string | undefined => /[\s:]id\s*=\s*["']([^"']*)/i.exec(tag)?.[1];
  const relations = await tags('xl/_rels/workbook.xml.rels', 'Relationship');
  const ids = new Set(relations.filter((tag) => /\/worksheet["']/.test(tag)).map(idOf));
  const [properties = ''] = await tags('xl/workbook.xml', 'workbookPr');
  return {
    worksheets: (await tags('xl/workbook.xml', 'sheet')).flatMap((tag, at) =>
      ids.has(idOf(tag)) ? [at + 1] : [],
    ),
    eraShift: /date1904\s*=\s*["'](true|on)/i.test(properties) ? DAYS_BETWEEN_ERAS * DAY_MS : 0,
  };
}

function cellOf(value: unknown, eraShift: number): Cell {
  if (typeof value === 'number' || value === null) return value;
  if (typeof value === 'string' || typeof value === 'boolean') return String(value).trim();
  // Serial numbers are inexact and the library rounds down, so 09:30 can arrive as 09:29:59.999.
  const time = Number(value);
  const second = Math.round(time / 1000) * 1000;
  const exact = Math.abs(second - time) <= 1 ? second : time;
  if (exact < ERA_ENDS) return new Date(((exact % DAY_MS) + DAY_MS) % DAY_MS).toISOString().slice(11, 23);
  return new Date(exact + eraShift);
}

/** A CSV file that was opened with the wrong delimiter lies in the first column. */
function splitSingleColumn(rows: Row[]): Row[] {
  if (rows.some(({ cells }) => cells.length > 1)) return rows;
  const lines = rows.map(({ cells }) => textOf(cells[0]));
  const { delimiter } = detectDialect(lines.slice(0, 300).join('\n'), true);
  return rows.map(({ cells, number }, at) => ({ cells: splitLine(lines[at], delimiter) ?? cells, number }));
}

/** Every sheet that has dated rows. Where there are several, each is a symbol of its sheet's name. */
export async function* readWorkbook(
  zip: Buffer,
  entries: ZipEntry[],
  isHeader?: HeaderTest,
): AsyncGenerator<RowBlock> {
  await checkSize(entries);
  const { default: readSheets } = await import('read-excel-file/node');
  const { worksheets, eraShift } = await describeWorkbook(entries);
  // The library's types leave out `sheets`, by which its own `readSheet` picks one.
  const workbook = await readSheets(zip, { sheets: worksheets } as object).catch(() => []);
  if (workbook.length === 0) throw damaged('workbook');
  const sheets = workbook.map(({ sheet, data }) => {
    if (data === undefined) throw damaged('workbook');
    if (data[0]?.length > MAX_COLUMNS) throw tooManyColumns();
    const rows = data.map((values, at) => ({
      cells: values.map((value) => cellOf(value, eraShift)),
      number: at + 1,
    }));
    return { sheet, rows: splitSingleColumn(rows.filter(({ cells }) => !cells.every(isEmpty))) };
  });
  const wanted = sheets.filter(({ rows }) =>
    isHeader
      ? rows.slice(0, 100).some(({ cells }) => isHeader(cells))
      : rows.slice(0, 100).filter(({ cells }) => cells.some(timeShapeOf)).length * 2 >=
        Math.min(Math.max(rows.length, 3), 100),
  );
  const fullest = sheets.toSorted((a, b) => b.rows.length - a.rows.length).slice(0, 1);
  for (const { sheet, rows } of wanted.length > 0 ? wanted : fullest) {
    const symbol = wanted.length > 1 ? sheet : undefined;
    yield blockOf({ format: 'xlsx', unit: 'Row', freeform: true, symbol }, rows);
  }
}
