// Daily bars with known values, for tests to write in the layouts of vendors.
import { createCalendar } from '../../src/engine/market/calendars/create.js';
import { formatDate, parseDate } from '../../src/engine/market/dates.js';
import { readDailyBook, readDailyRows } from '../../src/ingest/read-daily-rows.js';
import { sourceOf } from './support.js';

export function barsOf(level: number, calendar = 'XNYS', length = 30) {
  const market = createCalendar({ calendar });
  const cents = (price: number) => Number(price.toFixed(2));
  let [day, close] = [parseDate('2024-03-01') ?? NaN, level];
  return Array.from({ length }, (_, row) => {
    const open = cents(close * (1 + 0.002 * Math.sin(row * 5 + level)));
    close = cents(open * (1 + 0.02 * Math.sin(row * row + level)));
    day = market.nextTradingDay(day);
    const [high, low] = [cents(Math.max(open, close) * 1.004), cents(Math.min(open, close) * 0.995)];
    return { day, date: formatDate(day), open, high, low, close };
  });
}

export const csv = (...rows: unknown[][]) => rows.map((cells) => `${cells.join(',')}\n`).join('');

export const readDays = (body: unknown, options = {}, { calendar = 'XNYS', ...series }: any = {}) =>
  readDailyRows(sourceOf(body), options, { ...series, calendar: createCalendar({ calendar }) });

export const readDayBook = (body: unknown, options = {}) =>
  readDailyBook(sourceOf(body), options, async () => ({ calendar: createCalendar({ calendar: 'XNYS' }) }));

/** The days that were read, in the form of `barsOf`. */
export const barsIn = ({ days }) =>
  Array.from(days.date as Float64Array, (day, row) => ({
    day,
    date: formatDate(day),
    ...Object.fromEntries(['open', 'high', 'low', 'close'].map((field) => [field, days[field][row]])),
  }));

export const closesOf = (bars) => bars.map(({ date, close }) => [date, close]);
