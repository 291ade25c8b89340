import { Problem, type Warning } from '../../engine/problem.js';
import { advise, chooseOption } from '../../engine/remedy.js';
import { count, quote } from '../../engine/wording.js';
import { type BadRows, type Fault, implausibleTime } from '../bad-rows.js';
import type { DateReader } from '../cells/dates.js';
import { NumberReader } from '../cells/numbers.js';
import { Body } from '../columns/body.js';
import type { Header } from '../columns/header.js';
import { cellIn } from '../columns/sample.js';
import { TimeReader } from '../columns/time-reader.js';
import type { Detected, ReadOptions } from '../contract.js';
import { describeSpelling } from '../detected.js';
import { EARLIEST_TIME, LATEST_TIME } from '../limits.js';
import { DelimitedRows } from '../tables/delimited.js';
import type { TableReader } from '../tables/scan.js';
import { type Cell, isMissing, type Row, type RowBlock, type Table, textOf } from '../tables/table.js';
import type { Destination } from './destinations.js';
import { findLayout, type Layout } from './layout.js';
import { PlainLineReader } from './plain-lines.js';
import { PriceCells } from './price-cells.js';
import type { Origin, SeriesFeed } from './series-feed.js';

/** What the tables of one upload share. */
export interface PriceUpload {
  options: ReadOptions;
  dates: DateReader;
  destination: Destination;
  /** Bad rows that belong to no known series. */
  strays: BadRows;
}

/** One set of price columns, and the series that its symbols go to: null for one that is not wanted. */
interface Route {
  cells: PriceCells;
  origin: Origin;
  feeds: Map<string | undefined, SeriesFeed | null>;
}

const MOST_REMEMBERED_SYMBOLS = 100_000;

/** Reads the rows of one table of prices. */
export class PriceTable implements TableReader {
  private readonly layout: Layout;
  private readonly body: Body;
  private readonly times: TimeReader;
  private readonly numbers: NumberReader;
  private readonly routes: Route[];
  private readonly plainLines: PlainLineReader | undefined;
  private timeFormat?: string;
  private offset?: number;
  private symbol: string | undefined;
  /** Quotes and orders among trades, or trades among quotes. */
  private otherRows = 0;
  /** The series of the last row, if that row was good. */
  private feed?: SeriesFeed;

  constructor(
    private readonly table: Table,
    header: Header,
    rows: Row[],
    private readonly upload: PriceUpload,
  ) {
    const { options, dates } = upload;
    const layout = (this.layout = findLayout(table, header, rows, options));
    const { prices, columns } = layout;
    this.body = new Body(table, header, rows);
    this.times = new TimeReader(layout.times, dates);
    const priceCells = prices
      .slice(0, 20)
      .flatMap(({ close, open = [] }) => [...close, ...open].flatMap(({ filled }) => filled));
    const otherCells = (): Cell[] =>
      columns.slice(0, 50).flatMap((column) => (column === layout.times.time ? [] : column.filled));
    this.numbers = new NumberReader(options.decimal, priceCells, otherCells, table.delimiter);
    this.routes = prices.map((own) => {
      const cells = new PriceCells(own, this.numbers, prices.length > 1 || own.open !== undefined);
      return {
        cells,
        origin: { table, layout, kind: own.kind, describe: () => this.describe(cells) },
        feeds: new Map(),
      };
    });
    this.plainLines = this.routes[0].cells.areOneSided ? undefined : PlainLineReader.of(table, layout);
  }

  async read(rows: RowBlock): Promise<void> {
    for (;;) {
      if (
        this.feed &&
        rows instanceof DelimitedRows &&
        this.body.isSettled &&
        this.numbers.mark !== 'comma'
      ) {
        this.plainLines?.read(rows, this.feed, this.symbol, this.numbers.mark === 'point');
      }
      const row = rows.next();
      if (row === undefined) return;
      const cells = this.body.cellsOf(row);
      const time = cells ? this.readTime(row, cells) : NaN;
      this.feed = undefined;
      if (cells === undefined || Number.isNaN(time) || this.isOtherKind(cells)) continue;
      for (const route of this.routes) {
        const symbol = this.symbol ?? route.cells.columns.symbol ?? this.table.symbol;
        let feed = route.feeds.get(symbol);
        if (feed === undefined) {
          feed = (await this.upload.destination.feedFor(symbol, route.origin)) ?? null;
          if (route.feeds.size < MOST_REMEMBERED_SYMBOLS) route.feeds.set(symbol, feed);
        }
        if (feed) this.addPrices(row, cells, time, route.cells, feed);
      }
    }
  }

  end(): void {
    // With no row of data at all, what looked like a footer is the rows.
    if (this.timeFormat === undefined) this.reportStrays();
    const { rowKinds } = this.layout;
    if (rowKinds && this.otherRows > 0 && this.routes[0].feeds.size === 0) {
      const detail = `Going by ${quote(rowKinds.column.name)}, no row is a trade. Send trades, or quotes with a column each for bid and ask.`;
      throw new Problem('invalid', 'no_trades', detail);
    }
  }

  private isOtherKind(cells: Cell[]): boolean {
    const { rowKinds, prices } = this.layout;
    const isTrade = rowKinds?.isTrade(cells);
    const [{ kind, close }] = prices;
    // A trade that shows the book beside it is a quote too.
    const isOther =
      kind === 'trades'
        ? isTrade === false
        : isTrade === true && close.every(({ index }) => isMissing(cells[index]));
    if (isOther) this.otherRows++;
    return isOther;
  }

