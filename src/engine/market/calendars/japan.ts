import { weekdayOf, type EpochDay } from '../dates.js';
import {
  dateOf,
  listedIn,
  MONDAY,
  nthWeekday,
  SUNDAY,
  weekdayOnOrAfter,
  weekdayOnOrBefore,
  when,
  type DateTable,
} from './holiday-rules.js';
import { hours, type CalendarRules } from './rules.js';

/** The enthronement, and the three holidays that were moved for the Olympic Games. */
const SPECIAL_HOLIDAYS: DateTable = {
  2019: '05-01 10-22',
  2020: '07-23 07-24 08-10',
  2021: '07-22 07-23 08-08',
};
const SYSTEM_FAILURES: DateTable = { 2020: '10-01' };

/** The day of the month of an equinox in Japan, from its moment in 1980 and the tropical year. Holds to 2099. */
function equinox(year: number, dayIn1980: number): number {
  return Math.floor(dayIn1980 + 0.242194 * (year - 1980)) - Math.floor((year - 1980) / 4);
}

function nationalHolidays(year: number): EpochDay[] {
  const olympic = year === 2020 || year === 2021;
  return [
    year >= 2000 ? nthWeekday(year, 1, MONDAY, 2) : dateOf(year, 1, 15), // Coming of Age Day
    dateOf(year, 2, 11),
    ...when(year >= 2020, dateOf(year, 2, 23)), // the Emperor's birthday
    dateOf(year, 3, equinox(year, 20.8431)),
    dateOf(year, 4, 29),
    dateOf(year, 5, 3),
    ...when(year >= 2007, dateOf(year, 5, 4)),
    dateOf(year, 5, 5),
    ...when(!olympic, year >= 2003 ? nthWeekday(year, 7, MONDAY, 3) : dateOf(year, 7, 20)), // Marine Day
    ...when(!olympic && year >= 2016, dateOf(year, 8, 11)), // Mountain Day
    year >= 2003 ? nthWeekday(year, 9, MONDAY, 3) : dateOf(year, 9, 15), // Respect for the Aged Day
    dateOf(year, 9, equinox(year, 23.2488)),
    ...when(!olympic, year >= 2000 ? nthWeekday(year, 10, MONDAY, 2) : dateOf(year, 10, 10)), // Sports Day
    dateOf(year, 11, 3),
    dateOf(year, 11, 23),
    ...when(year <= 2018, dateOf(year, 12, 23)), // the former Emperor's birthday
    ...listedIn(SPECIAL_HOLIDAYS, year),
  ];
}

/** A Sunday holiday is made up for on the next free day, and a day between two holidays is one too. */
function withSubstitutes(holidays: EpochDay[]): EpochDay[] {
  const nextFree = (day: EpochDay): EpochDay => (holidays.includes(day) ? nextFree(day + 1) : day);
  return holidays.flatMap((day) => [
    day,
    ...when(weekdayOf(day) === SUNDAY, nextFree(day)),
    ...when(holidays.includes(day + 2), day + 1),
  ]);
}

export const TOKYO_STOCK_EXCHANGE: CalendarRules = {
  timezone: 'Asia/Tokyo',
  years: [2000, 2099],
  sessions: hours('09:00-11:30', '12:30-15:30'),
  formerSessions: [
    { before: '2011-11-21', sessions: hours('09:00-11:00', '12:30-15:00') },
    { before: '2024-11-05', sessions: hours('09:00-11:30', '12:30-15:00') },
  ],
  exceptions: (year) => ({
    holidays: [
      ...[1, 2, 3].map((day) => dateOf(year, 1, day)),
      dateOf(year, 12, 31),
      ...withSubstitutes(nationalHolidays(year)),
      ...listedIn(SYSTEM_FAILURES, year),
    ],
    // The year's first and last days used to have no afternoon.
    earlyCloses: {
      '11:00': [
        ...when(year <= 2009, weekdayOnOrAfter(dateOf(year, 1, 4))),
        ...when(year <= 2008, weekdayOnOrBefore(dateOf(year, 12, 30))),
      ],
    },
  }),
};
