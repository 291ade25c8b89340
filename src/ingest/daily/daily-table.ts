import { DAY_MS, type EpochDay, formatDate, readDate, weekdayOf } from '../../engine/market/dates.js';
import type { TimeZone } from '../../engine/market/time-zone.js';
import { Problem, type Warning } from '../../engine/problem.js';
import { blankDay, type Day, type MeasureField } from '../../engine/realized/day.js';
import { advise, chooseOption, optionName, readAs } from '../../engine/remedy.js';
import { count, quote } from '../../engine/wording.js';
import { type BadRows, type Fault, isUsablePrice } from '../bad-rows.js';
import type { DateReader } from '../cells/dates.js';
import { NumberReader } from '../cells/numbers.js';
import { Body } from '../columns/body.js';
import type { Header } from '../columns/header.js';
import { cellIn, type Column, sampleColumns } from '../columns/sample.js';
import { findSymbolColumn } from '../columns/symbol-column.js';
import { findTimeColumns, type TimeColumns, timeSources } from '../columns/time-columns.js';
import { TimeReader } from '../columns/time-reader.js';
import type { DailyReadOptions } from '../contract.js';
import { EARLIEST_DAILY_YEAR, LATEST_TIME, MAX_DAILY_ROWS, tooLarge } from '../limits.js';
import { namedZone } from '../prices/layout.js';
import { priceFault } from '../prices/price-cells.js';
import type { SymbolChoice } from '../symbol-choice.js';
import type { TableReader } from '../tables/scan.js';
import { type Cell, isMissing, type Row, type RowBlock, type Table, textOf } from '../tables/table.js';
import { type DailyColumns, findDailyColumns } from './fields.js';
import { POWERS } from './units.js';

/** What the tables of one upload add to. */
export interface DailyUpload {
  options: DailyReadOptions;
  dates: DateReader;
  choice: SymbolChoice;
  badRows: BadRows;
  days: Map<EpochDay, Day>;
  accepted: number;
  emptyRows: number;
  fields: Set<MeasureField>;
  ignoredColumns: Set<string>;
  /** One of each code. */
  warnings: Map<string, Warning>;
}

const SIGNED: MeasureField[] = ['return', 'intradayReturn', 'overnightReturn', 'jumpStatistic'];

function findDates(columns: Column[], firstDate: string | undefined): TimeColumns | undefined {
  try {
    const found = findTimeColumns(columns, undefined);
    if (firstDate === undefined) return found;
    throw new Problem(
      'invalid',
      'needless_first_date',
      advise`${optionName('firstDate')} is for rows without dates, and these have ${quote(found.time.name)}. Leave it out.`,
    );
  } catch (error) {
    if (!(error instanceof Problem) || error.code !== 'no_time_column') throw error;
    if (firstDate !== undefined) return undefined;
    const message = advise`The rows have no dates. Add a column named date, or ${chooseOption('firstDate', '2020-01-02')}, to give them consecutive weekdays from that one.`;
    throw new Problem('invalid', 'no_date_column', message);
  }
}

/** Reads the rows of one table of daily values. */
export class DailyTable implements TableReader {
  private readonly columns: Column[];
  private readonly body: Body;
  private readonly dateColumns: TimeColumns | undefined;
  private readonly times: TimeReader | undefined;
  private readonly zone: TimeZone | undefined;
  private readonly symbol: Column | undefined;
  private readonly status: Column | undefined;
  private readonly groups: DailyColumns[];
  private readonly numbers: NumberReader;
  private readonly used = new Set<DailyColumns>();
  private nextDate: EpochDay;

  constructor(
    private readonly table: Table,
    header: Header,
    rows: Row[],
    private readonly upload: DailyUpload,
  ) {
    const { options, dates } = upload;
    const columns = (this.columns = sampleColumns(header, rows));
    const found = (this.dateColumns = findDates(columns, options.firstDate));
    this.nextDate = options.firstDate === undefined ? NaN : readDate(options.firstDate, 'firstDate');
    this.body = new Body(table, header, rows);
    this.times = found && new TimeReader(found, dates);
    this.zone = found && namedZone(table, header, found, columns);
    this.symbol = found && findSymbolColumn(columns, found.time, undefined);
    this.status = columns.find(({ name }) => name === 'status');
    const dated = found ? timeSources(found) : [];
    const free = columns.filter((column) => column !== this.symbol && !dated.includes(column));
    this.groups = findDailyColumns(free, header.symbols, columns);
    const values = [...this.groups[0].fields.values()].flatMap(({ filled }) =>
      filled.map(withLeadingMinus).map(withoutPercentSign),
    );
    this.numbers = new NumberReader(
      options.decimal,
      values,
      () => free.slice(0, 50).flatMap(({ filled }) => filled),
      table.delimiter,
    );
  }

  read(rows: RowBlock): void {
    const { badRows, choice } = this.upload;
    for (let row = rows.next(); row; row = rows.next()) {
      const cells = this.body.cellsOf(row);
      const date = cells && this.readDate(row, cells);
      if (cells === undefined || date === undefined) continue;
      for (const group of this.groups) {
        if (
          !choice.wants(
            this.symbol ? textOf(cellIn(cells, this.symbol)) : (group.symbol ?? this.table.symbol),
          )
        )
          continue;
        const fault = typeof date === 'number' ? this.addDay(date, cells, group) : date;
        if (fault) badRows.report(row.number, fault);
      }
    }
  }

