import {
  dateOf,
  easterSunday,
  lastWeekday,
  listedIn,
  MONDAY,
  nthWeekday,
  weekdayOnOrAfter,
  weekdayOnOrBefore,
  when,
  type DateTable,
} from './holiday-rules.js';
import { hours, type CalendarRules } from './rules.js';

const XETRA_CLOSURES: DateTable = { 2007: '05-28', 2017: '10-31' };

export const XETRA: CalendarRules = {
  timezone: 'Europe/Berlin',
  sessions: hours('09:00-17:30'),
  years: [2003],
  exceptions(year) {
    const easter = easterSunday(year);
    return {
      holidays: [
        dateOf(year, 1, 1),
        easter - 2,
        easter + 1,
        dateOf(year, 5, 1),
        ...when(year >= 2015 && year <= 2021, easter + 50), // Whit Monday
        ...when(year >= 2014 && year <= 2021, dateOf(year, 10, 3)), // Day of German Unity
        ...[24, 25, 26, 31].map((day) => dateOf(year, 12, day)),
        ...listedIn(XETRA_CLOSURES, year),
      ],
      earlyCloses: { '14:00': when(year >= 2010, weekdayOnOrBefore(dateOf(year, 12, 30))) },
    };
  },
};

/** Royal occasions and anniversaries, with the bank holidays that were moved for them. */
const LONDON_CLOSURES: DateTable = {
  2002: '06-03..06-04',
  2011: '04-29',
  2012: '06-04..06-05',
  2020: '05-08',
  2022: '06-02..06-03 09-19',
  2023: '05-08',
};

export const LONDON_STOCK_EXCHANGE: CalendarRules = {
  timezone: 'Europe/London',
  sessions: hours('08:00-16:30'),
  years: [2000],
  exceptions(year) {
    const easter = easterSunday(year);
    const christmas = weekdayOnOrAfter(dateOf(year, 12, 25));
    return {
      holidays: [
        weekdayOnOrAfter(dateOf(year, 1, 1)),
        easter - 2,
        easter + 1,
        ...when(year !== 2020, nthWeekday(year, 5, MONDAY, 1)),
        ...when(![2002, 2012, 2022].includes(year), lastWeekday(year, 5, MONDAY)),
        lastWeekday(year, 8, MONDAY),
        christmas,
        weekdayOnOrAfter(christmas + 1),
        ...listedIn(LONDON_CLOSURES, year),
      ],
      earlyCloses: { '12:30': [24, 31].map((day) => weekdayOnOrBefore(dateOf(year, 12, day))) },
    };
  },
};
