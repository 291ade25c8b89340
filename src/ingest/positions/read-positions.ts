// A position file as a broker or a spreadsheet gives it: titles, a header, positions, cash, totals and notes.
import { Problem, type Warning } from '../../engine/problem.js';
import { advise, optionName } from '../../engine/remedy.js';
import { count, quote } from '../../engine/wording.js';
import type { ByteSource, ReadOptions } from '../contract.js';
import { withHindsight } from '../hindsight.js';
import { tooLarge } from '../limits.js';
import { scanTables } from '../tables/scan.js';
import { type Cell, isEmpty, isMissing, type Row, type Table, textOf } from '../tables/table.js';
import { findDecimalMark, readAmount } from './amounts.js';
import {
  checkUnscaled,
  type ColumnHints,
  findColumns,
  isFullHeader,
  isHeader,
  type Role,
} from './columns.js';
import { LONG, readRow, type ReadRow, type RowContext, RowFault, SHORT } from './position-row.js';

export interface PositionHints extends ColumnHints, Pick<ReadOptions, 'decimal' | 'encoding'> {}

export interface PositionFile {
  /** `label` says where the row stands, as "Line 7" does. */
  rows: (ReadRow & { label: string })[];
  faults: { label: string; fault: string }[];
  /** Which column was taken for what. */
  detected: { columns: Record<string, string>; ignoredColumns: string[]; decimal: string };
  warnings: Warning[];
}

/** Room for 5,000 positions among subtotals and headings. */
const MOST_ROWS = 20_000;
const MOST_COLUMNS = 200;
const TOTAL =
  /^((grand|account|portfolio|net|gross|sub)[ -]?)?totals?\b|^(sum|summe|gesamt(summe)?|somme)\b|\btotal:?$/i;
const TICKER = /^[^\s:]{1,30}$/;

async function readTable(source: ByteSource, hints: PositionHints): Promise<{ table?: Table; rows: Row[] }> {
  const options = {
    encoding: hints.encoding,
    isHeader: (cells: readonly Cell[]) => isFullHeader(cells, hints),
  };
  return withHindsight(async (hindsight) => {
    const found: { table?: Table; rows: Row[] } = { rows: [] };
    await scanTables(source, options, hindsight, (table) => {
      if (found.table) {
        const detail =
          'The file holds more than one table of positions, as on several sheets. Put them in one table, or send one of them.';
        throw new Problem('invalid', 'several_tables', detail);
      }
      found.table = table;
      if (table.names) found.rows.push({ cells: table.names, number: 0 });
      return {
        read(block) {
          for (let row; (row = block.next());) {
            if (
              found.rows.push(row) > MOST_ROWS ||
              row.cells.findLastIndex((cell) => !isEmpty(cell)) >= MOST_COLUMNS
            )
              throw tooLarge(
                'too_many_positions',
                `A position file may have ${count(MOST_ROWS, 'row')} of ${MOST_COLUMNS} columns. Send the positions alone.`,
              );
            row.cells = row.cells.slice(0, MOST_COLUMNS);
          }
        },
        end: () => undefined,
      };
    });
    return found;
  });
}

/** A column of nothing but "Long" and "Short" is the side, whatever its name. */
function sideColumn(
  body: readonly Row[],
  { places, names }: Pick<RowContext, 'places' | 'names'>,
): number | undefined {
  const sides = names.map((_, place) =>
    body.map(({ cells }) => textOf(cells[place]).trim()).filter((text) => text !== ''),
  );
  const found = sides.findIndex(
    (texts, place) =>
      place !== places.symbol &&
      texts.some((text) => /^short$/i.test(text)) &&
      texts.every((text) => LONG.test(text) || SHORT.test(text)),
  );
  return found < 0 ? places.side : found;
}

/** What a row is, if it is no position: a total, a heading, a note or the header again. */
function otherKind({ cells }: Row, context: RowContext): 'total' | 'text' | undefined {
  const { places, names, series } = context;
  const symbol = textOf(cells[places.symbol ?? 0]).trim();
  if (series.has(symbol)) return undefined;
  if (symbol === '' ? cells.some((cell) => TOTAL.test(textOf(cell).trim())) : TOTAL.test(symbol))
    return 'total';
  const sizes = [places.value, places.quantity].flatMap((place) => (place === undefined ? [] : cells[place]));
  if (symbol === names[places.symbol ?? 0].trim() && symbol !== '') return 'text';
  const isTicker = TICKER.test(symbol) && symbol === symbol.toUpperCase() && /[\p{L}\p{N}]/u.test(symbol);
  const unsized = sizes.every(
    (cell) =>
      isMissing(cell) ||
      (/\s/.test(symbol) && Number.isNaN(readAmount(cell, context.mark).amount) && !/\d/.test(textOf(cell))),
  );
  return unsized && !isTicker ? 'text' : undefined;
}

