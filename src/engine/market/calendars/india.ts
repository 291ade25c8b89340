import { dateOf, easterSunday, listedIn, type DateTable } from './holiday-rules.js';
import { hours, type CalendarRules } from './rules.js';

/** Religious festivals and elections, which the exchange announces a year at a time. */
const CLOSURES: DateTable = {
  2015: '02-17 03-06 04-02 09-17 09-25 10-22 11-11..11-12 11-25',
  2016: '03-07 03-24 04-15 04-19 07-06 09-05 09-13 10-11..10-12 10-31 11-14',
  2017: '02-24 03-13 04-04 06-26 08-25 10-19..10-20',
  2018: '02-13 03-02 03-29 08-22 09-13 09-20 10-18 11-07..11-08 11-23',
  2019: '03-04 03-21 04-17 04-29 06-05 08-12 09-02 09-10 10-08 10-21 10-28 11-12',
  2020: '02-21 03-10 04-02 04-06 05-25 11-16 11-30',
  2021: '03-11 03-29 04-21 05-13 07-21 08-19 09-10 10-15 11-04..11-05 11-19',
  2022: '03-01 03-18 05-03 08-09 08-31 10-05 10-24 10-26 11-08',
  2023: '03-07 03-30 04-04 06-29 09-19 10-24 11-14 11-27',
  2024: '01-22 03-08 03-25 04-11 04-17 05-20 06-17 07-17 11-01 11-15 11-20',
  2025: '02-26 03-14 03-31 04-10 08-27 10-21..10-22 11-05',
  2026: '01-15 03-03 03-26 03-31 05-28 06-26 09-14 10-20 11-10 11-24',
};

export const NATIONAL_STOCK_EXCHANGE_OF_INDIA: CalendarRules = {
  timezone: 'Asia/Kolkata',
  sessions: hours('09:15-15:30'),
  years: [2015, 2026],
  longestClosure: 2,
  formerSessions: [
    { before: '2010-01-04', sessions: hours('09:55-15:30') },
    { before: '2010-10-18', sessions: hours('09:00-15:30') },
  ],
  exceptions: (year) => ({
    holidays: [
      dateOf(year, 1, 26), // Republic Day
      easterSunday(year) - 2,
      dateOf(year, 4, 14), // Ambedkar Jayanti
      dateOf(year, 5, 1), // Maharashtra Day
      dateOf(year, 8, 15), // Independence Day
      dateOf(year, 10, 2), // Gandhi Jayanti
      dateOf(year, 12, 25),
      ...listedIn(CLOSURES, year),
    ],
  }),
};
