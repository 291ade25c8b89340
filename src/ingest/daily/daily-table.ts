import { DAY_MS } from '../../engine/market/dates.js';
import { resolveTimeZone, type TimeZone } from '../../engine/market/time-zone.js';
import { advise, optionName, readAs } from '../../engine/remedy.js';
import { count, quote } from '../../engine/wording.js';
import type { BadRows, Fault } from '../bad-rows.js';
import type { DateReader } from '../cells/dates.js';
import { NumberReader } from '../cells/numbers.js';
import { Body } from '../columns/body.js';
import type { Header } from '../columns/header.js';
import { cellIn, type Column, sampleColumns, sourcesOf } from '../columns/sample.js';
import { timeSources } from '../columns/time-columns.js';
import { TimeReader } from '../columns/time-reader.js';
import type { DailyReadOptions } from '../contract.js';
import { describeSpelling } from '../detected.js';
import {
  EARLIEST_DAILY_YEAR,
  LATEST_TIME,
  MAX_DAILY_BOOK_ROWS,
  MAX_DAILY_ROWS,
  tooLarge,
} from '../limits.js';
import { layoutOf } from '../memory.js';
import { NumericLines } from '../tables/numeric-lines.js';
import type { TableReader } from '../tables/scan.js';
import { type Cell, isMissing, type Row, type RowBlock, type Table, textOf } from '../tables/table.js';
import { DailyCells, withLeadingMinus, withoutPercentSign } from './daily-cells.js';
import type { DailyFeed, DailyOrigin } from './daily-feed.js';
import { type DailyColumns, isCrsp, returnKindNamed } from './fields.js';
import { type Block, findBlocks } from './layout.js';
import { Sections } from './sections.js';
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

/** One set of columns, and the series that its symbols go to: null for one that is not wanted. */
interface Route {
  cells: DailyCells;
  feeds: Map<string | undefined, DailyFeed | null>;
  /** The last symbol and its series, which in a wide table never change. */
  symbol?: string;
  feed?: DailyFeed | null;
}

interface BlockReader extends Block {
  times: TimeReader | undefined;
  routes: Route[];
  stamp?: Stamp;
  /** The symbol of the last row. */
  lastSymbol?: string;
  timeFormat?: string;
  offset?: number;
}

const EARLIEST_TIME = Date.UTC(EARLIEST_DAILY_YEAR, 0, 1);
const MOST_REMEMBERED_SYMBOLS = 100_000;
const MOST_IGNORED_COLUMNS = 100;

const valueColumns = ({ fields, tradedClose }: DailyColumns): Column[] => [
  ...fields.values(),
  ...(tradedClose ? [tradedClose] : []),
];

/** Reads the rows of one table of daily values. */
export class DailyTable implements TableReader {
  private readonly columns: Column[];
  private readonly body: Body;
  private readonly sections: Sections;
  private readonly blocks: BlockReader[];
  private readonly numbers: NumberReader;
  private readonly lines: NumericLines;
  private readonly givenZone: TimeZone | undefined;
  private readonly status: Column | undefined;
  private readonly isCrsp: boolean;
  private readonly isWide: boolean;
  private shared?: Pick<DailyOrigin, 'ignoredColumns' | 'layout' | 'warnings'>;
  private datedRows = 0;
  /** The row's numbers are in `lines`, and not yet among its cells. */
  private isQuick = false;

  constructor(
    private readonly table: Table,
    header: Header,
    rows: Row[],
    private readonly upload: DailyUpload,
  ) {
    const { options, dates } = upload;
    const columns = (this.columns = sampleColumns(header, rows));
    const blocks = findBlocks(table, header, columns, options);
    const groups = blocks.flatMap((block) => block.groups);
    this.body = new Body(table, header, rows);
    this.sections = new Sections(header);
    this.givenZone = options.timezone === undefined ? undefined : resolveTimeZone(options.timezone);
    this.status = columns.find(({ name }) => name === 'status');
    this.isCrsp = isCrsp(columns) && !groups[0].isLoneValue;
    this.isWide = groups.length > 1;
    const values = groups.flatMap(valueColumns);
    const dated = blocks.flatMap((block) => (block.dates ? timeSources(block.dates) : []));
    const sample = values.filter(({ filled }) => filled.length > 0).slice(0, 30);
    this.numbers = new NumberReader(
      options.decimal,
      sample.flatMap(({ filled }) => filled.map(withLeadingMinus).map(withoutPercentSign)),
      () => columns.slice(0, 50).flatMap((column) => (dated.includes(column) ? [] : column.filled)),
      table.delimiter,
    );
    this.blocks = blocks.map((block) => ({
      ...block,
      times: block.dates && new TimeReader(block.dates, dates),
      routes: block.groups.map((own) => ({
        cells: new DailyCells(own, this.numbers, options, this.isCrsp),
        feeds: new Map(),
      })),
    }));
    const texts = [...dated, ...blocks.flatMap(({ symbol }) => (symbol ? sourcesOf(symbol) : []))];
    this.lines = new NumericLines(columns.length, values, this.status ? [...texts, this.status] : texts);
  }