  end(): void {
    const { upload, dateColumns } = this;
    if (upload.accepted === 0 && this.used.size === 0) this.reportStrays();
    for (const warning of [...this.numbers.warnings, ...this.body.footerWarnings()])
      upload.warnings.set(warning.code, warning);
    for (const { fields } of this.used) {
      const read = [...(dateColumns ? timeSources(dateColumns) : []), this.symbol, ...fields.values()].map(
        (column) => column?.index,
      );
      for (const field of fields.keys()) upload.fields.add(field);
      for (const { name, index } of this.columns) if (!read.includes(index)) upload.ignoredColumns.add(name);
    }
  }

  /** Undefined for a row that is not data. */
  private readDate(row: Row, cells: Cell[]): EpochDay | Fault | undefined {
    const { times, body } = this;
    if (times === undefined) {
      while (weekdayOf(this.nextDate) % 6 === 0) this.nextDate++;
      return body.widthFault(row) ?? this.nextDate++;
    }
    const time = times.read(cells);
    if (!(time >= Date.UTC(EARLIEST_DAILY_YEAR, 0, 1) && time <= LATEST_TIME)) {
      const values = [...this.groups[0].fields.values()].map(({ index }) => cells[index]);
      return body.setsAside(row, times.written(cells), values) ? undefined : badDate(times.written(cells));
    }
    this.reportStrays();
    // A day goes by its date as written. An epoch time has none, so it takes that of the file's zone, or of UTC.
    const { shape, offset } = times.parser;
    const local = shape === 'instant' ? time + (offset ?? this.zone?.offsetAt(time) ?? 0) : time;
    if (
      shape === 'instant' &&
      !offset &&
      this.zone === undefined &&
      time % DAY_MS > DAY_MS / 2 &&
      time % DAY_MS < DAY_MS - 1000
    ) {
      this.warn(
        'date_assumed',
        `Times such as ${quote(times.written(cells))} were given their date in UTC. If they are local midnights east of it, each is a day early: send plain dates.`,
      );
    }
    return body.widthFault(row) ?? Math.floor(local / DAY_MS);
  }

  private addDay(date: EpochDay, cells: Cell[], group: DailyColumns): Fault | undefined {
    const { upload } = this;
    const { fields, tradedClose } = group;
    this.used.add(group);
    // The service's own listing marks the days that are not whole.
    const isPartial = this.status !== undefined && /^(thin|open)$/.test(textOf(cells[this.status.index]));
    if (isPartial || [...fields.values()].every(({ index }) => isMissing(cells[index]))) {
      upload.emptyRows++;
      return undefined;
    }
    const day = blankDay(date);
    for (const [field, { index, name }] of fields) {
      const value = isMissing(cells[index]) ? NaN : this.readValue(field, cells[index], name);
      if (typeof value !== 'number') return value;
      day[field] = value;
    }
    const adjustment = tradedClose ? day.close / this.numbers.read(cells[tradedClose.index]) : 1;
    day.open = isUsablePrice(adjustment) ? day.open * adjustment : NaN;
    if (Math.abs(adjustment - 1) > 1e-9) {
      this.warn(
        'adjusted_close',
        `${quote(fields.get('close')?.name)} was read as the close, and opens were adjusted with it. Declare no adjustments for what it already covers.`,
      );
    }

    const earlier = upload.days.get(date);
    if (earlier && [...fields.keys()].some((field) => !Object.is(earlier[field], day[field]))) {
      const message = advise`${formatDate(date)} has a second row, with other values. Keep one row a day; if they are intraday prices, ${readAs('prices')}.`;
      return { code: 'duplicate_date', ...message };
    }
    upload.days.set(date, earlier ?? day);
    if (++upload.accepted <= MAX_DAILY_ROWS) return undefined;
    throw tooLarge(
      'too_many_rows',
      `The upload has more than ${count(MAX_DAILY_ROWS, 'daily row')}. Send one row a day, for one series.`,
    );
  }

  private readValue(field: MeasureField, cell: Cell, name: string): number | Fault {
    const signed = withLeadingMinus(cell);
    const bare = withoutPercentSign(signed);
    const value = this.numbers.read(bare);
    if (field === 'open' || field === 'close')
      return isUsablePrice(value) && bare === cell ? value : priceFault(cell, name, this.numbers);
    if (!(Math.abs(value) < 1e30) || (bare !== signed && POWERS[field] !== 1)) {
      return {
        code: 'bad_value',
        ...advise`${name} ${quote(cell)} ${this.numbers.otherMarkRemedy(cell) ?? 'is not a number. Correct it, or leave the cell empty.'}`,
      };
    }
    if (value < 0 && !SIGNED.includes(field)) {
      return {
        code: 'bad_value',
        detail: `${name} ${quote(cell)} is negative, which ${field} cannot be. Give the value itself, not its logarithm.`,
      };
    }
    return bare !== signed || this.upload.options.units === 'percent' ? value / 100 ** POWERS[field] : value;
  }

  private reportStrays(): void {
    for (const { number, cells } of this.body.takeStrays())
      this.upload.badRows.report(number, badDate(this.times?.written(cells) ?? ''));
  }

  private warn(code: string, detail: string): void {
    if (!this.upload.warnings.has(code)) this.upload.warnings.set(code, { code, detail });
  }
}

/** Accounting formats write a loss as (0.47%) or 0.47-. */
function withLeadingMinus(cell: Cell): Cell {
  return typeof cell === 'string'
    ? cell.replace(/^\(([\d.,]+ ?%?)\)(%?)$|^([\d.,]+ ?%?)-$/, '-$1$2$3')
    : cell;
}

function withoutPercentSign(cell: Cell): Cell {
  return typeof cell === 'string' && cell.endsWith('%') ? cell.slice(0, -1).trimEnd() : cell;
}

function badDate(text: string): Fault {
  return {
    code: 'bad_date',
    detail: `${quote(text)} is not a date that exists, in the file's order of day and month. Write it like 2024-03-15.`,
  };
}
