import { createCalendar } from '../../src/engine/market/calendars/create.js';
import { formatDate, parseDate } from '../../src/engine/market/dates.js';

/** Daily closes on New York's trading days from 2022 on. Any two symbols' returns have a correlation of about 0.5. */
export function dailyBook(symbols: string[], days: number, from = '2022-01-03') {
  const calendar = createCalendar({ calendar: 'XNYS' });
  let [state, date] = [12345, parseDate(from) - 1];
  const uniform = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  const dates = Array.from({ length: days }, () => formatDate((date = calendar.nextTradingDay(date))));
  const market = dates.map(normal);
  const closes = Object.fromEntries(
    symbols.map((symbol) => {
      let close = 100;
      return [symbol, market.map((common) => (close *= Math.exp(0.007 * (common + normal()))))];
    }),
  );
  /** A wide table of the days from `first` to `last`, inclusive. */
  const csv = (first: number, last = first, of = symbols) =>
    [
      ['Date', ...of].join(),
      ...dates
        .slice(first, last + 1)
        .map((day, row) => [day, ...of.map((symbol) => closes[symbol][first + row])].join()),
    ].join('\n');
  /** The same days of one symbol, as the body of a PUT. */
  const rows = (symbol: string, first: number, last = first) => ({
    days: dates.slice(first, last + 1).map((day, row) => ({ date: day, close: closes[symbol][first + row] })),
  });
  return { dates, closes, csv, rows };
}
