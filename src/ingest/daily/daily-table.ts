import { resolveTimeZone } from '../../engine/market/time-zone.js';
import { cut } from '../../engine/text.js';
import { NumberReader } from '../cells/numbers.js';
import { Body } from '../columns/body.js';
import type { Header } from '../columns/header.js';
import { type Column, sampleColumns } from '../columns/sample.js';
import { timeSources } from '../columns/time-columns.js';
import { describeSpelling } from '../detected.js';
import { layoutOf } from '../memory.js';
import { NumericLines } from '../tables/numeric-lines.js';
import type { TableReader } from '../tables/scan.js';
import { type Cell, isEmpty, type Row, type RowBlock, type Table, textOf } from '../tables/table.js';
import { BlockReader, type DailyUpload } from './block-reader.js';
import { DailyCells, withLeadingMinus, withoutPercentSign } from './daily-cells.js';
import type { DailyOrigin } from './daily-feed.js';
import { type DailyColumns, isCrsp, returnKindNamed, valueColumns } from './fields.js';
import { findBlocks } from './layout.js';
import { Sections } from './sections.js';
import { StampReader } from './stamp-reader.js';

const MOST_IGNORED_COLUMNS = 100;

/** Yahoo's pages list "0.24 Dividend" and "4:1 Stock Splits" among the days. */
function isEvent(cells: Cell[]): boolean {
  const filled = cells.filter((cell) => !isEmpty(cell));
  return filled.length === 2 && /^[\d.,:/]+ (dividend|stock split)/i.test(textOf(filled[1]));
}

/** Reads the rows of one table of daily values. */
export class DailyTable implements TableReader {
  private readonly columns: Column[];
  private readonly body: Body;
  private readonly sections: Sections;
  private readonly readers: BlockReader[];
  private readonly numbers: NumberReader;
  private readonly lines: NumericLines;
  /** The service's own listing has this column, which marks the days that are not whole. */
  private readonly status: Column | undefined;
  private readonly isCrsp: boolean;
  private shared?: Pick<DailyOrigin, 'ignoredColumns' | 'layout' | 'warnings'>;
  private hasDatedRows = false;

  constructor(
    private readonly table: Table,
    header: Header,
    rows: Row[],
    private readonly upload: DailyUpload,
  ) {
    const { options, dates } = upload;
    const columns = (this.columns = sampleColumns(header, rows));
    const blocks = findBlocks(table, header, columns, options);
    const givenZone = options.timezone === undefined ? undefined : resolveTimeZone(options.timezone);
    this.body = new Body(table, header, rows);
    this.sections = new Sections(header);
    this.status = columns.find(({ name }) => name === 'status');
    this.isCrsp = isCrsp(columns) && !blocks[0].groups[0].isLoneValue;
    const values = blocks.flatMap(({ groups }) => groups.flatMap(valueColumns));
    const dated = blocks.flatMap((block) => (block.dates ? timeSources(block.dates) : []));
    const sample = values.filter(({ filled }) => filled.length > 0).slice(0, 30);
    this.numbers = new NumberReader(
      options.decimal,
      sample.flatMap(({ filled }) => filled.map(withLeadingMinus).map(withoutPercentSign)),
      () => columns.slice(0, 50).flatMap((column) => (dated.includes(column) ? [] : column.filled)),
      table.delimiter,
    );
    this.readers = blocks.map((block) => {
      const stamps = new StampReader(block.dates, dates, givenZone ?? block.zone);
      const describe = (own: DailyColumns): DailyOrigin => this.describe(reader, own);
      const reader = new BlockReader(block, stamps, upload, table.format === 'xlsx', describe);
      for (const own of block.groups)
        reader.addRoute(new DailyCells(own, this.numbers, options, this.isCrsp));
      return reader;
    });
    const texts = this.readers.flatMap(({ keyColumns }) => keyColumns);
    this.lines = new NumericLines(columns.length, values, this.status ? [...texts, this.status] : texts);
  }

  read(rows: RowBlock): void {
    const { body, lines, numbers, sections } = this;
    this.addLateColumns();
    for (;;) {
      const quick = body.isSettled && numbers.mark === 'point' ? lines.next(rows) : undefined;
      const row = quick ?? rows.next();
      if (row === undefined) break;
      const cells = sections.warning ? undefined : body.cellsOf(row);
      if (cells) this.readRow(row, cells, quick !== undefined);
    }
    for (const reader of this.readers) reader.flush();
  }

  end(): void {
    // With no row of data at all, what looked like a footer is the rows.
    if (!this.hasDatedRows) this.reportStrays();
  }

