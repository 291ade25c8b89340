import type { TimeZone } from '../../engine/market/time-zone.js';
import { Problem } from '../../engine/problem.js';
import { advise, chooseOption, optionName } from '../../engine/remedy.js';
import { quote } from '../../engine/wording.js';
import { probeTime } from '../cells/times.js';
import type { Header } from '../columns/header.js';
import { isTimeRole, roleOf, splitQualifiedName, withoutNumbering } from '../columns/names.js';
import { checkNotStacked } from '../columns/row-kinds.js';
import { type Column, findColumn, holdsNumbers, mostly, sourcesOf } from '../columns/sample.js';
import {
  findSymbolColumn,
  holdsTradingSeries,
  withContractTerms,
  withTradingSeries,
} from '../columns/symbol-column.js';
import { blockStarts } from '../columns/symbol-row.js';
import { findTimeColumns, type TimeColumns, timeSources } from '../columns/time-columns.js';
import type { DailyReadOptions } from '../contract.js';
import { namedZone } from '../prices/layout.js';
import { type Table, textOf } from '../tables/table.js';
import type { DailyColumns } from './fields.js';
import { checkNotMonths } from './spacing.js';
import { findDailyColumns } from './value-columns.js';

/** A column of dates and the values that go by it. A table has several where tables stand side by side. */
export interface Block {
  /** Undefined for rows without dates. */
  dates: TimeColumns | undefined;
  /** The zone that the file names. */
  zone?: TimeZone;
  symbol?: Column;
  groups: DailyColumns[];
}

function findDates(columns: Column[], { firstDate, timeColumn }: DailyReadOptions): TimeColumns | undefined {
  let found: TimeColumns | undefined;
  try {
    found = findTimeColumns(columns, timeColumn);
  } catch (error) {
    if (!(error instanceof Problem) || error.code !== 'no_time_column') throw error;
  }
  if (firstDate === undefined) checkNotMonths(found?.time ?? columns[0]);
  if (found && firstDate !== undefined) {
    const message = advise`${optionName('firstDate')} is for rows without dates, and these have ${quote(found.time.name)}. Leave it out.`;
    throw new Problem('invalid', 'needless_first_date', message);
  }
  if (found || firstDate !== undefined) return found;
  const areAcross = columns.filter(({ name }) => probeTime(name)?.format === 'date').length > 2;
  const message = areAcross
    ? 'The dates run along the header. Transpose the table, so that each day has a row.'
    : advise`The rows have no dates. Add a column named date, or ${chooseOption('firstDate', '2020-01-02')}, to give them the trading days from that one on.`;
  throw new Problem('invalid', 'no_date_column', message);
}

/** The symbol in a name such as "AAPL Date". */
function ownerOfDates({ name }: Column): string | undefined {
  const split = roleOf(name) === undefined ? splitQualifiedName(name) : undefined;
  return split && isTimeRole(roleOf(split.field)) ? split.symbol : undefined;
}

/** One of the tables that stand side by side: its columns, and the one among them that holds its dates. */
interface Part {
  own: Column[];
  time?: Column;
}

/** Under a row of symbols, any column of dates marks a table. Otherwise it must be headed like the first. */
function sideBySide(columns: Column[], { time }: TimeColumns, hasSymbols: boolean): Part[] {
  const format = probeTime(time.filled[0])?.format;
  const holdsDates = (column: Column): boolean =>
    mostly(column, (cell) => {
      const read = probeTime(cell);
      return read !== undefined && read.format === format && (column.named || read.shape === 'date');
    });
  const isHeadedAlike = (column: Column): boolean => {
    const name = withoutNumbering(column.name);
    if (hasSymbols && !holdsNumbers(column)) return true;
    if (isTimeRole(time.role)) return name === time.name || (time.role === 'date' && roleOf(name) === 'date');
    if (ownerOfDates(time) !== undefined) return ownerOfDates(column) !== undefined;
    return !holdsNumbers(column) && column.role === undefined && column.named === time.named;
  };
  const times = columns.filter(
    (column) =>
      isHeadedAlike(column) &&
      (holdsDates(column) || (column.filled.length === 0 && isTimeRole(column.role))),
  );
  const starts = blockStarts(
    times.map(({ index }) => index),
    columns.length,
  );
  const parts = times.map((own, at) => ({ time: own, own: columns.slice(starts[at], starts[at + 1]) }));
  const widths = parts.map(
    ({ own, time: dates }) =>
      own.filter((column) => column !== dates && (column.named || holdsNumbers(column))).length,
  );
  // A second date under another name may be one more field of the same table, as in a bhavcopy.
  const areAlike =
    hasSymbols ||
    new Set(widths).size === 1 ||
    times.every(({ name }) => withoutNumbering(name) === time.name);
  return parts.length > 1 && areAlike && !widths.includes(0) ? parts : [{ own: columns }];
}

