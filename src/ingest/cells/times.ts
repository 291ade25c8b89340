import { DAY_MS, type EpochDay, HOUR_MS, MINUTE_MS } from '../../engine/market/dates.js';
import type { TimeZone } from '../../engine/market/time-zone.js';
import { type Cell, isEmpty, textOf } from '../tables/table.js';
import { anyDate } from './dates.js';
import { readZone, type WrittenZone } from './zones.js';

/** An `instant` needs no zone, a `wall` time does, and a `date` has no time of day. */
export type TimeShape = 'instant' | 'wall' | 'date';

const DIGITS = /^-?\d+([.,]\d+)?(e\+?\d+)?$/i;
const ISO_UTC = /^\d{4}-\d\d-\d\dT([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d{3})?Z$/;
const WITH_CLOCK =
  /^(.*?)(?:[\s,_T@:-]+(?:at )?|(?<=日)|(?<=\d)D)([上下]午|午[前後]|오[전후])? ?(\d\d?)[:h时時](\d\d)(?:[:分](\d\d?)秒?(?:[.,:](\d{1,9}))?)?(.*)$/i;
const WITH_OTHER_CLOCK = /^(.{6,}?)[\s_T]+()(\d\d?)[.-](\d\d)(?:[.-](\d\d)(?:[.,](\d{1,9}))?)?(\D.*|)$/i;
const WITH_COMPACT_CLOCK = /^(.{6,}?)[\s_T;-]+()(\d\d)(\d\d)(?:(\d\d)(?:[., ]?(\d{3,9}))?)?(\D.*|)$/i;
const WITH_HOUR = /^(.{6,}?)[\s,T]+()(\d\d?)()()()([- ]?[ap]m.*|Z)$/i;
const ALL_COMPACT = /^((?:19|20)\d{6})()(\d\d)(\d\d)(?:(\d\d)(?:[.,]?(\d{3}))?)?()$/;
const AFTER_CLOCK = /^(?:[- ]?([ap])\.? ?m\b\.?| Uhr)? ?(.*?)(?: ?\(.*\)|\[.*\])?(?: ((?:19|20)\d\d))?$/i;
const LONGEST_TIME = 100;

/** Spreadsheets count days from 1899-12-30. These bounds are 1927 and 2119. */
const SERIAL = { least: 10_000, most: 80_000, epoch: 25_569 };
/** .NET counts 100 ns from the year 1. As epoch nanoseconds, these would all lie around 1990. */
const TICKS = { least: 6.229e17, most: 6.624e17, epochMs: 62_135_596_800_000 };

/** Epoch milliseconds of a count of seconds, milliseconds, microseconds or nanoseconds, told by its size. */
export function fromEpoch(count: number): number {
  const size = Math.abs(count);
  if (size < 1e10) return Math.round(count * 1e6) / 1000;
  if (size < 1e13) return count;
  return size < 1e16 ? count / 1000 : Math.round(count / 1000) / 1000;
}

function epochUnit(size: number): string {
  if (size < 1e10) return 'epoch seconds';
  if (size < 1e13) return 'epoch milliseconds';
  return size < 1e16 ? 'epoch microseconds' : 'epoch nanoseconds';
}

/** A fraction of a day in milliseconds: the whole minute or second that its decimals stand for, if one does. */
export function fromDayFraction(days: number, text: string): number {
  const time = days * DAY_MS;
  const decimals = /[.,](\d+)$/.exec(text)?.[1].length ?? 0;
  const error = Math.max(0.5, DAY_MS / 10 ** Math.max(decimals, 4) / 2);
  const nearest = [MINUTE_MS, 1000].map((step) => Math.round(time / step) * step);
  return nearest.find((round) => Math.abs(round - time) <= error) ?? Math.round(time);
}

/** Milliseconds since midnight, up to a whole day, as a time of day. */
export function formatClock(time: number): string {
  const micros = Math.round(time * 1000);
  const [hour, minute, second] = [micros / 3.6e9, (micros / 6e7) % 60, (micros / 1e6) % 60].map((part) =>
    String(Math.floor(part)).padStart(2, '0'),
  );
  return `${hour}:${minute}:${second}${micros % 1e6 === 0 ? '' : `.${String(micros % 1e6).padStart(6, '0')}`}`;
}

/** Milliseconds of the digits after a second's decimal mark. */
function fromFraction(digits: string): number {
  return Number(digits.padEnd(6, '0').slice(0, 6)) / 1000;
}

/** Reads a time in any spelling. Beside the number that `read` returns, the fields say what kind it was. */
export class TimeParser {
  shape: TimeShape = 'instant';
  format = '';
  /** For an instant, how far ahead of UTC it was written; undefined for an epoch time. */
  offset: number | undefined;
  /** For a wall time, the place written beside it. */
  place: TimeZone | undefined;
  /** For a wall time, an abbreviation beside it that does not settle its clock. */
  unclearZone: string | undefined;
  private dateText = '';
  private day: EpochDay = NaN;
  private suffixText = '';
  private suffix: { meridiem?: string; zoneText?: string; written?: WrittenZone; year?: string } = {};

  constructor(private readonly readDate: (text: string) => EpochDay) {}

  /** Milliseconds since 1970 (on the local clock, unless the shape is `instant`), or NaN. */
  read(cell: Cell | undefined): number {
    this.offset = this.place = this.unclearZone = undefined;
    if (typeof cell === 'number') return this.readNumber(cell, undefined);
    if (isEmpty(cell)) return NaN;
    if (typeof cell !== 'string')
      return this.found(Number(cell) % DAY_MS === 0 ? 'date' : 'wall', 'date cell', Number(cell));
    if (cell.length > LONGEST_TIME) return NaN;
    if (ISO_UTC.test(cell)) return this.readIsoUtc(cell);
    if (DIGITS.test(cell)) return this.readNumber(Number(cell.replace(',', '.')), cell);
    const text = /\s\s|[^\S ]/.test(cell) ? cell.replace(/\s+/g, ' ') : cell;
    const parts = WITH_CLOCK.exec(text);
    const clocked = parts ? this.readParts(parts) : NaN;
    if (!Number.isNaN(clocked)) return clocked;
    const day = this.dayOf(text);
    if (!Number.isNaN(day)) return this.found('date', 'date', day * DAY_MS);
    for (const pattern of [WITH_COMPACT_CLOCK, WITH_OTHER_CLOCK, WITH_HOUR]) {
      const other = pattern.exec(text);
      const time = other ? this.readParts(other) : NaN;
      if (!Number.isNaN(time)) return time;
    }
    const wrapped = /^\/Date\((\d+)([+-]\d{4})?\)\/$/.exec(text);
    return wrapped ? this.readNumber(Number(wrapped[1]), undefined) : NaN;
  }

  private found(shape: TimeShape, format: string, time: number): number {
    this.shape = shape;
    this.format = format;
    return time;
  }

  /** The commonest spelling, without the cost of taking it apart. */
  private readIsoUtc(text: string): number {
    const digit = (at: number): number => text.charCodeAt(at) - 48;
    const seconds =
      (10 * digit(11) + digit(12)) * 3600 + (10 * digit(14) + digit(15)) * 60 + 10 * digit(17) + digit(18);
    const fraction = text.length > 20 ? 100 * digit(20) + 10 * digit(21) + digit(22) : 0;
    this.offset = 0;
    return this.found(
      'instant',
      'ISO 8601',
      this.dayOf(text.slice(0, 10)) * DAY_MS + seconds * 1000 + fraction,
    );
  }

  private readNumber(value: number, written: string | undefined): number {
    if (value >= SERIAL.least && value < SERIAL.most && !written?.startsWith('0')) {
      const time = fromDayFraction(value - SERIAL.epoch, written ?? String(value));
      return this.found(Number.isInteger(value) ? 'date' : 'wall', 'spreadsheet serial', time);
    }
    const size = Math.abs(value);
    if (size < 1e8) {
      // Six digits could be a price or a count, so only eight are taken for a date.
      const digits = written?.length === 8 ? written : String(value);
      return /^\d{8}$/.test(digits) ? this.found('date', 'compact digits', this.dayOf(digits) * DAY_MS) : NaN;
    }
    // A spreadsheet shows 1.71051E+12 for a long number, and saves no more digits than it shows.
    if (written !== undefined && /^\d[.,]?\d{0,7}e/i.test(written)) return NaN;
    const mayBeCompact =
      (size > 1.9e11 && size < 2.1e11) ||
      (size > 1.9e13 && size < 2.1e13) ||
      (size > 1.9e16 && size < 2.1e16);
    const parts = mayBeCompact ? ALL_COMPACT.exec(written ?? String(value)) : null;
    if (parts) return this.found('wall', 'compact digits', this.readParts(parts));
    if (value > TICKS.least && value < TICKS.most)
      return this.found('wall', '.NET ticks', Math.round(value / 1e4) - TICKS.epochMs);
    return this.found('instant', epochUnit(size), fromEpoch(value));
  }

  private dayOf(text: string): EpochDay {
    if (text !== this.dateText) [this.day, this.dateText] = [this.readDate(text), text];
    return this.day;
  }

  private readSuffix(text: string): void {
    const [, meridiem, zoneText, year] = AFTER_CLOCK.exec(text) ?? ['', undefined, text];
    const written = zoneText ? readZone(zoneText.replace(/^([+-]\d{4}) [A-Z]{3,4}$/, '$1')) : undefined;
    this.suffixText = text;
    this.suffix = { meridiem, zoneText, written, year };
  }

  private readParts(parts: RegExpExecArray): number {
    if (parts[7] !== this.suffixText) this.readSuffix(parts[7]);
    const { meridiem = parts[2], zoneText, written, year } = this.suffix;
    let hour = Number(parts[3]);
    const minute = Number(parts[4]);
    const second = Number(parts[5] ?? 0);
    if (meridiem) {
      const isAfternoon = /[p下後후]/i.test(meridiem);
      if (hour > 12 && !isAfternoon) return NaN;
      if (hour <= 12) hour = (hour % 12) + (isAfternoon ? 12 : 0);
    }
    if (minute > 59 || second > 60 || hour > 24 || (hour === 24 && minute + second > 0)) return NaN;
    if (zoneText && written === undefined && !/^[A-Z]{2,5}$/.test(zoneText)) return NaN;
    const day = this.dayOf(year === undefined ? parts[1] : `${parts[1]} ${year}`);
    const fraction = parts[6] ? fromFraction(parts[6]) : 0;
    const wall = day * DAY_MS + hour * HOUR_MS + minute * MINUTE_MS + second * 1000;
    const format = parts[1][4] === '-' ? 'ISO 8601' : 'date and time';
    if (Number.isNaN(wall) || !zoneText) return this.found('wall', format, wall + fraction);

    const isPlace = written?.zone.name.includes('/');
    const offset = isPlace ? written?.statedOffset : written?.zone.offsetAt(0);
    if (offset !== undefined && written?.zone.offsetAt(wall - offset) === offset) {
      this.offset = offset;
      return this.found('instant', format, wall - offset + fraction);
    }
    if (written && offset === undefined) this.place = written.zone;
    else this.unclearZone = zoneText;
    return this.found('wall', format, wall + fraction);
  }
}

const probe = new TimeParser(anyDate);

/** What a cell would be as a time between 1800 and 2100, under any order of day and month. */
export function probeTime(
  cell: Cell | undefined,
): { time: number; shape: TimeShape; format: string } | undefined {
  if (typeof cell === 'string' && !/\d/.test(cell)) return undefined;
  const time = probe.read(cell);
  return time > -5.4e12 && time < 4.11e12
    ? { time, shape: probe.place ? 'instant' : probe.shape, format: probe.format }
    : undefined;
}

export function timeShapeOf(cell: Cell | undefined): TimeShape | undefined {
  return probeTime(cell)?.shape;
}

/** Whether numbers are epoch times on whole minutes, one after another, which ids and amounts are not. */
export function areEpochMinutes(cells: (Cell | undefined)[]): boolean {
  const times = cells.slice(0, 12).map((cell) => {
    const read = probeTime(cell);
    return read?.format.startsWith('epoch') ? read.time : NaN;
  });
  const steps = times.slice(1).map((time, row) => Math.sign(time - times[row]));
  return (
    steps.length >= 2 &&
    steps.every((step) => step !== 0 && step === steps[0]) &&
    times.every((time) => time % MINUTE_MS === 0)
  );
}

/** Whether a cell is a written time of day. */
export function isClock(cell: Cell | undefined): boolean {
  return (
    typeof cell === 'string' &&
    /^(\D\D ?)?\d\d?(:\d\d| ?[ap]m|\.\d\d\.\d\d)/i.test(cell) &&
    probeTime(`2000-01-01 ${textOf(cell)}`) !== undefined
  );
}