/** A row without a label whose value is the sum of those above it, which may each have been rounded to a whole. */
function isBareTotal({ cells }: Row, above: readonly Row[], { places, mark }: RowContext): boolean {
  const place = places.value ?? places.quantity ?? 0;
  const total = above.reduce((sum, row) => sum + (readAmount(row.cells[place], mark).amount || 0), 0);
  const slack = Math.min(above.length, Math.abs(total) / 1000) + 0.005;
  return (
    above.length > 1 &&
    isEmpty(cells[places.symbol ?? 0]) &&
    Math.abs(readAmount(cells[place], mark).amount - total) <= slack
  );
}

/** An unquoted 1,000,000 in a file of commas falls into three cells. */
function checkWidth({ cells }: Row, { names, places }: RowContext): void {
  const spilled = [places.value, places.quantity].some(
    (place) =>
      place !== undefined &&
      /^\D?\d{1,3}$/.test(textOf(cells[place])) &&
      /^0\d\d(\.\d+)?\)?$/.test(textOf(cells[place + 1])),
  );
  if (spilled || cells.findLastIndex((cell) => !isEmpty(cell)) > names.findLastIndex((name) => name !== ''))
    throw new RowFault('its cells do not match the header: put a number that holds the delimiter in quotes');
}

/** `findSeries` tells which of some symbols are stored series, which is how a ticker is told from "Total" or "EUR". */
export async function readPositions(
  source: ByteSource,
  hints: PositionHints,
  baseCurrency: string,
  findSeries: (symbols: string[]) => Promise<ReadonlySet<string>>,
): Promise<PositionFile> {
  const { table, rows } = await readTable(source, hints);
  const full = rows.findIndex(({ cells }) => isFullHeader(cells, hints));
  const headerAt = full >= 0 ? full : rows.findIndex(({ cells }) => isHeader(cells, hints));
  if (!table || headerAt < 0) {
    const message = advise`The file has no header that names a symbol column. Begin it with a line such as "symbol,value" or "symbol,quantity", or give ${optionName('symbolColumn')}.`;
    throw new Problem('invalid', 'missing_column', message);
  }
  for (const { cells } of rows.slice(0, headerAt))
    for (const cell of cells) if (/\bin\b|\p{Sc}/u.test(textOf(cell))) checkUnscaled(textOf(cell));
  const columns = findColumns(rows[headerAt].cells, hints);
  const body = rows.slice(headerAt + 1);
  const { places, names } = columns;
  places.side = sideColumn(body, columns);
  const cellsOf = (...roles: Role[]): Cell[] =>
    body.flatMap(({ cells }) => roles.flatMap((role) => cells[places[role] ?? -1] ?? []));
  const mark =
    hints.decimal ??
    findDecimalMark(
      cellsOf('value', 'quantity', 'multiplier'),
      body.slice(0, 200).flatMap(({ cells }) => cells),
      table.delimiter,
    );
  const series = await findSeries([...new Set(cellsOf('symbol').map((cell) => textOf(cell).trim()))]);
  const context: RowContext = { ...columns, mark, baseCurrency, series };

  const used = Object.entries(places).filter(([role, place]) => place !== undefined && role !== 'size');
  const detected = {
    columns: Object.fromEntries(used.map(([role, place]) => [role, names[place]])),
    ignoredColumns: names.filter((name, at) => name !== '' && !used.some(([, place]) => place === at)),
    decimal: mark,
  };
  const file: PositionFile = { rows: [], faults: [], detected, warnings: [] };
  const [taken, passed]: [Row[], string[]] = [[], []];
  for (const row of body) {
    const label = `${table.unit} ${row.number}`;
    if (otherKind(row, context) ?? (row === body.at(-1) && isBareTotal(row, taken, context))) {
      passed.push(`${row.number} (${quote(textOf(row.cells.find((cell) => !isEmpty(cell))))})`);
      continue;
    }
    taken.push(row);
    try {
      checkWidth(row, context);
      file.rows.push({ label, ...readRow(row.cells, context) });
    } catch (error) {
      if (!(error instanceof RowFault)) throw error;
      file.faults.push({ label, fault: error.message });
    }
  }
  if (passed.length > 0) {
    const detail = `${count(passed.length, table.unit.toLowerCase())} held a total, a heading or a note, and no position: ${passed.slice(0, 50).join(', ')}.`;
    file.warnings.push({ code: 'rows_skipped', detail });
  }
  return file;
}
