import { dateOf, easterSunday } from './holiday-rules.js';
import { hours, type CalendarRules } from './rules.js';

export const NATIONAL_STOCK_EXCHANGE_OF_INDIA: CalendarRules = {
  timezone: 'Asia/Kolkata',
  sessions: hours('09:15-15:30'),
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
    ],
  }),
};