  read(rows: RowBlock): void {
    const { body, lines, numbers, sections } = this;
    for (;;) {
      const quick =
        body.isSettled && numbers.mark === 'point' && !sections.warning ? lines.next(rows) : undefined;
      const row = quick ?? rows.next();
      this.isQuick = quick !== undefined;
      if (row === undefined) return;
      const cells = sections.warning ? undefined : body.cellsOf(row);
      if (cells === undefined || !this.readStamps(row, cells)) continue;
      for (const block of this.blocks) this.readBlock(block, row, cells);
    }
  }

  end(): void {
    // With no row of data at all, what looked like a footer is the rows.
    if (this.datedRows === 0) this.reportStrays();
  }

  /** Gives each block its stamp. False for a row that is not data. */
  private readStamps(row: Row, cells: Cell[]): boolean {
    const { body, blocks, sections } = this;
    for (const block of blocks) block.stamp = this.stampOf(block, row, cells);
    const date = blocks[0].times?.written(cells) ?? '';
    if (!blocks.every(({ stamp }) => stamp)) this.fillCells();
    if (!blocks.some(({ stamp }) => stamp)) {
      if (this.table.freeform) sections.noteUndated(row, date);
      const values = blocks[0].groups
        .slice(0, 50)
        .flatMap(valueColumns)
        .map(({ index }) => cells[index]);
      return !sections.warning && !body.setsAside(row, date, values);
    }
    this.datedRows++;
    if (sections.noteDated(date)) body.takeStrays();
    if (sections.warning) return false;
    if (!body.isSettled) this.reportStrays();
    return true;
  }

  private stampOf(block: BlockReader, { number: line }: Row, cells: Cell[]): Stamp | undefined {
    const { times } = block;
    // Rows without dates are numbered, and the series' calendar dates them later.
    if (times === undefined) return { wall: this.datedRows * DAY_MS, clock: 'date', offset: 0, line };
    const time = times.read(cells);
    if (!(time >= EARLIEST_TIME && time <= LATEST_TIME)) return undefined;
    const { shape, format, offset: written, place } = times.parser;
    block.timeFormat ??= format;
    if (shape === 'date') return { wall: time, clock: 'date', offset: 0, line };
    const zone = place ?? this.givenZone ?? block.zone;
    const isUtc = zone === undefined || zone.name === 'UTC';
    if (shape === 'wall') {
      const offset = zone ? time - zone.toInstant(time) : 0;
      return { wall: time, clock: zone === undefined ? 'local' : isUtc ? 'utc' : 'zoned', offset, line };
    }
    // A midnight in UTC is a date, whatever zone the market is in.
    const offset = written || (time % DAY_MS === 0 ? 0 : (zone?.offsetAt(time) ?? 0));
    block.offset ??= offset;
    return { wall: time + offset, clock: written || !isUtc ? 'zoned' : 'utc', offset, line };
  }

  private readBlock(block: BlockReader, row: Row, cells: Cell[]): void {
    const { stamp, routes, times } = block;
    const isBeside = this.blocks.length > 1;
    // Of tables side by side, one may end before the others.
    if (
      !stamp &&
      isBeside &&
      block.groups.flatMap(valueColumns).every(({ index }) => isMissing(cells[index]))
    )
      return;
    const symbol = block.symbol && this.symbolOf(block, block.symbol, cells);
    const isShort = isBeside && row.cells.length < this.columns.length;
    const fault =
      (stamp ? undefined : badDate(times?.written(cells) ?? '')) ??
      (isShort ? undefined : this.body.widthFault(row)) ??
      (symbol === '' ? missingSymbol(block.symbol) : undefined);
    if (fault || !stamp) {
      const own =
        routes.length === 1 && symbol !== '' ? routes[0].feeds.get(symbol ?? routes[0].symbol) : undefined;
      if (fault && own !== null) (own?.badRows ?? this.upload.strays).report(row.number, fault);
      return;
    }
    // The service's own listing marks the days that are not whole.
    const isPartial = this.status !== undefined && /^(thin|open)$/.test(textOf(cells[this.status.index]));
    const titled = this.table.symbol ?? this.sections.symbol;
    for (const route of routes) {
      const own = symbol ?? route.cells.columns.symbol ?? titled;
      const feed =
        route.feed !== undefined && route.symbol === own ? route.feed : this.feedOf(block, route, own);
      if (feed === null) continue;
      let outcome: Fault | 'empty' | 'unusual' | undefined = 'unusual';
      if (isPartial) outcome = 'empty';
      else if (this.isQuick) outcome = route.cells.take(this.lines.numbers, feed);
      if (outcome === 'unusual') {
        this.fillCells();
        outcome = route.cells.read(cells, feed);
      }
      if (outcome === undefined) this.add(feed, stamp, route.cells);
      else if (outcome !== 'empty') feed.badRows.report(row.number, outcome);
      // In a wide table, a symbol has no value on many of the others' dates.
      else if (!this.isWide) feed.emptyRows++;
    }
  }

