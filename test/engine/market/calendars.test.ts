import fc from 'fast-check';
import { CALENDAR_NAMES, createCalendar } from '../../../src/engine/market/calendars/create.js';
import { checkSeriesOptions } from '../../../src/engine/market/check-options.js';
import { formatDate, formatTime, parseDate, weekdayOf } from '../../../src/engine/market/dates.js';
import { DEFAULT_SERIES_OPTIONS } from '../../../src/engine/market/series-options.js';

const spans = (...texts) => texts.map((text) => ({ open: text.slice(0, 5), close: text.slice(6) }));
const own = (...texts) => ({ timezone: 'UTC', sessions: spans(...texts) });

/** A day's sessions in UTC, each as `DDTHH:MM/DDTHH:MM`. */
const hoursOn = (options, date) =>
  createCalendar(options)
    .sessions(parseDate(date))
    .map(({ open, close }) => `${formatTime(open).slice(8, 16)}/${formatTime(close).slice(8, 16)}`)
    .join(' ');

// The exchanges' weekday closures, as the exchange_calendars package lists them.
test.each([
  ['XNYS', 2012, '01-02 01-16 02-20 04-06 05-28 07-04 09-03 10-29 10-30 11-22 12-25'],
  ['XNYS', 2021, '01-01 01-18 02-15 04-02 05-31 07-05 09-06 11-25 12-24'],
  ['XNYS', 2022, '01-17 02-21 04-15 05-30 06-20 07-04 09-05 11-24 12-26'],
  ['XETR', 2017, '04-14 04-17 05-01 06-05 10-03 10-31 12-25 12-26'],
  ['XLON', 2022, '01-03 04-15 04-18 05-02 06-02 06-03 08-29 09-19 12-26 12-27'],
  [
    'XTKS',
    2019,
    '01-01 01-02 01-03 01-14 02-11 03-21 04-29 04-30 05-01 05-02 05-03 05-06 07-15 08-12 09-16 09-23 10-14 10-22 11-04 12-31',
  ],
  ['XHKG', 2022, '02-01 02-02 02-03 04-05 04-15 04-18 05-02 05-09 06-03 07-01 09-12 10-04 12-26 12-27'],
  [
    'XSHG',
    2024,
    '01-01 02-09 02-12 02-13 02-14 02-15 02-16 04-04 04-05 05-01 05-02 05-03 06-10 09-16 09-17 10-01 10-02 10-03 10-04 10-07',
  ],
  ['XNSE', 2025, '02-26 03-14 03-31 04-10 04-14 04-18 05-01 08-15 08-27 10-02 10-21 10-22 11-05 12-25'],
  ['CME', 2024, '01-01 03-29 12-25'],
  ['XPAR', 2024, '01-01 03-29 04-01 05-01 12-25 12-26'],
  ['XAMS', 2001, '01-01 04-13 04-16 04-30 05-01 06-04 12-25 12-26 12-31'],
  ['XMIL', 2024, '01-01 03-29 04-01 05-01 08-15 12-24 12-25 12-26 12-31'],
  ['XMAD', 2021, '01-01 04-02 04-05 12-24 12-31'],
  ['XSWX', 2024, '01-01 01-02 03-29 04-01 05-01 05-09 05-20 08-01 12-24 12-25 12-26 12-31'],
  ['XSTO', 2024, '01-01 03-29 04-01 05-01 05-09 06-06 06-21 12-24 12-25 12-26 12-31'],
  ['XEUR', 2024, '01-01 03-29 04-01 05-01 12-24 12-25 12-26 12-31'],
  ['XTSE', 2022, '01-03 02-21 04-15 05-23 07-01 08-01 09-05 10-10 12-26 12-27'],
  ['XASX', 2022, '01-03 01-26 04-15 04-18 04-25 06-13 09-22 12-26 12-27'],
  [
    'XKRX',
    2025,
    '01-01 01-27 01-28 01-29 01-30 03-03 05-01 05-05 05-06 06-03 06-06 08-15 10-03 10-06 10-07 10-08 10-09 12-25 12-31',
  ],
  [
    'XTAI',
    2025,
    '01-01 01-23 01-24 01-27 01-28 01-29 01-30 01-31 02-28 04-03 04-04 05-01 05-30 09-29 10-06 10-10 10-24 12-25',
  ],
  ['XSES', 2025, '01-01 01-29 01-30 03-31 04-18 05-01 05-12 10-20 12-25'],
  ['BVMF', 2024, '01-01 02-12 02-13 03-29 05-01 05-30 11-15 11-20 12-24 12-25 12-31'],
  ['XJSE', 2025, '01-01 03-21 04-18 04-21 04-28 05-01 06-16 09-24 12-16 12-25 12-26'],
  ['XHKG', 2028, '01-26 01-27 01-28 04-04 04-14 04-17 05-01 05-02 05-29 10-02 10-04 10-26 12-25 12-26'],
  [
    'XSHG',
    2008,
    '01-01 02-06 02-07 02-08 02-11 02-12 04-04 05-01 05-02 06-09 09-15 09-29 09-30 10-01 10-02 10-03',
  ],
  ['IFEU', 2022, '04-15 12-26'],
  ['FX', 2024, ''],
])('%s has its holidays of %i', (name, year, expected) => {
  const calendar = createCalendar({ calendar: name });
  const shut = [];
  for (let day = parseDate(`${year}-01-01`); day <= parseDate(`${year}-12-31`); day++) {
    if (weekdayOf(day) % 6 !== 0 && calendar.sessions(day).length === 0) shut.push(formatDate(day).slice(5));
  }
  expect(shut.join(' ')).toBe(expected);
});

