// Simulated prices as CSV.
import { createCalendar } from '../../dist/engine/market/calendars/create.js';
import { DAY_MS, formatDate } from '../../dist/engine/market/dates.js';
import { simulatePrices } from '../../dist/engine/market/simulator/simulate-prices.js';

/** The first of the last `days` trading days that have closed. */
function firstOfLast(calendar, days) {
  let date = Math.floor(Date.now() / DAY_MS) + 1;
  for (let found = 0; found < days;) if (calendar.sessions(--date).at(-1)?.close <= Date.now()) found++;
  return date;
}

const csv = (header, rows) => Buffer.from(`${header}\n${rows.join('\n')}\n`);

/** Five-minute New York prices: `days` of history, and apart from them the day that closed last. */
export function stockPrices(days, seed) {
  const calendar = createCalendar({ calendar: 'XNYS' });
  const from = firstOfLast(calendar, days + 1);
  const { times, prices, truth } = simulatePrices({ calendar, from, days: days + 1, seed, stepMinutes: 5 });
  const rows = Array.from(times, (time, row) => `${time},${prices[row].toFixed(3)}`);
  const split = times.findIndex((time) => time >= calendar.sessions(truth[days].date)[0].open);
  return {
    history: csv('time,price', rows.slice(0, split)),
    closingDay: csv('time,price', rows.slice(split)),
    closingDate: formatDate(truth[days].date),
  };
}

/** A round-the-clock year of one-minute bars, a batch for each day. Without `decimals`, prices have all 17 digits. */
export function yearOfBars(decimals) {
  const calendar = createCalendar({ calendar: '24x7' });
  const from = firstOfLast(calendar, 365);
  const { times, prices } = simulatePrices({ calendar, from, days: 365, seed: 1, stepMinutes: 1 });
  const write = (price) => (decimals === undefined ? price : (500 * price).toFixed(decimals));
  const days = Array.from({ length: 365 }, () => []);
  for (let row = 1; row < times.length; row++) {
    const [start, open, close] = [times[row - 1], prices[row - 1], prices[row]];
    if (times[row] === start) continue;
    const bar = [open, Math.max(open, close), Math.min(open, close), close].map(write);
    days[Math.floor(start / DAY_MS) - from].push(`${start},${bar}`);
  }
  return days.map((rows) => csv('time,open,high,low,close', rows));
}
