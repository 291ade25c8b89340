import { DAY_MS, formatDate } from '../../engine/market/dates.js';
import { advise, optionName, setOption, type Message } from '../../engine/remedy.js';
import { quote } from '../../engine/wording.js';
import type { Fault } from '../bad-rows.js';
import type { DateReader } from '../cells/dates.js';
import { formatClock, fromDayFraction, probeTime, TimeParser } from '../cells/times.js';
import { type Cell, isEmpty, textOf } from '../tables/table.js';
import { cellIn } from './sample.js';
import type { ClockStyle, TimeColumns } from './time-columns.js';

export function clockText(cell: Cell | undefined, style: ClockStyle): string {
  const text = textOf(cell);
  if (style === 'text' || !/^[\d.,]+$/.test(text)) return text;
  if (style !== 'day fraction') return text.length > style.length ? '?' : text.padStart(style.length, '0');
  const time = fromDayFraction(Number(text.replace(',', '.')), text);
  return time < DAY_MS ? formatClock(time) : '?';
}

/** Reads each row's time from its one or two columns. `parser` says what kind of time the last one was. */
export class TimeReader {
  readonly parser: TimeParser;
  private readonly dateParser: TimeParser;
  private readonly isSerial: boolean;
  private dateCell: Cell | undefined;
  private date = '';

  constructor(
    private readonly columns: TimeColumns,
    private readonly dates: DateReader,
  ) {
    this.parser = new TimeParser((text) => dates.read(text));
    this.dateParser = new TimeParser((text) => dates.read(text));
    this.isSerial = columns.time.filled
      .slice(0, 3)
      .every((cell) => probeTime(cell)?.format === 'spreadsheet serial');
  }

  get name(): string {
    const { time, clock } = this.columns;
    return clock ? `${time.name},${clock.column.name}` : time.name;
  }

  read(cells: Cell[]): number {
    const { time, clock, datesOnly } = this.columns;
    const cell = cellIn(cells, time);
    if (clock === undefined && !datesOnly) {
      const read = this.parser.read(cell);
      // Among other times, a number of that size is a stray price or a time cut short.
      return this.parser.format === 'spreadsheet serial' && !this.isSerial ? NaN : read;
    }
    if (cell !== this.dateCell) {
      const text = textOf(cell);
      const day = /^\d{6}$/.test(text)
        ? this.dates.read(text)
        : Math.floor(this.dateParser.read(cell) / DAY_MS);
      [this.dateCell, this.date] = [cell, Math.abs(day) < 1e6 ? formatDate(day) : ''];
    }
    if (clock === undefined) return this.parser.read(this.date);
    const clockCell = cellIn(cells, clock.column);
    return this.date === '' || isEmpty(clockCell)
      ? NaN
      : this.parser.read(`${this.date} ${clockText(clockCell, clock.style)}`);
  }

  written(cells: Cell[]): string {
    const { time, clock } = this.columns;
    const text = textOf(cellIn(cells, time));
    return clock ? `${text} ${textOf(cellIn(cells, clock.column))}`.trim() : text;
  }

  /** Why `read` gave NaN. */
  fault(cells: Cell[]): Fault {
    const text = this.written(cells);
    let reason: string | Message =
      advise`is not a date and time that exists. Write it like 2024-03-15T13:35:00Z, or name another column with ${optionName('timeColumn')}.`;
    if (text === '')
      return {
        code: 'bad_time',
        detail: `the time (${quote(this.name)}) is missing. Fill it in or remove the row.`,
      };
    if (/^\d[.,]?\d*e\+?\d+$/i.test(text)) {
      reason =
        'was rounded by a spreadsheet, and its digits are lost. Send the original file, or format the column as a number before saving.';
    } else if (/^\d\d?:\d\d(\.\d)?$|^\d\d?:\d\d:\d\d/.test(text)) {
      reason = 'has no date. Add a column of dates, or write it like 2024-03-15T13:35:00Z.';
    } else if (this.dates.order !== undefined && /^\d\d?\D/.test(text) && probeTime(text)) {
      reason = advise`does not fit the date order ${this.dates.order}, in which the file is read. Correct the row, or ${setOption('dateOrder')}.`;
    }
    return { code: 'bad_time', ...advise`the time ${quote(text)} ${reason}` };
  }
}