/** Futures and options of one root share their dates. A continuous future has a column of expiries too, and does not. */
function symbolOf(columns: Column[], time: Column, wanted: string | undefined): Column | undefined {
  const root = findSymbolColumn(columns, time, wanted);
  if (root === undefined || wanted !== undefined) return root;
  if (holdsTradingSeries(root)) return undefined;
  const listed = withTradingSeries(root, columns);
  const keys = listed.cells.map((cell, row) => `${textOf(cell)} ${textOf(time.cells[row])}`);
  return new Set(keys).size < 0.9 * keys.length ? withContractTerms(listed, columns) : listed;
}

export function findBlocks(
  table: Table,
  header: Header,
  columns: Column[],
  options: DailyReadOptions,
): Block[] {
  const first = findDates(columns, options);
  const parts: Part[] =
    first && options.timeColumn === undefined
      ? sideBySide(columns, first, header.symbols !== undefined)
      : [{ own: columns }];
  const picked = options.priceColumn === undefined ? undefined : findColumn(columns, options.priceColumn);
  const blocks = parts.flatMap(({ own, time }): Block[] => {
    const isPickedElsewhere = picked && !own.includes(picked) && findColumn(own, picked.name) === undefined;
    if (isPickedElsewhere || (picked && /^\d+$/.test(options.priceColumn ?? '') && !own.includes(picked)))
      return [];
    const dates = time ? findTimeColumns(own, time.name) : first;
    const dated = dates ? [...timeSources(dates), ...dates.others] : [];
    const undated = own.filter((column) => !dated.includes(column));
    const symbol = dates && symbolOf(options.symbolColumn ? own : undated, dates.time, options.symbolColumn);
    const free = undated.filter((column) => !symbol || !sourcesOf(symbol).includes(column));
    checkNotStacked(undated.filter((column) => !holdsNumbers(column)));
    const search = { all: columns, free, symbols: header.symbols, isLong: symbol !== undefined, options };
    const groups = findDailyColumns(search);
    if (dates && parts.length > 1 && !symbol) {
      const titles = own.map(({ index }) => textOf(header.above.at(-1)?.cells[index])).filter(Boolean);
      const title = ownerOfDates(dates.time) ?? (titles.length === 1 ? titles[0] : undefined);
      for (const group of groups) group.symbol ??= title;
    }
    return [{ dates, zone: dates && namedZone(table, header, dates, own), symbol, groups }];
  });
  checkDistinct(blocks);
  return blocks;
}

function checkDistinct(blocks: Block[]): void {
  const groups = blocks.flatMap((block) => (block.symbol ? [] : block.groups));
  const symbols = groups.map(({ symbol }) => symbol);
  if (blocks.length === 1 || (new Set(symbols).size === symbols.length && !symbols.includes(undefined)))
    return;
  const last = [...groups[groups.length - 1].fields].find(
    ([field]) => field === 'close' || field === 'return',
  );
  const message = advise`${blocks.length} tables stand side by side, and nothing says whose each is. Put a row of symbols above the names, or pick a column by its number: ${chooseOption('priceColumn', String((last?.[1].index ?? 1) + 1))}.`;
  throw new Problem('invalid', 'many_symbols', message);
}
