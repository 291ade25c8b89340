// Doubts that come from holding a series' days to its calendar.
import { absentDays } from '../../market/absent-days.js';
import { tradesNearlyAllDay, type Calendar } from '../../market/calendar.js';
import { CALENDAR_NAMES, createCalendar } from '../../market/calendars/create.js';
import { formatDate, type EpochDay } from '../../market/dates.js';
import { advise, configureSeries, optionName } from '../../remedy.js';
import { count } from '../../wording.js';
import type { DayTable } from '../day.js';
import type { SeriesRules } from '../history.js';
import type { HoleMove } from '../holes.js';
import { classifyRows } from '../shut-days.js';
import { finding, formatMove, listDates, type Finding } from './finding.js';

const NO_DAYS: readonly EpochDay[] = [];

/** `FX` has no holidays, but hardly any source has a rate for Christmas Day or New Year's Day. */
function isCurrencyHoliday(date: EpochDay, { roundTheClock, daysPerYear }: Calendar): boolean {
  return roundTheClock && daysPerYear < 365 && /(12-25|01-01)$/.test(formatDate(date));
}

/** The trading days that are absent just before a day, unless they may well be holidays that the calendar lacks. */
export function absentBefore(days: DayTable, row: number, calendar: Calendar): readonly EpochDay[] {
  if (row === 0 || calendar.nextTradingDay(days.date[row - 1]) >= days.date[row]) return NO_DAYS;
  const between = absentDays([days.date[row - 1], days.date[row]], calendar);
  const absent = between.filter((date) => !isCurrencyHoliday(date, calendar));
  const known =
    calendar.listsHolidays && absent[0] >= calendar.holidaysFrom && absent[0] <= calendar.holidaysThrough;
  const long = absent.length > calendar.longestUnlistedClosure;
  if (Number.isNaN(days.coverage[row])) return known || long ? absent : [];
  // A feed of prices drops a day now and then, and hours of one's own need list no past holidays.
  return known && long && Number.isFinite(calendar.holidaysFrom) ? absent : [];
}

export function findAbsentDays(days: DayTable, row: number, { calendar }: SeriesRules): Finding | undefined {
  const absent = absentBefore(days, row, calendar);
  if (absent.length === 0) return undefined;
  return finding('missing_days', absent[0], (first) => {
    const span = absent.length > 1 ? `${first} to ${formatDate(absent[absent.length - 1])}` : first;
    return advise`The series lacks ${count(absent.length, 'trading day')}: ${span}. The return across the gap counts as one day's. Send what is missing or, if the market was shut, add the dates to ${optionName('holidays')}.`;
  });
}

export function dataHole(
  days: DayTable,
  previousRow: number,
  row: number,
  move: HoleMove | undefined,
): Finding {
  const fate = !move
    ? 'Models take the two days as neighbours'
    : move.isCrash
      ? `The price moves ${formatMove(move.size)} across this hole, far more than those days would explain, so models count it as one day's move`
      : `The move of ${formatMove(move.size)} across this hole is left out, and models take the two days as neighbours`;
  return finding(
    'data_hole',
    days.date[row],
    (date) =>
      `There is no full day between ${formatDate(days.date[previousRow])} and ${date}. ${fate}. Send the missing data, if there is any.`,
  );
}

/** A calendar is doubted from this many moves on its shut days, if they are this share of the latest rows. */
const FEWEST_MOVES = 4;
const LEAST_SHARE = 0.01;
const LATEST_ROWS = 500;

/** Of dates on which the price moved, those when the market is shut, but for the evening that opens its week. */
function movesWhenShut(dates: readonly EpochDay[], calendar: Calendar): EpochDay[] {
  const opensWeek = (date: EpochDay, at: number): boolean =>
    tradesNearlyAllDay(calendar) && calendar.sessions(date + 1).length > 0 && date - dates[at - 1] === 2;
  return dates.filter((date, at) => calendar.sessions(date).length === 0 && !opensWeek(date, at));
}

/** The preset that disagrees least with the dates, if it does far better than the series' own calendar. */
function fittingCalendar(dates: readonly EpochDay[], own: Calendar): string | undefined {
  const misfit = (calendar: Calendar): number => {
    const absent = absentDays(dates, calendar).length;
    // A calendar that lists no holidays expects some absent days, but a named market that fits is the better answer.
    return movesWhenShut(dates, calendar).length + (calendar.listsHolidays ? absent : absent / 4);
  };
  let [best, least]: [string | undefined, number] = [undefined, misfit(own) / 2];
  for (const name of CALENDAR_NAMES) {
    const errors = misfit(createCalendar({ calendar: name }));
    if (errors < least) [best, least] = [name, errors];
  }
  return best;
}

/** Many daily rows with moves on days when the market is shut. `rows` are as they were sent. */
export function findWrongCalendar(rows: DayTable, { calendar }: SeriesRules): Finding | undefined {
  const kinds = classifyRows(rows, calendar);
  if (!kinds.includes('carried')) return undefined;
  const dates = [...rows.date]
    .filter((_, row) => kinds[row] === 'day' || kinds[row] === 'carried')
    .slice(-LATEST_ROWS);
  const shut = movesWhenShut(dates, calendar).filter(
    (date) => date >= calendar.holidaysFrom || tradesNearlyAllDay(calendar),
  );
  if (shut.length < Math.max(FEWEST_MOVES, LEAST_SHARE * dates.length)) return undefined;
  const name = fittingCalendar(dates, calendar);
  const remedy = name
    ? advise`The calendar ${name} fits these dates: ${configureSeries('calendar', name)}`
    : 'No preset fits these dates: check that they are right, or give the series weekdays or extraDays of its own';
  return finding(
    'wrong_calendar',
    shut[shut.length - 1],
    () =>
      advise`The calendar seems wrong: ${shut.length} of the last ${count(dates.length, 'row')} have moves on days when it is shut (${listDates(shut)}). Each move counts toward the next trading day. ${remedy}.`,
  );
}

export function unfinishedRow(days: DayTable, row: number): Finding {
  return finding(
    'unfinished_day',
    days.date[row],
    (date) =>
      `The row for ${date} was sent before that day closed, so its close may be a price from earlier in the day. Send it again.`,
  );
}