test.each([
  ['XNYS', '2024-03-08', '08T14:30/08T21:00'],
  ['XNYS', '2024-03-11', '11T13:30/11T20:00'],
  ['XNYS', '2024-11-29', '29T14:30/29T18:00'],
  ['XNYS', '2002-07-05', '05T13:30/05T17:00'],
  ['XETR', '2022-12-30', '30T08:00/30T13:00'],
  ['XLON', '2022-12-23', '23T08:00/23T12:30'],
  ['XTKS', '2011-11-18', '18T00:00/18T02:00 18T03:30/18T06:00'],
  ['XTKS', '2024-11-01', '01T00:00/01T02:30 01T03:30/01T06:00'],
  ['XTKS', '2024-11-05', '05T00:00/05T02:30 05T03:30/05T06:30'],
  ['XHKG', '2024-02-09', '09T01:30/09T04:00'],
  ['XNSE', '2024-03-11', '11T03:45/11T10:00'],
  ['CME', '2024-03-11', '10T22:00/11T21:00'],
  ['CME', '2024-07-04', '03T22:00/04T17:00'],
  ['CME', '2025-01-09', '08T23:00/09T14:30'],
  ['CME', '2025-07-03', '02T22:00/03T17:15'],
  ['CME', '2026-07-03', '02T22:00/03T17:00'],
  ['XPAR', '2024-12-24', '24T08:00/24T13:05'],
  ['XSTO', '2024-11-01', '01T08:00/01T12:00'],
  ['XASX', '2023-12-22', '21T23:00/22T03:10'],
  ['XKRX', '2024-11-14', '14T01:00/14T07:30'],
  ['BVMF', '2024-02-14', '14T16:00/14T21:00'],
  ['XSAU', '2024-03-10', '10T07:00/10T12:00'],
  ['XSAU', '2024-03-15', ''],
  ['XSAU', '2024-04-14', ''],
  ['FX', '2024-03-11', '10T21:00/11T21:00'],
  ['24x7', '2024-03-10', '10T00:00/11T00:00'],
])('%s trades on %s at %s', (calendar, date, expected) => {
  expect(hoursOn({ calendar }, date)).toBe(expected);
});

test("a user's sessions may start on the evening before, and a close at midnight ends the day", () => {
  expect(hoursOn(own('21:00-02:30', '09:00-15:00'), '2024-03-12')).toBe(
    '11T21:00/12T02:30 12T09:00/12T15:00',
  );
  expect(hoursOn(own('21:00-23:00', '09:00-15:00'), '2024-03-12')).toBe(
    '11T21:00/11T23:00 12T09:00/12T15:00',
  );
  expect(hoursOn(own('09:00-00:00'), '2024-03-15')).toBe('15T09:00/16T00:00');
});

test("a user's dates overrule the preset's", () => {
  const options = {
    calendar: 'XNYS',
    holidays: ['2024-03-12'],
    earlyCloses: [{ date: '2024-11-29', close: '13:15' }],
    extraDays: [{ date: '2024-07-04' }, { date: '2024-03-16', sessions: spans('10:00-11:00') }],
  };
  const dates = ['2024-03-12', '2024-11-29', '2024-07-04', '2024-03-16'];
  expect(dates.map((date) => hoursOn(options, date))).toEqual([
    '',
    '29T14:30/29T18:15',
    '04T13:30/04T20:00',
    '16T14:00/16T15:00',
  ]);
  expect(formatDate(createCalendar(options).nextTradingDay(parseDate('2024-03-11')))).toBe('2024-03-13');
});

