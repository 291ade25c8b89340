import {
  christmasDays,
  dateOf,
  datesOf,
  easterSunday,
  MONDAY,
  nthWeekday,
  weekdayFrom,
  weekdayOnOrAfter,
  when,
} from './holiday-rules.js';
import { hours, type CalendarRules } from './rules.js';

export const TORONTO_STOCK_EXCHANGE: CalendarRules = {
  timezone: 'America/Toronto',
  sessions: hours('09:30-16:00'),
  years: [2000],
  exceptions: (year) => ({
    holidays: [
      ...datesOf(year, '01-01 07-01').map(weekdayOnOrAfter),
      ...when(year >= 2008, nthWeekday(year, 2, MONDAY, 3)), // Family Day
      easterSunday(year) - 2,
      weekdayFrom(dateOf(year, 5, 18), MONDAY), // Victoria Day
      nthWeekday(year, 8, MONDAY, 1), // Civic Holiday
      nthWeekday(year, 9, MONDAY, 1), // Labour Day
      nthWeekday(year, 10, MONDAY, 2), // Thanksgiving
      ...christmasDays(year),
      ...when(year === 2001, ...datesOf(year, '09-11 09-12')),
    ],
    earlyCloses: { '13:00': when(year >= 2010, dateOf(year, 12, 24)) },
  }),
};
