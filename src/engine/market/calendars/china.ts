import { dateOf, easterSunday, mondayIfSunday } from './holiday-rules.js';
import { hours, type CalendarRules } from './rules.js';

export const HONG_KONG_EXCHANGE: CalendarRules = {
  timezone: 'Asia/Hong_Kong',
  sessions: hours('09:30-12:00', '13:00-16:00'),
  formerSessions: [
    { before: '2011-03-07', sessions: hours('10:00-12:30', '14:30-16:00') },
    { before: '2012-03-05', sessions: hours('09:30-12:00', '13:30-16:00') },
  ],
  exceptions(year) {
    const christmas = mondayIfSunday(dateOf(year, 12, 25));
    return {
      holidays: [
        ...[1, 5, 7, 10].map((month) => mondayIfSunday(dateOf(year, month, 1))),
        easterSunday(year) - 2,
        easterSunday(year) + 1,
        christmas,
        mondayIfSunday(christmas + 1),
      ],
      // A half day is the morning session, which has never run past 12:30.
      earlyCloses: { '12:30': [dateOf(year, 12, 24), dateOf(year, 12, 31)] },
    };
  },
};

export const SHANGHAI_STOCK_EXCHANGE: CalendarRules = {
  timezone: 'Asia/Shanghai',
  sessions: hours('09:30-11:30', '13:00-15:00'),
  exceptions: (year) => ({
    holidays: [dateOf(year, 1, 1), dateOf(year, 5, 1), ...[1, 2, 3].map((day) => dateOf(year, 10, day))],
  }),
};
