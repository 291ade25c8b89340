import { DAY_MS, weekdayOf, type EpochDay } from '../dates.js';

export const [SUNDAY, MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY, SATURDAY] = [0, 1, 2, 3, 4, 5, 6];

/** January is month 1. */
export function dateOf(year: number, month: number, day: number): EpochDay {
  return Date.UTC(year, month - 1, day) / DAY_MS;
}

export function yearOf(day: EpochDay): number {
  return new Date(day * DAY_MS).getUTCFullYear();
}

export function nthWeekday(year: number, month: number, weekday: number, nth: number): EpochDay {
  const first = dateOf(year, month, 1);
  return first + ((weekday - weekdayOf(first) + 7) % 7) + 7 * (nth - 1);
}

export function lastWeekday(year: number, month: number, weekday: number): EpochDay {
  return nthWeekday(year, month + 1, weekday, 1) - 7;
}

function isWeekend(day: EpochDay): boolean {
  return weekdayOf(day) === SATURDAY || weekdayOf(day) === SUNDAY;
}

export function weekdayOnOrAfter(day: EpochDay): EpochDay {
  return isWeekend(day) ? weekdayOnOrAfter(day + 1) : day;
}

export function weekdayOnOrBefore(day: EpochDay): EpochDay {
  return isWeekend(day) ? weekdayOnOrBefore(day - 1) : day;
}

export function nearestWeekday(day: EpochDay): EpochDay {
  return weekdayOf(day) === SATURDAY ? day - 1 : weekdayOnOrAfter(day);
}

export function mondayIfSunday(day: EpochDay): EpochDay {
  return weekdayOf(day) === SUNDAY ? day + 1 : day;
}

/** Gregorian Easter Sunday, by Lichtenberg's (1997) form of Gauss's formula. */
export function easterSunday(year: number): EpochDay {
  const century = Math.floor(year / 100);
  const leapDaysDropped = Math.floor((3 * century + 3) / 4);
  const moonShift = 15 + leapDaysDropped - Math.floor((8 * century + 13) / 25);
  const golden = year % 19;
  const seed = (19 * golden + moonShift) % 30;
  const fullMoon = dateOf(year, 3, 21 + seed - Math.floor((seed + Math.floor(golden / 11)) / 29));
  return fullMoon + 7 - weekdayOf(fullMoon);
}

export function when(condition: boolean, ...days: EpochDay[]): EpochDay[] {
  return condition ? days : [];
}

/** Days that follow no rule, by year: `'01-27 10-01..10-07'` is a day and a range. */
export type DateTable = Readonly<Record<number, string>>;

export function listedIn(table: DateTable, year: number): EpochDay[] {
  return (table[year]?.split(' ') ?? []).flatMap((entry) => {
    const [first, last = first] = entry.split('..').map((text) => Date.parse(`${year}-${text}`) / DAY_MS);
    return Array.from({ length: last - first + 1 }, (_, index) => first + index);
  });
}
