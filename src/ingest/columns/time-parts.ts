import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../engine/market/dates.js';
import { parseNumber } from '../cells/numbers.js';
import { formatClock, isClock, probeTime } from '../cells/times.js';
import { EARLIEST_TIME } from '../limits.js';
import { type Cell, textOf } from '../tables/table.js';
import { plainName } from './names.js';
import { type Column, derivedColumn, mostly, sourcesOf } from './sample.js';

const DATE_PARTS = [
  /^(year|yr|yyyy|yy|jahr|annee|an|anno|ano|jaar|rok|год|年|年份)$/,
  /^(month|mon|mo|mm|monat|mois|mes|mese|maand|месяц|月|月份)$/,
  /^(day|dd|dayofmonth|tag|jour|dia|giorno|dag|день|日)$/,
];
const OF_DAY = '(ofday|(since|after|from|past)midnight)';
const CLOCK_PARTS = [
  { name: /^(hours?|hr|hh|hourofday|stunde|heure|hora|ora|uur|час|时|時|小时)$/, unit: HOUR_MS },
  { name: new RegExp(`^(minutes?|mins?|mi|mm|minuto|minuut|минута|分|分钟)${OF_DAY}?$`), unit: MINUTE_MS },
  { name: new RegExp(`^(seconds?|secs?|ss|sekunde|seconde|segundo|секунда|秒)${OF_DAY}?$`), unit: 1000 },
  { name: new RegExp(`^(milliseconds?|millis|msec|ms|毫秒)${OF_DAY}?$`), unit: 1 },
];
/** A span since midnight, as pandas and kdb+ write one. */
const DURATION = /^0(?: days |D)(?=\d\d:)/;
/** The time of day down to nanoseconds, as in TAQ. */
const LONG_CLOCK = /^([01]\d|2[0-3])([0-5]\d)([0-5]\d)(\d{9})$/;

/** pandas writes whole numbers as 3.0 once a column has had a gap. */
function wholeText(cell: Cell | undefined): string {
  return textOf(cell).replace(/[.,]0$/, '');
}

/** From the columns of a year, a month (a number or a name) and a day. */
export function joinDate(parts: Column[]): Column {
  return derivedColumn(parts, 'date', (cells) => {
    const [year, month, day] = cells.map(wholeText);
    // The year stands first only with four digits.
    return `${year.length === 2 ? `${Number(year) < 69 ? 20 : 19}${year}` : year}-${month}-${day}`;
  });
}

/** Columns named as a year, a month and a day, as one. */
export function findDateParts(columns: Column[]): Column | undefined {
  const parts = DATE_PARTS.flatMap((part) => columns.find(({ name }) => part.test(plainName(name))) ?? []);
  const date = parts.length === DATE_PARTS.length ? joinDate(parts) : undefined;
  return date && mostly(date, probeTime) ? date : undefined;
}

/** From columns that count hours, minutes and so on. The first may count from midnight. */
export function joinClock(parts: Column[], units = CLOCK_PARTS.map(({ unit }) => unit)): Column {
  return derivedColumn(parts, 'time', (cells) => {
    const spans = cells.map((cell, at) => parseNumber(textOf(cell).replace(',', '.'), 'point') * units[at]);
    const time = spans.reduce((total, span) => total + span);
    // An hour of 9.30 could be half past nine or 18 minutes past.
    const fits = spans.every(
      (span, at) =>
        span >= 0 && span < (units[at - 1] ?? Infinity) && (units[at] <= 1000 || span % units[at] === 0),
    );
    return fits && time <= DAY_MS ? formatClock(time) : `(${cells.map(textOf).join(', ')})`;
  });
}

