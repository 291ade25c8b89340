import { DAY_MS, weekdayOf, type EpochDay } from '../dates.js';

export const [SUNDAY, MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY, SATURDAY] = [0, 1, 2, 3, 4, 5, 6];

/** January is month 1. */
export function dateOf(year: number, month: number, day: number): EpochDay {
  return Date.UTC(year, month - 1, day) / DAY_MS;
}

export function yearOf(day: EpochDay): number {
  return new Date(day * DAY_MS).getUTCFullYear();
}

/** The first such weekday on or after a day. */
export function weekdayFrom(day: EpochDay, weekday: number): EpochDay {
  return day + ((weekday - weekdayOf(day) + 7) % 7);
}

export function nthWeekday(year: number, month: number, weekday: number, nth: number): EpochDay {
  return weekdayFrom(dateOf(year, month, 1), weekday) + 7 * (nth - 1);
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

/** Christmas Day and Boxing Day, each moved to the next free weekday. */
export function christmasDays(year: number): EpochDay[] {
  const christmas = weekdayOnOrAfter(dateOf(year, 12, 25));
  return [christmas, weekdayOnOrAfter(christmas + 1)];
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

/** Reads days of a year: `'01-27 10-01..10-07'` is a day and a range. */
export function datesOf(year: number, list: string): EpochDay[] {
  return list.split(' ').flatMap((entry) => {
    const [first, last = first] = entry
      .split('..')
      .map((text) => dateOf(year, Number(text.slice(0, 2)), Number(text.slice(3))));
    return Array.from({ length: last - first + 1 }, (_, index) => first + index);
  });
}

/** Days that follow no rule, by year, as `datesOf` reads them. */
export type DateTable = Readonly<Record<number, string>>;

export function listedIn(table: DateTable, year: number): EpochDay[] {
  return year in table ? datesOf(year, table[year]) : [];
}
