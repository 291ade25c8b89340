import { weekdayOf, type EpochDay } from '../dates.js';
import {
  dateOf,
  easterSunday,
  FRIDAY,
  lastWeekday,
  listedIn,
  MONDAY,
  mondayIfSunday,
  nearestWeekday,
  nthWeekday,
  THURSDAY,
  when,
  type DateTable,
} from './holiday-rules.js';
import { hours, type CalendarRules } from './rules.js';

/** New Year's Day, Good Friday and Christmas. A Saturday New Year is not made up for. */
function majorHolidays(year: number): EpochDay[] {
  return [mondayIfSunday(dateOf(year, 1, 1)), easterSunday(year) - 2, nearestWeekday(dateOf(year, 12, 25))];
}

function federalHolidays(year: number): EpochDay[] {
  return [
    ...when(year >= 1998, nthWeekday(year, 1, MONDAY, 3)), // Martin Luther King Jr. Day
    nthWeekday(year, 2, MONDAY, 3), // Washington's Birthday
    lastWeekday(year, 5, MONDAY), // Memorial Day
    ...when(year >= 2022, nearestWeekday(dateOf(year, 6, 19))), // Juneteenth
    nearestWeekday(dateOf(year, 7, 4)),
    nthWeekday(year, 9, MONDAY, 1), // Labor Day
    nthWeekday(year, 11, THURSDAY, 4), // Thanksgiving
  ];
}

function halfDays(year: number): EpochDay[] {
  const independenceDay = dateOf(year, 7, 4);
  // Until 2013, a Thursday Fourth of July shortened the Friday and not the Wednesday.
  const bridged = year < 2013 && weekdayOf(independenceDay + 1) === FRIDAY;
  return [
    ...when(year >= 1995, independenceDay + (bridged ? 1 : -1)),
    ...when(year >= 1993, nthWeekday(year, 11, THURSDAY, 4) + 1, dateOf(year, 12, 24)),
  ];
}

const NYSE_CLOSURES: DateTable = {
  1994: '04-27', // Richard Nixon's funeral
  2001: '09-11..09-14',
  2004: '06-11', // Ronald Reagan's
  2007: '01-02', // Gerald Ford's
  2012: '10-29..10-30', // Hurricane Sandy
  2018: '12-05', // George H. W. Bush's
  2025: '01-09', // Jimmy Carter's
};
const NYSE_SPECIAL_HALF_DAYS: DateTable = { 1997: '12-26', 1999: '12-31', 2003: '12-26' };

export const NEW_YORK_STOCK_EXCHANGE: CalendarRules = {
  timezone: 'America/New_York',
  sessions: hours('09:30-16:00'),
  years: [1993],
  exceptions: (year) => ({
    holidays: [...majorHolidays(year), ...federalHolidays(year), ...listedIn(NYSE_CLOSURES, year)],
    earlyCloses: { '13:00': [...halfDays(year), ...listedIn(NYSE_SPECIAL_HALF_DAYS, year)] },
  }),
};

const CME_DAYS_OF_MOURNING: DateTable = { 2018: '12-05', 2025: '01-09' };

/** Holiday hours differ by product; these are those of equity index futures. */
export const CME_GLOBEX: CalendarRules = {
  timezone: 'America/Chicago',
  sessions: hours('17:00-16:00'),
  years: [2015],
  exceptions: (year) => ({
    holidays: majorHolidays(year),
    earlyCloses: {
      '12:00': federalHolidays(year),
      // When the Fourth of July is a Saturday, the 3rd is the holiday itself and not its eve.
      '12:15': halfDays(year).filter((day) => !federalHolidays(year).includes(day)),
      '08:30': listedIn(CME_DAYS_OF_MOURNING, year),
    },
  }),
};
