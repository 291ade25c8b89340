import { advise, optionName, readAs } from '../../engine/remedy.js';
import { count, quote } from '../../engine/wording.js';
import type { BadRows, Fault } from '../bad-rows.js';
import type { DateReader } from '../cells/dates.js';
import { cellIn, type Column, sourcesOf } from '../columns/sample.js';
import { timeSources } from '../columns/time-columns.js';
import type { DailyReadOptions } from '../contract.js';
import { MAX_DAILY_BOOK_ROWS, MAX_DAILY_ROWS, tooLarge } from '../limits.js';
import { type Cell, isMissing, textOf } from '../tables/table.js';
import type { DailyCells } from './daily-cells.js';
import type { DailyFeed, DailyOrigin } from './daily-feed.js';
import { type DailyColumns, valueColumns } from './fields.js';
import type { Block } from './layout.js';
import type { StampReader } from './stamp-reader.js';
import type { Stamp } from './stamps.js';

/** What the tables of one upload share. */
export interface DailyUpload {
  options: DailyReadOptions;
  dates: DateReader;
  /** Bad rows that belong to no known series. */
  strays: BadRows;
  /** Undefined for a symbol that is not wanted. `columns` hold its values. */
  feedFor(symbol: string | undefined, columns: DailyColumns): DailyFeed | undefined;
  rows: number;
}

/** A row of the table, as all of its blocks see it. */
export interface DailyLine {
  number: number;
  cells: Cell[];
  /** The row's numbers by their column, where they were read straight from the bytes and are not among the cells. */
  numbers: Float64Array | undefined;
  fault: Fault | undefined;
  /** The symbol that the table's title or envelope gives. */
  title: string | undefined;
  /** The row stands for no whole day. */
  isPartial: boolean;
}

/** One set of columns, and the series that its symbols go to: null for one that is not wanted. */
interface Route {
  cells: DailyCells;
  feeds: Map<string | undefined, DailyFeed | null>;
  /** The last symbol and its series, which in a wide table never change. */
  symbol: string | undefined;
  feed: DailyFeed | null | undefined;
}

const MOST_REMEMBERED_SYMBOLS = 100_000;
const HELD_ROWS = 64;

/** Hands the values that go by one column of dates to their series. */
export class BlockReader {
  private readonly routes: Route[] = [];
  /** Rows of a wide table, until `flush`. */
  private readonly held: { line: DailyLine; stamp: Stamp }[] = [];
  private lastSymbol = '';

  constructor(
    readonly block: Block,
    readonly stamps: StampReader,
    private readonly upload: DailyUpload,
    /** A workbook's merged cells hold their symbol once. */
    private readonly hasMergedCells: boolean,
    private readonly describe: (columns: DailyColumns) => DailyOrigin,
  ) {}

  addRoute(cells: DailyCells): void {
    this.routes.push({ cells, feeds: new Map(), symbol: undefined, feed: undefined });
  }

  /** The columns that hold the dates and the symbols. */
  get keyColumns(): Column[] {
    const { dates, symbol } = this.block;
    return [...(dates ? timeSources(dates) : []), ...(symbol ? sourcesOf(symbol) : [])];
  }

  /** The columns whose values went to a series. */
  get usedColumns(): Column[] {
    const used = this.routes.filter(({ feeds }) => [...feeds.values()].some(Boolean));
    return used.flatMap(({ cells }) => valueColumns(cells.columns));
  }

  hasValues(cells: Cell[]): boolean {
    return this.routes.some((route) =>
      valueColumns(route.cells.columns).some(({ index }) => !isMissing(cells[index])),
    );
  }

  read(line: DailyLine, stamp: Stamp | undefined): void {
    const symbol = this.symbolIn(line.cells);
    if (stamp && line.numbers && symbol === undefined && this.routes.length > 1) {
      if (this.held.push({ line: { ...line, numbers: line.numbers.slice() }, stamp }) === HELD_ROWS)
        this.flush();
      return;
    }
    this.flush();
    if (stamp === undefined) return this.reject(line, symbol, this.stamps.fault(line.cells));
    const fault = line.fault ?? (symbol === '' ? missingSymbol(this.block.symbol) : undefined);
    if (fault) return this.reject(line, symbol, fault);
    for (const route of this.routes) this.hand(route, line, stamp, symbol);
  }

  /** Hands on the rows that were held, a column at a time, so that one series stays in the processor's cache. */
  flush(): void {
    const { held } = this;
    if (held.length === 0) return;
    for (const route of this.routes)
      for (const { line, stamp } of held) this.hand(route, line, stamp, undefined);
    held.length = 0;
  }

  private hand(route: Route, line: DailyLine, stamp: Stamp, symbol: string | undefined): void {
    const { cells } = route;
    const own = symbol ?? cells.columns.symbol ?? line.title;
    const feed = route.feed !== undefined && route.symbol === own ? route.feed : this.feedOf(route, own);
    if (feed === null) return;
    const outcome = line.isPartial
      ? 'empty'
      : line.numbers
        ? cells.take(line.numbers, feed)
        : cells.read(line.cells, feed);
    if (outcome === undefined) this.add(feed, stamp, cells);
    else if (outcome !== 'empty') feed.badRows.report(line.number, outcome);
    // In a wide table, a symbol has no value on many of the others' dates.
    else if (this.routes.length === 1) feed.emptyRows++;
  }

  private symbolIn(cells: Cell[]): string | undefined {
    if (this.block.symbol === undefined) return undefined;
    const written = textOf(cellIn(cells, this.block.symbol));
    if (written !== this.lastSymbol && (written !== '' || !this.hasMergedCells))
      this.lastSymbol = written.normalize();
    return this.lastSymbol;
  }

  /** A bad row of a symbol that is not wanted does no harm. */
  private reject({ number }: DailyLine, symbol: string | undefined, fault: Fault): void {
    const [{ feeds, feed }] = this.routes;
    const own = this.routes.length > 1 ? undefined : symbol === undefined ? feed : feeds.get(symbol);
    if (own !== null) (own?.badRows ?? this.upload.strays).report(number, fault);
  }

  private feedOf(route: Route, symbol: string | undefined): DailyFeed | null {
    let feed = route.feeds.get(symbol);
    if (feed === undefined) {
      feed = this.upload.feedFor(symbol, route.cells.columns) ?? null;
      feed?.origins.push(() => this.describe(route.cells.columns));
      if (feed || route.feeds.size < MOST_REMEMBERED_SYMBOLS) route.feeds.set(symbol, feed);
    }
    route.symbol = symbol;
    return (route.feed = feed);
  }

  private add(feed: DailyFeed, stamp: Stamp, { slots, values }: DailyCells): void {
    feed.add(stamp, slots, values);
    if (++this.upload.rows > MAX_DAILY_BOOK_ROWS || feed.length > MAX_DAILY_ROWS) throw tooManyRows(feed);
  }
}

function tooManyRows({ length }: DailyFeed): Error {
  return tooLarge(
    'too_many_rows',
    length > MAX_DAILY_ROWS
      ? advise`The upload has more than ${count(MAX_DAILY_ROWS, 'daily row')} for one series. Send one row a day; if they are intraday prices, ${readAs('prices')}.`
      : `The upload has more than ${count(MAX_DAILY_BOOK_ROWS, 'daily row')} in all. Send it in parts.`,
  );
}

function missingSymbol(column: Column | undefined): Fault {
  return {
    code: 'bad_symbol',
    ...advise`the symbol (${quote(column?.name)}) is missing. Fill it in, or name another column with ${optionName('symbolColumn')}.`,
  };
}
