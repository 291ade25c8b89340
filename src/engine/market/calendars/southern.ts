import {
  christmasDays,
  dateOf,
  datesOf,
  easterSunday,
  listedIn,
  MONDAY,
  mondayIfSunday,
  nthWeekday,
  weekdayOnOrAfter,
  weekdayOnOrBefore,
  when,
  type DateTable,
} from './holiday-rules.js';
import { hours, type CalendarRules } from './rules.js';

const SYDNEY_CLOSURES: DateTable = { 2010: '04-26', 2011: '04-26', 2022: '09-22' };

export const AUSTRALIAN_SECURITIES_EXCHANGE: CalendarRules = {
  timezone: 'Australia/Sydney',
  sessions: hours('10:00-16:00'),
  years: [2000],
  exceptions: (year) => ({
    holidays: [
      ...datesOf(year, '01-01 01-26').map(weekdayOnOrAfter),
      easterSunday(year) - 2,
      easterSunday(year) + 1,
      dateOf(year, 4, 25), // Anzac Day
      nthWeekday(year, 6, MONDAY, 2), // The monarch's birthday
      ...christmasDays(year),
      ...listedIn(SYDNEY_CLOSURES, year),
    ],
    earlyCloses: {
      '14:10': when(year >= 2010 && year !== 2022, ...datesOf(year, '12-24 12-31').map(weekdayOnOrBefore)),
    },
  }),
};

export const B3: CalendarRules = {
  timezone: 'America/Sao_Paulo',
  sessions: hours('10:00-18:00'),
  years: [2000],
  formerSessions: [{ before: '2019-11-04', sessions: hours('10:00-17:00') }],
  exceptions(year) {
    const easter = easterSunday(year);
    const keepsLocalHolidays = year < 2020 || year === 2021;
    return {
      holidays: [
        ...datesOf(year, '01-01 04-21 05-01 09-07 10-12 11-02 11-15 12-24 12-25'),
        ...[-48, -47, -2, 60].map((days) => easter + days), // Carnival, Good Friday and Corpus Christi
        ...when(keepsLocalHolidays, ...datesOf(year, '01-25 07-09')),
        ...when((year >= 2004 && keepsLocalHolidays) || year >= 2024, dateOf(year, 11, 20)), // Black Consciousness Day
        weekdayOnOrBefore(dateOf(year, 12, 31)),
        ...when(year === 2014, dateOf(year, 6, 12)), // The opening of the World Cup
      ],
      otherHours: { [year < 2020 ? '13:00-17:00' : '13:00-18:00']: when(year >= 2016, easter - 46) }, // Ash Wednesday
    };
  },
};

/** Elections, and holidays declared by the president. */
const JOHANNESBURG_CLOSURES: DateTable = {
  2004: '04-14',
  2006: '03-01',
  2008: '05-02',
  2009: '04-22',
  2011: '05-18 12-27',
  2014: '05-07',
  2016: '08-03 12-27',
  2019: '05-08',
  2021: '11-01',
  2022: '12-27',
  2023: '12-15',
  2024: '05-29',
};

export const JOHANNESBURG_STOCK_EXCHANGE: CalendarRules = {
  timezone: 'Africa/Johannesburg',
  sessions: hours('09:00-17:00'),
  years: [2000],
  exceptions: (year) => ({
    holidays: [
      ...datesOf(year, '01-01 03-21 04-27 05-01 06-16 08-09 09-24 12-16 12-25 12-26').map(mondayIfSunday),
      easterSunday(year) - 2,
      easterSunday(year) + 1,
      ...listedIn(JOHANNESBURG_CLOSURES, year),
    ],
  }),
};