  /** In JSON records, a symbol that was listed late has no key in the first rows. */
  private addLateColumns(): void {
    const { names = [] } = this.table;
    const [reader] = this.readers;
    const [{ symbol, isLoneValue, fields }] = reader.block.groups;
    if (names.length <= this.columns.length) return;
    for (const column of sampleColumns({ names, above: [], width: 0 }, []).slice(this.columns.length)) {
      this.columns.push(column);
      if (!isLoneValue || symbol === undefined || column.role === 'other') continue;
      const own = {
        symbol: column.name,
        isLoneValue,
        fields: new Map([...fields.keys()].map((field) => [field, column])),
      };
      reader.addRoute(new DailyCells(own, this.numbers, this.upload.options, false));
    }
  }

  private readRow(row: Row, cells: Cell[], isQuick: boolean): void {
    const { body, readers, sections, status } = this;
    const stamps = readers.map((reader) => reader.stamps.read(cells, row.number));
    if (isQuick && stamps.includes(undefined)) this.lines.fillCells();
    if (!this.isData(row, cells, stamps.some(Boolean)) || (!isQuick && cells.length < 20 && isEvent(cells)))
      return;
    // Of tables side by side, one may end before the others.
    const isBeside = readers.length > 1;
    const line = {
      number: row.number,
      cells,
      numbers: isQuick ? this.lines.numbers : undefined,
      fault: isBeside && cells.length < this.columns.length ? undefined : body.widthFault(row),
      title: this.table.symbol ?? sections.symbol,
      isPartial: status !== undefined && /^(thin|open)$/.test(textOf(cells[status.index])),
    };
    readers.forEach((reader, at) => {
      if (stamps[at] || !isBeside || reader.hasValues(cells)) reader.read(line, stamps[at]);
    });
  }

  /** False for a title, a header, a footer, and the first row of another table. */
  private isData(row: Row, cells: Cell[], isDated: boolean): boolean {
    const { body, sections } = this;
    const [{ stamps, block }] = this.readers;
    const date = stamps.written(cells);
    if (!isDated) {
      if (this.table.freeform) sections.noteUndated(row, date);
      const values = block.groups.slice(0, 50).flatMap(valueColumns);
      return (
        !sections.warning &&
        !body.setsAside(
          row,
          date,
          values.map(({ index }) => cells[index]),
        )
      );
    }
    this.hasDatedRows = true;
    if (sections.noteDated(date)) body.takeStrays();
    if (sections.warning) return false;
    if (!body.isSettled) this.reportStrays();
    return true;
  }

  private reportStrays(): void {
    for (const { number, cells } of this.body.takeStrays())
      this.upload.strays.report(number, this.readers[0].stamps.fault(cells));
  }

  /** What holds for every symbol of the table. */
  private describeTable(): Pick<DailyOrigin, 'ignoredColumns' | 'layout' | 'warnings'> {
    const { columns, readers, sections } = this;
    const read = new Set(
      readers.flatMap((reader) => [...reader.keyColumns, ...reader.usedColumns]).map(({ index }) => index),
    );
    const ignored = columns.filter(
      ({ index, named, filled }) => !read.has(index) && (named || filled.length > 0),
    );
    return {
      ignoredColumns: [...new Set(ignored.map(({ name }) => cut(name, 100)))].slice(0, MOST_IGNORED_COLUMNS),
      layout: layoutOf(this.table, columns, readers[0].block.dates?.time),
      warnings: [
        ...this.numbers.warnings,
        ...(sections.warning ? [sections.warning] : this.body.footerWarnings()),
      ],
    };
  }

  private describe({ block, stamps }: BlockReader, columns: DailyColumns): DailyOrigin {
    const { fields, asks } = columns;
    const returns = fields.get('return');
    // The service's own `return` is a log return, and so are those that come with realized measures.
    const isOwn =
      !returns ||
      (returns.name === 'return' && this.table.format === 'json') ||
      fields.has('rv') ||
      this.status;
    const role = block.dates?.time.role;
    const names = Object.fromEntries(
      [...fields].map(([field, { name }]) => [
        field,
        cut([name, asks?.get(field)?.name].filter(Boolean).join(','), 100),
      ]),
    );
    return {
      ...(this.shared ??= this.describeTable()),
      columns,
      returns: (returns && returnKindNamed(returns)) ?? (this.isCrsp ? 'simple' : isOwn ? 'log' : undefined),
      label: role === 'startTime' ? 'start' : role === 'endTime' ? 'end' : undefined,
      detected: {
        ...describeSpelling(this.table, this.numbers, this.upload.dates, stamps.offset),
        timeColumn: stamps.name && cut(stamps.name, 100),
        timeFormat: stamps.format,
        timezone: stamps.zone?.name,
        symbolColumn: block.symbol && cut(block.symbol.name, 100),
        priceColumn: names.close ?? names.return,
        fields: names,
      },
    };
  }
}
