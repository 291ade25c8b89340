import { listedIn, type DateTable } from './holiday-rules.js';
import { hours, type CalendarRules } from './rules.js';

/** Founding Day, the two Eids and National Day, which the exchange lists some years ahead. */
const CLOSURES: DateTable = {
  2021: '02-22 05-13..05-16 07-18..07-22 09-23',
  2022: '02-22 04-28..05-08 07-07..07-13',
  2023: '02-22 04-18..04-25 06-27..07-02',
  2024: '02-22 04-07..04-15 06-13..06-23 09-23',
  2025: '03-27..04-02 06-04..06-09 09-23',
  2026: '02-22 03-17..03-23 05-24..05-28 09-23',
  2027: '02-22 03-07..03-11 05-16..05-20 09-23',
  2028: '02-22 02-27..03-02 05-03..05-09',
  2029: '02-12..02-18 02-22 04-22..04-26 09-23',
};

export const SAUDI_EXCHANGE: CalendarRules = {
  timezone: 'Asia/Riyadh',
  weekdays: ['sun', 'mon', 'tue', 'wed', 'thu'],
  sessions: hours('10:00-15:00'),
  years: [2021, 2029],
  longestClosure: 7,
  exceptions: (year) => ({ holidays: listedIn(CLOSURES, year) }),
};
