// Histories that did not happen. Any model can be run on them, so an explanation needs to know nothing of its insides.
import { dayMovedBy, readAnnouncements } from '../market/announcements.js';
import type { Calendar, Session } from '../market/calendar.js';
import { type EpochDay, MINUTE_MS, weekdayOf } from '../market/dates.js';
import { usuallyTrades } from '../market/usual-days.js';
import { mean } from '../numerics/statistics.js';
import { copyDays, MEASURE_FIELDS } from '../realized/day.js';
import { type History, realizedVariance } from '../realized/history.js';
import { MEASURES, UNIT_POWERS } from '../realized/measure-table.js';

const TYPICAL_OF_DAYS = 250;
const RETURN_FIELDS = MEASURE_FIELDS.filter((field) => MEASURES[field].unit === 'return');
const VARIANCE_FIELDS = MEASURE_FIELDS.filter((field) => UNIT_POWERS[MEASURES[field].unit] >= 2);

/** What each day showed of its variance: the realized one, or else that of its range, or else its squared return. */
export function shownVariances(history: History): Float64Array {
  const { rangeVariance, overnightReturn, return: returns } = history.days;
  return realizedVariance(history).map((realized, row) => {
    const ofRange = rangeVariance[row] + (overnightReturn[row] || 0) ** 2;
    return [realized, ofRange].find(Number.isFinite) ?? returns[row] ** 2;
  });
}

/**
 * Each day from the row `first` on is the mean day of the year up to `origin`, scaled to the
 * variance that `variance` gives for its row. Their returns keep their signs.
 */
export function withTypicalDays(
  history: History,
  origin: number,
  first: number,
  variance: (row: number) => number,
): History {
  const days = copyDays(history.days);
  const typical = (column: Float64Array): number =>
    mean(column.slice(Math.max(0, origin + 1 - TYPICAL_OF_DAYS), origin + 1).filter(Number.isFinite));
  const usualVariance = typical(shownVariances(history));
  for (const field of [...RETURN_FIELDS, ...VARIANCE_FIELDS]) {
    const [column, power] = [days[field], UNIT_POWERS[MEASURES[field].unit]];
    const usual = power === 1 ? Math.sqrt(typical(column.map((move) => move * move))) : typical(column);
    for (let row = first; row < days.length; row++) {
      const value = usual * (variance(row) / usualVariance) ** (power / 2);
      if (Number.isFinite(column[row] + value))
        column[row] = power === 1 && history.days.return[row] < 0 ? -value : value;
    }
  }
  return { ...history, days };
}

/** From the row `first` on, each rise is a fall of the same size, and each fall a rise. */
export function mirrored(history: History, first: number): History {
  const days = copyDays(history.days);
  for (let row = first; row < days.length; row++) {
    for (const field of RETURN_FIELDS) days[field][row] *= -1;
    [days.rsPositive[row], days.rsNegative[row]] = [days.rsNegative[row], days.rsPositive[row]];
  }
  return { ...history, days };
}

/** The same history, with no announcement after its last day. */
export function withoutAnnouncement(history: History): History {
  const { options, calendar, days } = history;
  const lists = Object.entries(options.announcements ?? {}).map(([name, list]) => {
    const isPast = readAnnouncements(name, list).map(
      (each) => dayMovedBy(each, calendar) <= days.date[days.length - 1],
    );
    const { dates, ...rest } = Array.isArray(list) ? { dates: list } : list;
    return [name, { ...rest, dates: dates.filter((_, at) => isPast[at]) }] as const;
  });
  return { ...history, options: { ...options, announcements: Object.fromEntries(lists) } };
}

/** The same history, with a full session on the next day of the week on which the market usually trades. */
export function withoutHoliday(history: History): History {
  const { calendar, days } = history;
  const origin = days.date[days.length - 1];
  const listed = calendar.nextTradingDay(origin);
  let next = origin + 1;
  while (next < listed && !usuallyTrades(calendar, weekdayOf(next), origin)) next++;
  const close = calendar.usualClose(next);
  const fullDay: Session[] = [{ open: close - calendar.fullDayMinutes * MINUTE_MS, close }];
  const changes: Partial<Calendar> = {
    nextTradingDay: (day: EpochDay) => (day === origin ? next : calendar.nextTradingDay(day)),
    sessions: (day: EpochDay) => (day === next ? fullDay : calendar.sessions(day)),
  };
  return { ...history, calendar: Object.assign(Object.create(calendar) as Calendar, changes) };
}
