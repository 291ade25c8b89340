import { DAY_MS } from '../../engine/market/dates.js';
import type { TimeZone } from '../../engine/market/time-zone.js';
import { quote } from '../../engine/wording.js';
import type { Fault } from '../bad-rows.js';
import type { DateReader } from '../cells/dates.js';
import type { TimeColumns } from '../columns/time-columns.js';
import { TimeReader } from '../columns/time-reader.js';
import { EARLIEST_DAILY_YEAR, LATEST_TIME } from '../limits.js';
import type { Cell } from '../tables/table.js';
import type { Stamp } from './stamps.js';

const EARLIEST_TIME = Date.UTC(EARLIEST_DAILY_YEAR, 0, 1);

/** Reads each row's date or time as it is written. Which trading day it stands for is settled later. */
export class StampReader {
  /** How the first time is spelled, and how far it is ahead of UTC. */
  format?: string;
  offset?: number;
  private readonly times: TimeReader | undefined;
  private undatedRows = 0;

  /** `zone` is that of the request or of the file. Without `columns`, the rows are numbered from day 0. */
  constructor(
    columns: TimeColumns | undefined,
    dates: DateReader,
    readonly zone: TimeZone | undefined,
  ) {
    this.times = columns && new TimeReader(columns, dates);
  }

  get name(): string | undefined {
    return this.times?.name;
  }

  read(cells: Cell[], line: number): Stamp | undefined {
    const { times } = this;
    if (times === undefined) return { wall: this.undatedRows++ * DAY_MS, clock: 'date', offset: 0, line };
    const time = times.read(cells);
    if (!(time >= EARLIEST_TIME && time <= LATEST_TIME)) return undefined;
    const { shape, format, offset: written, place } = times.parser;
    this.format ??= format;
    if (shape === 'date') return { wall: time, clock: 'date', offset: 0, line };
    const zone = place ?? this.zone;
    const isUtc = zone === undefined || zone.name === 'UTC';
    if (shape === 'wall') {
      const offset = zone ? time - zone.toInstant(time) : 0;
      return { wall: time, clock: zone === undefined ? 'local' : isUtc ? 'utc' : 'zoned', offset, line };
    }
    // A midnight in UTC is a date, whatever zone the market is in.
    const offset = written || (time % DAY_MS === 0 ? 0 : (zone?.offsetAt(time) ?? 0));
    this.offset ??= offset;
    return { wall: time + offset, clock: written || !isUtc ? 'zoned' : 'utc', offset, line };
  }

  written(cells: Cell[]): string {
    return this.times?.written(cells) ?? '';
  }

  /** Why `read` gave nothing. */
  fault(cells: Cell[]): Fault {
    return {
      code: 'bad_date',
      detail: `${quote(this.written(cells))} is not a date that exists, in the file's order of day and month. Write it like 2024-03-15.`,
    };
  }
}
