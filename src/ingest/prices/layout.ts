import { DAY_MS, MINUTE_MS } from '../../engine/market/dates.js';
import type { TimeZone } from '../../engine/market/time-zone.js';
import { Problem } from '../../engine/problem.js';
import { quote } from '../../engine/wording.js';
import { probeTime } from '../cells/times.js';
import { readZone, zoneNamedIn } from '../cells/zones.js';
import { type BarLabel, dailyBars } from '../collect/bars.js';
import type { Header } from '../columns/header.js';
import { findPriceColumns, type PriceColumns } from '../columns/price-columns.js';
import { type Column, findColumn, sampleColumns } from '../columns/sample.js';
import { findSymbolColumn } from '../columns/symbol-column.js';
import { findTimeColumns, type TimeColumns } from '../columns/time-columns.js';
import type { ReadOptions } from '../contract.js';
import { type Row, type Table, textOf } from '../tables/table.js';

/** Where a table keeps its times, symbols and prices, and what it says of them. */
export interface Layout {
  columns: Column[];
  times: TimeColumns;
  symbol?: Column;
  prices: PriceColumns[];
  /** The zone that the file names. */
  zone?: TimeZone;
  barLabel?: BarLabel;
  barMinutes?: number;
}

/** In the time's own name, the envelope, a column of zones, or a title that speaks of times. */
export function namedZone(
  table: Table,
  header: Header,
  { time, clock }: TimeColumns,
  columns: Column[],
): TimeZone | undefined {
  const zoneColumn = columns.find(
    ({ name, filled }) => /^(tz|time.?zone)$/i.test(name) && new Set(filled).size === 1,
  );
  const stated = table.timezone ?? (zoneColumn && textOf(zoneColumn.filled[0]));
  const mentions = header.above.flatMap((row) => {
    if (row === header.nameRow) return [];
    const text = row.cells.map(textOf).join(' ');
    // "Exported 2024-03-15 09:00 CET" gives the zone of the export, not of the rows.
    if (/time ?zone|zeitzone|fuseau|\btz\b|times? (are |is )?in\b/i.test(text)) return [text];
    return row.number > (header.nameRow?.number ?? Infinity) ? [textOf(row.cells[time.index])] : [];
  });
  const texts = [time.name, clock?.column.name ?? '', ...mentions].filter(
    (text) => !/^(time|timestamp|date|)$/.test(text),
  );
  return (
    texts.map((text) => zoneNamedIn(text.slice(0, 300))).find(Boolean) ??
    (stated === undefined ? undefined : readZone(stated)?.zone)
  );
}

function timesOf({ cells }: Column, rows: number[]): number[] {
  return rows.map((row) => probeTime(cells.at(row))?.time ?? NaN);
}

/** From a second column of times that lies a steady step after the first, give or take the bar's last second. */
function statedBarMinutes({ time, clock, others }: TimeColumns): number | undefined {
  const end = others.find(({ role, named }) => role === 'endTime' || !named);
  if (end === undefined || clock || probeTime(end.filled[0])?.shape !== probeTime(time.filled[0])?.shape)
    return undefined;
  const rows = [0, time.cells.length >> 1];
  const [starts, ends] = [timesOf(time, rows), timesOf(end, rows)];
  const minutes = Math.ceil((ends[0] - starts[0]) / MINUTE_MS);
  const isSteady = ends.every(
    (last, at) =>
      minutes * MINUTE_MS - (last - starts[at]) <= 1000 && last - starts[at] <= minutes * MINUTE_MS,
  );
  return minutes > 0 && isSteady ? minutes : undefined;
}

function refuseDates({ name, filled }: Column, symbol: Column | undefined): Problem {
  const distinct = new Set(filled.map((cell, row) => `${textOf(cell)} ${textOf(symbol?.cells[row])}`));
  if (distinct.size * 2 > filled.length) return dailyBars();
  const detail = `${quote(name)} has dates without a time of day, such as ${quote(textOf(filled[0]))}, and they repeat. Export the times too, or name both columns, as in timeColumn=date,time.`;
  return new Problem('invalid', 'no_time_of_day', detail);
}

export function findLayout(table: Table, header: Header, rows: Row[], options: ReadOptions): Layout {
  const columns = sampleColumns(header, rows);
  const times = findTimeColumns(columns, options.timeColumn);
  const { time, clock, others } = times;
  const wanted = options.priceColumn;
  const untimed = columns.filter((column) => column !== time && column !== clock?.column);
  const chosenPrice = wanted === undefined ? undefined : findColumn(columns, wanted);
  const symbol = findSymbolColumn(
    options.symbolColumn === undefined ? untimed.filter((column) => column !== chosenPrice) : columns,
    time,
    options.symbolColumn,
  );
  // A lone row at midnight is still intraday.
  if (times.datesOnly && !(rows.length === 1 && /\d:\d\d/.test(textOf(time.filled[0]))))
    throw refuseDates(time, symbol);

  const [first, last] = rows.length < 10 ? [0, 0] : timesOf(time, [0, 9]);
  const clocks =
    clock && first === last
      ? [0, 9].map((row) => textOf(clock.column.cells[row]).padStart(12, '0'))
      : ['', ''];
  const newestFirst = last < first || clocks[1] < clocks[0];
  const free = untimed.filter((column) => column !== symbol && !others.includes(column));
  const prices = findPriceColumns({ all: columns, free, symbols: header.symbols, wanted, newestFirst });
  const barMinutes = prices[0].kind === 'bars' ? statedBarMinutes(times) : undefined;
  if (barMinutes !== undefined && barMinutes * MINUTE_MS >= DAY_MS) throw dailyBars();
  const barLabel =
    time.role === 'endTime' ? 'end' : time.role === 'startTime' || barMinutes ? 'start' : undefined;
  return {
    columns,
    times,
    symbol,
    prices,
    zone: namedZone(table, header, times, columns),
    barLabel,
    barMinutes,
  };
}