  private fillCells(): void {
    if (this.isQuick) this.lines.fillCells();
    this.isQuick = false;
  }

  private symbolOf(block: BlockReader, column: Column, cells: Cell[]): string {
    const written = textOf(cellIn(cells, column));
    // A workbook's merged cells hold their value once.
    if (written === block.lastSymbol || (written === '' && this.table.format === 'xlsx'))
      return block.lastSymbol ?? '';
    return (block.lastSymbol = written.normalize());
  }

  private feedOf(block: BlockReader, route: Route, symbol: string | undefined): DailyFeed | null {
    let feed = route.feeds.get(symbol);
    if (feed === undefined) {
      feed = this.upload.feedFor(symbol, route.cells.columns) ?? null;
      feed?.origins.push(() => this.describe(block, route.cells.columns));
      if (feed || route.feeds.size < MOST_REMEMBERED_SYMBOLS) route.feeds.set(symbol, feed);
    }
    route.symbol = symbol;
    return (route.feed = feed);
  }

  private add(feed: DailyFeed, stamp: Stamp, { slots, values }: DailyCells): void {
    feed.add(stamp, slots, values);
    if (++this.upload.rows > MAX_DAILY_BOOK_ROWS)
      throw tooLarge(
        'too_many_rows',
        `The upload has more than ${count(MAX_DAILY_BOOK_ROWS, 'daily row')} in all. Send it in parts.`,
      );
    if (feed.length > MAX_DAILY_ROWS) {
      const message = advise`The upload has more than ${count(MAX_DAILY_ROWS, 'daily row')} for one series. Send one row a day; if they are intraday prices, ${readAs('prices')}.`;
      throw tooLarge('too_many_rows', message);
    }
  }

  private reportStrays(): void {
    for (const { number, cells } of this.body.takeStrays())
      this.upload.strays.report(number, badDate(this.blocks[0].times?.written(cells) ?? ''));
  }

  /** What holds for every symbol of the table. */
  private describeTable(): Pick<DailyOrigin, 'ignoredColumns' | 'layout' | 'warnings'> {
    const read = this.blocks.flatMap(({ dates, symbol, routes }) => [
      ...(dates ? timeSources(dates) : []),
      ...(symbol ? sourcesOf(symbol) : []),
      ...routes.flatMap(({ cells, feeds }) =>
        [...feeds.values()].some(Boolean) ? valueColumns(cells.columns) : [],
      ),
    ]);
    const indices = new Set(read.map(({ index }) => index));
    const ignored = this.columns.filter(
      ({ index, named, filled }) => !indices.has(index) && (named || filled.length > 0),
    );
    return {
      ignoredColumns: [...new Set(ignored.map(({ name }) => name))].slice(0, MOST_IGNORED_COLUMNS),
      layout: layoutOf(this.table, this.columns, this.blocks[0].dates?.time),
      warnings: [
        ...this.numbers.warnings,
        ...(this.sections.warning ? [this.sections.warning] : this.body.footerWarnings()),
      ],
    };
  }

  private describe(
    { dates, times, symbol, zone, timeFormat, offset }: BlockReader,
    columns: DailyColumns,
  ): DailyOrigin {
    const { fields } = columns;
    const returns = fields.get('return');
    // The service's own `return` is a log return, and so are those that come with realized measures.
    const isOwn =
      returns === undefined ||
      (returns.name === 'return' && this.table.format === 'json') ||
      fields.has('rv') ||
      this.status;
    const role = dates?.time.role;
    return {
      ...(this.shared ??= this.describeTable()),
      columns,
      returns: (returns && returnKindNamed(returns)) ?? (this.isCrsp ? 'simple' : isOwn ? 'log' : undefined),
      label: role === 'startTime' ? 'start' : role === 'endTime' ? 'end' : undefined,
      detected: {
        ...describeSpelling(this.table, this.numbers, this.upload.dates, offset),
        timeColumn: times?.name,
        timeFormat,
        timezone: (this.givenZone ?? zone)?.name,
        symbolColumn: symbol?.name,
        priceColumn: (fields.get('close') ?? returns)?.name,
        fields: Object.fromEntries([...fields].map(([field, { name }]) => [field, name])),
      },
    };
  }
}

function missingSymbol(column: Column | undefined): Fault {
  return {
    code: 'bad_symbol',
    ...advise`the symbol (${quote(column?.name)}) is missing. Fill it in, or name another column with ${optionName('symbolColumn')}.`,
  };
}

function badDate(text: string): Fault {
  return {
    code: 'bad_date',
    detail: `${quote(text)} is not a date that exists, in the file's order of day and month. Write it like 2024-03-15.`,
  };
}