test('calendars know their year, their day and whether they have a night', () => {
  const traits = (options) => {
    const { daysPerYear, fullDayMinutes, roundTheClock } = createCalendar(options);
    return [daysPerYear, fullDayMinutes, roundTheClock];
  };
  expect(['XNYS', 'XSHG', 'CME', 'FX', '24x7'].map((calendar) => traits({ calendar }))).toEqual([
    [252, 390, false],
    [252, 240, false],
    [252, 1380, false],
    [260, 1440, true],
    [365, 1440, true],
  ]);
  expect(traits(own('22:00-22:00'))).toEqual([260, 1440, true]);
});

test.each(CALENDAR_NAMES)('on %s an instant belongs to the earliest day whose sessions hold it', (name) => {
  const calendar = createCalendar({ calendar: name });
  const nudges = fc.array(fc.tuple(fc.integer({ min: 0, max: 96 }), fc.integer({ min: -1, max: 1 })));
  fc.assert(
    fc.property(fc.integer({ min: 15_000, max: 21_000 }), nudges, (day, moves) => {
      for (const [quarterHours, nudge] of moves) {
        const instant = day * 86_400_000 + quarterHours * 900_000 + nudge;
        const holds = (each) =>
          calendar.sessions(each).some(({ open, close }) => open <= instant && instant <= close);
        expect(calendar.tradingDayAt(instant)).toBe([day - 2, day - 1, day, day + 1, day + 2].find(holds));
      }
    }),
    { seed: 2 },
  );
});

test.each([
  [{}, 'needs trading hours'],
  [{ calendar: 'xnys' }, 'Did you mean "XNYS"'],
  [{ calendar: 'Nasdaq' }, 'Did you mean "XNYS"'],
  [{ calendar: 'constructor' }, 'There is no calendar'],
  [{ calendar: 'XNYS', sessions: spans('09:00-10:00') }, 'Set sessions to null'],
  [{ timezone: 'UTC' }, 'needs sessions too'],
  [{ ...own('09:00-10:00'), timezone: 'Mars/Olympus' }, 'not a time zone'],
  [own(), 'is empty'],
  [own('09:00-12:00', '11:00-15:00'), 'overlap'],
  [own('13:00-15:00', '09:00-11:30'), 'out of order'],
  [own('17:00-20:00', '19:00-22:00'), 'overlap'],
  [own('09:00-25:00'), '"25:00"'],
  [{ ...own('09:00-10:00'), weekdays: [] }, 'never trades'],
  [{ calendar: 'FX', holidays: ['2023-02-29'] }, 'holidays has "2023-02-29"'],
  [{ calendar: 'XNYS', earlyCloses: [{ date: '2024-03-12', close: '18:00' }] }, "outside that day's hours"],
  [{ calendar: 'XNYS', holidays: ['2024-03-12'], extraDays: [{ date: '2024-03-12' }] }, 'in both'],
  [{ calendar: 'FX', extraDays: [{ date: '2024-03-17', sessions: spans('12:00-18:00') }] }, 'opens before'],
  [{ calendar: 'XNYS', samplingMinutes: 400 }, '390 minutes'],
  [{ calendar: 'FX', jumpConfidence: 1 }, 'jumpConfidence'],
  [{ calendar: 'FX', adjustments: [{ date: '2024-03-12', factor: 0 }] }, 'above zero'],
  [{ calendar: 'FX', adjustments: [{ date: '2024-03-12', factor: 1e-200 }] }, 'rescale'],
  [{ calendar: 'FX', adjustments: Array(2).fill({ date: '2024-03-12', factor: 0.5 }) }, 'twice'],
  [{ calendar: 'FX', announcements: { fomc: ['20 March'] } }, '"fomc" has "20 March"'],
])('refuses %j', (options, remedy) => {
  expect(() => checkSeriesOptions({ ...DEFAULT_SERIES_OPTIONS, ...options })).toThrow(
    expect.objectContaining({ kind: 'invalid', detail: expect.stringContaining(remedy) }),
  );
});
