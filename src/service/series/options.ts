// The schemas of a series' options and of the hints for reading its files.
import { Type, type TUnsafe } from 'typebox';
import { ANNOUNCEMENT_TIMINGS, type AnnouncementList } from '../../engine/market/announcements.js';
import { CALENDAR_NAMES } from '../../engine/market/calendars/create.js';
import { WEEKDAYS } from '../../engine/market/series-options.js';
import { choice, closed, date } from '../fields.js';

const MOST_DATES = 5000;
const text = (description: string): TUnsafe<string> =>
  Type.Unsafe<string>({ type: 'string', minLength: 1, maxLength: 200, description });
const clockTime = Type.String({ maxLength: 5, description: 'A local time, as HH:MM.' });
const timing = Type.Optional(
  choice(ANNOUNCEMENT_TIMINGS, 'When the news comes; after-close moves the next trading day.'),
);
const expectedMove = Type.Optional(
  Type.Number({ description: "The day's mean absolute return, as a straddle prices it: 0.08 for 8%." }),
);
// Each of these two has one schema with two types. A union's errors would not say which field is wrong.
const announcementDates = Type.Array(
  Type.Unsafe({
    ...closed({ date, timing, expectedMove }, 'A date as YYYY-MM-DD, or an object with a date.'),
    type: ['string', 'object'],
  }),
  { maxItems: MOST_DATES },
);
const announcementList = {
  ...closed({ timing, dates: announcementDates }, 'A list of dates, or an object with timing and dates.'),
  ...announcementDates,
  type: ['array', 'object'],
};
const sessions = Type.Array(closed({ open: clockTime, close: clockTime }), {
  maxItems: 8,
  description:
    'Trading hours, such as [{"open":"09:00","close":"11:30"}]. A session may open on the evening before.',
});

export const calendar = text(`One of ${CALENDAR_NAMES.join(', ')}.`);

export const seriesOptions = {
  calendar,
  timezone: text('The zone of a calendar of your own, such as Europe/Paris.'),
  sessions,
  weekdays: Type.Array(choice(WEEKDAYS, 'The trading days of the week.'), { maxItems: 7 }),
  holidays: Type.Array(date, {
    maxItems: MOST_DATES,
    description: "Dates on which the market is shut, besides the calendar's own.",
  }),
  earlyCloses: Type.Array(closed({ date, close: clockTime }), { maxItems: MOST_DATES }),
  extraDays: Type.Array(closed({ date, sessions: Type.Optional(sessions) }), { maxItems: MOST_DATES }),
  samplingMinutes: Type.Integer({
    description: 'The step of the grid on which returns are taken; 5 by default.',
  }),
  returns: choice(['close-to-close', 'open-to-close'], 'open-to-close leaves the night out.'),
  bipower: choice(['staggered', 'adjacent'], 'Which returns bipower variation multiplies.'),
  jumpConfidence: Type.Number({ description: 'Of the daily jump test; 0.99 by default.' }),
  announcements: Type.Unsafe<Record<string, AnnouncementList>>({
    type: 'object',
    additionalProperties: announcementList,
    propertyNames: { minLength: 1, maxLength: 50 },
    maxProperties: 12,
    description:
      'Named lists of dates with news, such as {"fomc":["2024-03-20"],"earnings":{"timing":"after-close","dates":[{"date":"2024-05-02","expectedMove":0.04}]}}.',
  }),
  adjustments: Type.Array(closed({ date, factor: Type.Number() }), {
    maxItems: MOST_DATES,
    description:
      'Splits, dividends and rolls, each with a date and a factor by which earlier prices are multiplied: 0.25 for a 4-for-1 split.',
  }),
};

export const readOptions = {
  timezone: text('The zone of times that name none, such as America/New_York or UTC+2.'),
  barLabel: choice(['start', 'end'], 'Which end of a bar its time names.'),
  barMinutes: Type.Number({
    exclusiveMinimum: 0,
    maximum: 1440,
    description: 'The length of a bar in minutes.',
  }),
  dateOrder: choice(['dmy', 'mdy', 'ymd'], 'The order of day, month and year.'),
  timeColumn: text('The column that holds the time.'),
  priceColumn: text('The column that holds the price.'),
  symbolColumn: text('The column that holds the symbol.'),
  decimal: choice(['point', 'comma'], 'The decimal mark.'),
  encoding: text('The text encoding, such as windows-1252.'),
  onError: choice(['reject', 'skip'], 'reject, the default, stores nothing of a batch with a bad row.'),
};
