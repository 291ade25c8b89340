import { DAY_MS, MINUTE_MS } from '../../engine/market/dates.js';
import type { TimeZone } from '../../engine/market/time-zone.js';
import { Problem } from '../../engine/problem.js';
import { advise, chooseOption, optionName } from '../../engine/remedy.js';
import { quote } from '../../engine/wording.js';
import { readZone, zoneNamedIn } from '../cells/zones.js';
import { type BarLabel, dailyBars } from '../collect/bars.js';
import type { Header } from '../columns/header.js';
import { checkNotSeconds, findIntradayTimes } from '../columns/intraday-times.js';
import { findPriceColumns, type PriceColumns } from '../columns/price-columns.js';
import { checkNotStacked, findRowKinds, type RowKinds, sidesWarning } from '../columns/row-kinds.js';
import { type Column, findColumn, listNames, sampleColumns, sourcesOf } from '../columns/sample.js';
import { findSymbolColumn, withContractTerms } from '../columns/symbol-column.js';
import { type TimeColumns, timeSources } from '../columns/time-columns.js';
import type { ReadOptions } from '../contract.js';
import { type Row, type Table, textOf } from '../tables/table.js';
import { areLastSeconds, statedBarMinutes, timesOf, truerBarLabel } from './bar-times.js';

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
  /** Each bar is stamped with its last second. */
  lastSeconds: boolean;
  rowKinds?: RowKinds;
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

function refuseDates({ name, filled }: Column, symbol: Column | undefined): Problem {
  const distinct = new Set(filled.map((cell, row) => `${textOf(cell)} ${textOf(symbol?.cells[row])}`));
  if (distinct.size * 2 > filled.length) return dailyBars();
  const message = advise`${quote(name)} has dates without a time of day, such as ${quote(textOf(filled[0]))}, and they repeat. Export the times too, or name both columns: ${chooseOption('timeColumn', 'date,time')}.`;
  return new Problem('invalid', 'no_time_of_day', message);
}

/** Where tables stand side by side, a price goes with the nearest times to its left. */
function timesFor(columns: Column[], price: Column | undefined, wanted: string | undefined): TimeColumns {
  const times = findIntradayTimes(columns, wanted);
  const { name, index } = times.time;
  const own = columns.slice(0, price?.index ?? 0).findLast((column) => column.name === name);
  return wanted === undefined && own && own.index > index
    ? findIntradayTimes(columns.slice(own.index), undefined)
    : times;
}

/** Rows that name their symbol have one price each, so other columns are no further symbols. */
function refuseSeveralPrices(prices: PriceColumns[]): Problem {
  const message = advise`Several columns could hold the price: ${listNames(prices.map(({ close }) => close[0].name))}. Name one with ${optionName('priceColumn')}.`;
  return new Problem('invalid', 'no_price_column', message);
}

/** Intraday tables side by side each have times of their own, so they are read one at a time. Gives that one's column. */
function pickBlock(prices: PriceColumns[], wanted: string | undefined): string {
  const picked = prices.find(({ symbol }) => symbol === wanted);
  if (picked) return String(picked.close[0].index + 1);
  const message = advise`The tables of ${listNames(prices.map(({ symbol }) => symbol ?? ''))} stand side by side, each with its own times. Send the file to each one's series, and pick its table with ${optionName('fileSymbol')}.`;
  throw new Problem('invalid', 'many_symbols', message);
}

export function findLayout(table: Table, header: Header, head: Row[], options: ReadOptions): Layout {
  const whole = sampleColumns(header, head);
  const rowKinds = findRowKinds(whole);
  const trades = head.filter(({ cells }) => rowKinds?.isTrade(cells));
  const rows = trades.length > 0 && options.priceColumn === undefined ? trades : head;
  const columns = rows === head ? whole : sampleColumns(header, rows);
  const wanted = options.priceColumn;
  const chosenPrice = wanted === undefined ? undefined : findColumn(columns, wanted);
  const times = timesFor(columns, chosenPrice, options.timeColumn);
  const { time, clock, others } = times;
  if (clock === undefined) checkNotSeconds(time);
  const timed = timeSources(times);
  const untimed = columns.filter((column) => !timed.includes(column));
  const root = findSymbolColumn(
    options.symbolColumn === undefined ? untimed.filter((column) => column !== chosenPrice) : columns,
    time,
    options.symbolColumn,
  );
  const symbol = root && options.symbolColumn === undefined ? withContractTerms(root, untimed) : root;
  // A lone row at midnight is still intraday.
  if (times.datesOnly && !(rows.length === 1 && /\d:\d\d/.test(textOf(time.filled[0]))))
    throw refuseDates(time, symbol);

  const [first, last] = rows.length < 10 ? [0, 0] : timesOf(time, [0, 9]);
  const clocks =
    clock && first === last
      ? [0, 9].map((row) => textOf(clock.column.cells[row]).padStart(12, '0'))
      : ['', ''];
  const newestFirst = last < first || clocks[1] < clocks[0];
  const taken = [...others, ...(symbol ? [symbol] : [])].flatMap(sourcesOf);
  const free = untimed.filter((column) => !taken.includes(column));
  const prices = findPriceColumns({ all: columns, free, symbols: header.symbols, wanted, newestFirst });
  if (symbol && prices.length > 1) throw refuseSeveralPrices(prices);
  if (prices.length > 1 && others.some(({ name }) => name === time.name)) {
    const priceColumn = pickBlock(prices, options.symbol);
    return findLayout(table, header, head, { ...options, priceColumn });
  }
  const [{ kind }] = prices;
  if (kind === 'trades') {
    checkNotStacked(untimed);
    prices[0].warning ??= sidesWarning(free);
  }
  const label = kind === 'bars' && options.timeColumn === undefined ? truerBarLabel(times) : undefined;
  if (label) return findLayout(table, header, head, { ...options, timeColumn: label.name });
  const lastSeconds = kind === 'bars' && time.role !== 'startTime' && areLastSeconds(times);
  const barMinutes = kind === 'bars' ? statedBarMinutes(times) : undefined;
  if (barMinutes !== undefined && barMinutes * MINUTE_MS >= DAY_MS) throw dailyBars();
  const barLabel =
    time.role === 'endTime' || lastSeconds
      ? 'end'
      : time.role === 'startTime' || barMinutes
        ? 'start'
        : undefined;
  return {
    columns,
    times,
    symbol,
    prices,
    zone: namedZone(table, header, times, columns),
    barLabel,
    barMinutes,
    lastSeconds,
    rowKinds: kind === 'quotes' || (kind === 'trades' && rowKinds?.isEventLog) ? rowKinds : undefined,
  };
}
