import { DAY_MS, type EpochDay } from '../../engine/market/dates.js';
import { Problem, type Warning } from '../../engine/problem.js';
import { advise, setOption } from '../../engine/remedy.js';
import { quote } from '../../engine/wording.js';
import type { ReadOptions } from '../contract.js';
import { type Hindsight, ReadAgain } from '../hindsight.js';

export type DateOrder = NonNullable<ReadOptions['dateOrder']>;

/** How the months begin in English, German, French, Spanish, Italian, Portuguese and Dutch, without accents. */
const MONTHS = [
  /^(jan|ene|gen)/,
  /^fe[bv]/,
  /^(mar|mrz|mrt|maa)/,
  /^a[pbv]r/,
  /^(ma[yig]|mei)/,
  /^(jun|juin|giu)/,
  /^(jul|juil|lug)/,
  /^(aug|aou|ago)/,
  /^se[pt]/,
  /^(o[ckt]t|out)/,
  /^nov/,
  /^d(e[cz]|ic)/,
];
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +/i;
const THREE_NUMBERS = /^(\d{1,4})(?:[-/ 年년]|\.) ?(\d\d?)(?:[-/ 月월]|\.) ?(\d{1,4})[.日일]?$/;
const DAY_MONTH_NAME = /^(\d{1,4})(?:st|nd|rd|th)?[-/. ]*(?:de )?([a-z]{3,10})[-/., ]*(?:de )?(\d{1,4})$/;
const MONTH_NAME_DAY = /^([a-z]{3,10})[-/. ]*(\d\d?)(?:st|nd|rd|th)?[-/., ]+(\d\d|\d{4})$/;

/** NaN for a date that does not exist. */
export function epochDay(year: number, month: number, day: number): EpochDay {
  if (!(year >= 1000 && month >= 1 && month <= 12 && day >= 1)) return NaN;
  const time = Date.UTC(year, month - 1, day);
  return day <= 28 || time < Date.UTC(year, month) ? time / DAY_MS : NaN;
}

/** As POSIX reads two digits: 69 is 1969 and 68 is 2068. */
function fullYear(digits: string): number {
  if (digits.length === 2) return Number(digits) + (Number(digits) < 69 ? 2000 : 1900);
  return digits.length === 4 ? Number(digits) : NaN;
}

function inOrder([first, second, third]: string[], order: DateOrder): EpochDay {
  if (order === 'ymd') return epochDay(fullYear(first), Number(second), Number(third));
  const [day, month] = order === 'dmy' ? [first, second] : [second, first];
  return epochDay(fullYear(third), Number(month), Number(day));
}

function withMonthName(text: string): EpochDay {
  const plain = text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
  const monthOf = (name: string): string => String(MONTHS.findIndex((month) => month.test(name)) + 1);
  const dayFirst = DAY_MONTH_NAME.exec(plain);
  if (dayFirst)
    return inOrder(
      [dayFirst[1], monthOf(dayFirst[2]), dayFirst[3]],
      dayFirst[1].length === 4 ? 'ymd' : 'dmy',
    );
  const monthFirst = MONTH_NAME_DAY.exec(plain);
  return monthFirst ? inOrder([monthOf(monthFirst[1]), monthFirst[2], monthFirst[3]], 'mdy') : NaN;
}

/** The day of a spelling that has one reading (NaN if it has none), or else the three numbers whose order is open. */
function parseDateText(written: string): EpochDay | string[] {
  const text = written.replace(WEEKDAY, '');
  const parts = (
    THREE_NUMBERS.exec(text) ??
    /^((?:18|19|20)\d\d)(0\d|1[0-2])(\d\d)$/.exec(text) ??
    /^(\d\d)(\d\d)(\d\d|(?:19|20)\d\d)$/.exec(text)
  )?.slice(1);
  if (parts === undefined) return withMonthName(text);
  // Taiwan counts its years from 1912.
  if (/^1\d\d$/.test(parts[0])) return epochDay(1911 + Number(parts[0]), Number(parts[1]), Number(parts[2]));
  return parts[0].length === 4 ? inOrder(parts, 'ymd') : parts;
}

/** A date under any order: for telling what a column holds. */
export function anyDate(text: string): EpochDay {
  const parsed = parseDateText(text);
  if (typeof parsed === 'number') return parsed;
  return inOrder(parsed, 'dmy') || inOrder(parsed, 'mdy') || inOrder(parsed, 'ymd');
}

/**
 * Reads the dates of a whole file in one order. Until a date settles it, they are read month first; if that
 * proves wrong, the file is read again.
 */
export class DateReader {
  order: DateOrder | undefined;
  /** Whether any date needed the order. */
  used = false;
  private doubtful?: string;
  /** A date with a two-digit year, while nothing has shown at which end the year stands. */
  private shortYear?: { text: string; parts: string[] };
  private yearPlaced: boolean;

  constructor(
    given: DateOrder | undefined,
    private readonly hindsight: Hindsight,
  ) {
    this.order = given ?? hindsight.dateOrder;
    this.yearPlaced = given !== undefined || this.order === 'ymd';
  }

  read(text: string): EpochDay {
    const parts = parseDateText(text);
    if (typeof parts === 'number') return parts;
    this.used = true;
    if (!this.yearPlaced && parts[2].length <= 2) this.placeYear(text, parts);
    if (this.order !== undefined) return inOrder(parts, this.order);
    const [dayFirst, monthFirst] = [inOrder(parts, 'dmy'), inOrder(parts, 'mdy')];
    if (Number.isNaN(dayFirst) !== Number.isNaN(monthFirst)) {
      this.order = Number.isNaN(dayFirst) ? 'mdy' : 'dmy';
      if (this.order === 'dmy' && this.doubtful !== undefined) this.readAgain('dmy');
      return inOrder(parts, this.order);
    }
    if (!Object.is(dayFirst, monthFirst)) this.doubtful ??= text;
    return monthFirst;
  }

  /** Refuses a file that never settled the order. */
  finish(): Warning[] {
    if (this.order === undefined && this.doubtful !== undefined) {
      const message = advise`The date ${quote(this.doubtful)} could have the day or the month first, and no date in the file settles it. ${setOption('dateOrder', 'dmy')} or ${setOption('dateOrder', 'mdy')}${this.shortYear ? advise` (or ${setOption('dateOrder', 'ymd')})` : ''}.`;
      throw new Problem('invalid', 'ambiguous_date_order', message);
    }
    if (this.yearPlaced || this.shortYear === undefined || Number.isNaN(inOrder(this.shortYear.parts, 'ymd')))
      return [];
    const message = advise`In ${quote(this.shortYear.text)} the last number was taken for the year. If the first is, ${setOption('dateOrder', 'ymd')}.`;
    return [{ code: 'date_order_assumed', ...message }];
  }

  /** Of two dates that differ at one end only, that end is the day. */
  private placeYear(text: string, parts: string[]): void {
    const before = this.shortYear?.parts ?? parts;
    const [first, second, third] = parts.map((part, at) => part !== before[at]);
    const onlyLastMoved = third && !first && !second;
    if ((onlyLastMoved || Number(parts[0]) > 31) && !Number.isNaN(inOrder(parts, 'ymd')))
      this.readAgain('ymd');
    this.yearPlaced = first && !third;
    this.shortYear = { text, parts };
  }

  private readAgain(order: DateOrder): never {
    this.hindsight.dateOrder = order;
    throw new ReadAgain();
  }
}