/** Columns named as hours, minutes and so on, as one. */
export function findClockParts(columns: Column[]): Column | undefined {
  const [parts, units]: [Column[], number[]] = [[], []];
  for (const { name, unit } of CLOCK_PARTS) {
    const part = columns.find(
      (column) =>
        name.test(plainName(column.name)) &&
        mostly(column, (cell) => /^\d+([.,]\d+)?$/.test(textOf(cell))) &&
        // "Min" is also a bar's low.
        (column.role !== 'low' ||
          (parts.length > 0 && mostly(column, (cell) => /^[0-5]?\d$/.test(wholeText(cell))))),
    );
    if (part === undefined && parts.length > 0) break;
    if (part === undefined) continue;
    parts.push(part);
    units.push(unit);
  }
  if (parts.length === 0) return undefined;
  // Minutes may also be those of an hour whose column is not known, or be written as hhmm.
  const countsFromMidnight =
    units[0] === HOUR_MS ||
    new RegExp(OF_DAY).test(plainName(parts[0].name)) ||
    parts[0].filled.some((cell) =>
      units[0] === MINUTE_MS ? Number(cell) % 100 >= 60 : Number(cell) * units[0] > HOUR_MS,
    );
  const clock = joinClock(parts, units);
  return countsFromMidnight && mostly(clock, isClock) ? clock : undefined;
}

/** The time of day alone, from a column that has a date with it. */
export function withoutDate(column: Column): Column {
  return derivedColumn([column], 'time', ([cell]) => {
    const read = probeTime(cell);
    return read && read.shape !== 'instant'
      ? formatClock(((read.time % DAY_MS) + DAY_MS) % DAY_MS)
      : textOf(cell);
  });
}

/** Digits that cannot be hhmmss, with or without decimals, count the seconds or milliseconds since midnight. */
function countedUnit({ filled }: Column, date: Column): number | undefined {
  if (!filled.every((cell) => /^[1-9]\d{0,7}(\.\d+)?$|^0$/.test(textOf(cell)))) return undefined;
  const [first, day] = [probeTime(filled[0]), probeTime(date.filled[0])];
  const isSerial = first && day && Math.abs(first.time - day.time) < 366 * DAY_MS;
  if (isSerial && !filled.every((cell) => Number.isInteger(Number(cell)))) return undefined;
  const values = filled.map(Number);
  const largest = Math.max(...values);
  const areClockDigits = (scale: number): boolean => {
    const misfits = values
      .map((value) => value / scale)
      .filter((digits) => digits % 100 >= 60 || digits % 10_000 >= 6000 || digits > 240_000);
    return misfits.length <= Math.max(1, values.length / 10);
  };
  if (largest > 2400 && largest < 86_400) return areClockDigits(1) ? undefined : 1000;
  return largest > 1e6 && largest < DAY_MS && !areClockDigits(100) && !areClockDigits(1000) ? 1 : undefined;
}

/** A column of times that stands beside the dates, respelled as a clock if it is one in another form. */
export function asClock(column: Column, date: Column): Column {
  const respell = (pattern: RegExp, form: string): Column | undefined =>
    mostly(column, (cell) => pattern.test(textOf(cell)))
      ? derivedColumn([column], 'time', ([cell]) => textOf(cell).replace(pattern, form))
      : undefined;
  const unit = countedUnit(column, date);
  if (unit !== undefined) return joinClock([column], [unit]);
  // Spreadsheets and databases give a bare time of day their own day zero: 1899, 1900 or 1970.
  const isOnDayZero = (cell: Cell): boolean => {
    const read = probeTime(cell);
    return read?.shape === 'wall' && read.format !== 'spreadsheet serial' && read.time < EARLIEST_TIME;
  };
  if (mostly(column, isOnDayZero)) return withoutDate(column);
  return respell(DURATION, '') ?? respell(LONG_CLOCK, '$1:$2:$3.$4') ?? column;
}

/** A column of times together with the AM or PM that has a column of its own, if the hours need it. */
export function withMeridiem(time: Column, columns: Column[]): Column {
  const next = (sourcesOf(time).at(-1) ?? time).index + 1;
  // Further off, or under a name such as "session", AM and PM may not go by the clock.
  const half = columns.find(({ index, role }) => index === next && role === undefined);
  const isHalf = (cell: Cell): boolean => /^[ap]\.?m\.?$/i.test(textOf(cell));
  const lacksIt = (cell: Cell): boolean => /(^| )\d\d?(:\d\d){1,2}(\.\d+)?$/.test(textOf(cell));
  return half && mostly(half, isHalf) && mostly(time, lacksIt)
    ? derivedColumn([time, half], time.role, (cells) => cells.map(textOf).join(' '))
    : time;
}