  private otherRowsWarning(): Warning[] {
    const { rowKinds, prices } = this.layout;
    if (rowKinds === undefined || this.otherRows === 0) return [];
    const detail = `Left out ${count(this.otherRows, 'row')} that ${quote(rowKinds.column.name)} marks as other than ${prices[0].kind}.`;
    return [{ code: 'other_rows_ignored', detail }];
  }

  /** NaN for a row that is bad, or is not data. Also reads the row's symbol. */
  private readTime(row: Row, cells: Cell[]): number {
    const { times, body } = this;
    const time = times.read(cells);
    if (Number.isNaN(time)) {
      const prices = this.routes.flatMap((route) =>
        route.cells.columns.close.map(({ index }) => cells[index]),
      );
      const isCutBeforeTime =
        row.unterminated && cells.length <= this.layout.times.time.index && !/\s/.test(textOf(cells[0]));
      if (!isCutBeforeTime && body.setsAside(row, times.written(cells), prices)) return NaN;
      return this.reject(
        row,
        cells,
        (cells.length > 1 || isCutBeforeTime ? body.widthFault(row) : undefined) ?? times.fault(cells),
      );
    }
    if (!body.isSettled) this.reportStrays();
    const fault = body.widthFault(row) ?? this.readSymbol(cells);
    if (fault) return this.reject(row, cells, fault);
    if (time < EARLIEST_TIME || time > LATEST_TIME)
      return this.reject(row, cells, implausibleTime(times.written(cells)));
    if (times.parser.shape !== 'date' || this.timeFormat === undefined) this.timeFormat = times.parser.format;
    this.offset ??= times.parser.offset;
    return time;
  }

  private readSymbol(cells: Cell[]): Fault | undefined {
    const column = this.layout.symbol;
    if (column === undefined) return undefined;
    const symbol = textOf(cellIn(cells, column));
    // A workbook's merged cells hold their value once.
    if (symbol === '' && this.table.format === 'xlsx' && this.symbol !== undefined) return undefined;
    if (symbol === '')
      return {
        code: 'bad_symbol',
        detail: `the symbol (${quote(column.name)}) is missing. Fill it in or remove the row.`,
      };
    if (symbol.includes('\ufffd')) {
      return {
        code: 'bad_symbol',
        ...advise`the symbol ${quote(symbol)} is not ${this.table.encoding ?? 'readable'} text. ${chooseOption('encoding', 'gbk')}.`,
      };
    }
    this.symbol = symbol === this.symbol ? symbol : symbol.normalize();
    return undefined;
  }

  private addPrices(row: Row, cells: Cell[], time: number, prices: PriceCells, feed: SeriesFeed): void {
    const fault =
      prices.read(cells, feed.sides) ??
      (row.unterminated ? this.checkEnd(row, cells, prices, feed) : undefined);
    if (fault === 'empty') {
      // In a wide table, a symbol has no price at most of the others' times.
      if (this.routes.length === 1) feed.emptyRows++;
      return;
    }
    if (fault) return feed.badRows.report(row.number, fault);
    const { shape, place, unclearZone } = this.times.parser;
    if (unclearZone !== undefined && feed.options.timezone === undefined) {
      const message = advise`in ${quote(this.times.written(cells))}, ${unclearZone} does not settle the clock: it has several meanings, or was not in force that day. ${chooseOption('timezone', 'America/New_York')}, or a fixed offset.`;
      return feed.badRows.report(row.number, { code: 'ambiguous_timezone', ...message });
    }
    if (shape === 'instant') feed.addInstant(time, prices.open, prices.close);
    else
      feed.addLocal(
        time,
        place ?? feed.zoneFor(this.layout.zone, time),
        prices.open,
        prices.close,
        row.number,
      );
    this.feed = feed;
  }

  private checkEnd({ number }: Row, cells: Cell[], prices: PriceCells, feed: SeriesFeed): Fault | undefined {
    const verdict = prices.cutShort(cells, feed.lastPrice);
    const detail = `the file ends without a line break in the price ${quote(cells.at(-1))}, which looks cut short. Send the whole file, or end the line if it is right.`;
    if (verdict === 'perhaps')
      feed.warnings.push({ code: 'possibly_truncated', detail: `Line ${number}: ${detail}` });
    return verdict === 'surely' ? { code: 'truncated_file', detail } : undefined;
  }

  private reject({ number }: Row, cells: Cell[], fault: Fault): number {
    const symbol = this.layout.symbol && textOf(cellIn(cells, this.layout.symbol));
    const feed = symbol === undefined ? undefined : this.routes[0].feeds.get(symbol);
    if (feed !== null) (feed?.badRows ?? this.upload.strays).report(number, fault);
    return NaN;
  }

  private reportStrays(): void {
    for (const stray of this.body.takeStrays())
      this.upload.strays.report(stray.number, this.times.fault(stray.cells));
  }

  private describe({ columns: { kind, close, warning } }: PriceCells): {
    detected: Detected;
    warnings: Warning[];
  } {
    const detected: Detected = {
      kind,
      ...describeSpelling(this.table, this.numbers, this.upload.dates, this.offset),
      timeColumn: this.times.name,
      timeFormat: this.timeFormat,
      priceColumn: close.map(({ name }) => name).join(','),
    };
    if (this.layout.symbol) detected.symbolColumn = this.layout.symbol.name;
    return {
      detected,
      warnings: [
        ...(warning ? [warning] : []),
        ...this.numbers.warnings,
        ...this.body.footerWarnings(),
        ...this.otherRowsWarning(),
      ],
    };
  }
}
