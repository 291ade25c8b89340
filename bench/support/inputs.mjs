// Every input is simulated from a fixed seed. Returns are in percent, as the peers want them.
import { createCalendar } from '../../dist/engine/market/calendars/create.js';
import { formatDate, parseDate } from '../../dist/engine/market/dates.js';
import { DEFAULT_SERIES_OPTIONS } from '../../dist/engine/market/series-options.js';
import { Random } from '../../dist/engine/numerics/random.js';
import { mean } from '../../dist/engine/numerics/statistics.js';
import { measureHistory } from '../../dist/engine/realized/measure-history.js';
import { simulate } from '../../dist/library/simulate.js';

export const FIVE_YEARS = 1260;
export const PRICES_A_DAY = 79;

function garchTErrors(seed, days, { omega, alpha, beta, nu }) {
  const random = new Random(seed);
  let variance = omega / (1 - alpha - beta);
  return Float64Array.from({ length: days }, () => {
    const error = Math.sqrt(variance) * random.studentT(nu);
    variance = omega + alpha * error * error + beta * variance;
    return error;
  });
}

export function garchReturns(days) {
  return garchTErrors(1, days, { omega: 0.03, alpha: 0.08, beta: 0.89, nu: 6 }).map((error) => 0.05 + error);
}

/** Each member's returns are a common GARCH-t factor's and its own, which gives correlations of about a half. */
export function memberReturns(members, days, seed = 0) {
  const process = { omega: 0.03, alpha: 0.08, beta: 0.89, nu: 6 };
  const market = garchTErrors(7, days, process);
  return Array.from({ length: members }, (_, member) =>
    garchTErrors(1000 + seed + member, days, process).map((own, day) => own + market[day]),
  );
}

export function logVariances() {
  const logs = new Array(22).fill(-0.4);
  for (const error of garchTErrors(2, 4000, { omega: 0.015, alpha: 0.08, beta: 0.85, nu: 7 }))
    logs.push(-0.03 + 0.38 * logs.at(-1) + 0.35 * mean(logs.slice(-5)) + 0.2 * mean(logs.slice(-22)) + error);
  return Float64Array.from(logs.slice(22));
}

export function armaSeries() {
  const random = new Random(3);
  let [last, beforeLast, lastError] = [0, 0, 0];
  return Float64Array.from({ length: 4000 }, () => {
    const error = 0.5 * random.normal();
    [last, beforeLast, lastError] = [1.15 * last - 0.2 * beforeLast + error - 0.6 * lastError, last, error];
    return last - 0.5;
  });
}

export function twoRegimes() {
  const random = new Random(4);
  let calm = true;
  return Float64Array.from({ length: 2000 }, () => {
    calm = random.uniform() < (calm ? 0.98 : 0.05);
    return calm ? 0.08 + Math.sqrt(0.5) * random.normal() : -0.2 + Math.sqrt(3) * random.normal();
  });
}

/** One a minute round the clock, to the cent. */
export function minutePrices(rows) {
  const random = new Random(6);
  let logPrice = Math.log(10_000);
  return {
    times: Float64Array.from({ length: rows }, (_, row) => Date.UTC(2020, 0, 1, 0, row)),
    prices: Float64Array.from({ length: rows }, () => Math.exp((logPrice += 5e-4 * random.normal()))),
  };
}

/** Five-minute prices of a share in New York, with jumps and nights, up to the end of 2024 at the latest. */
export function sharePrices(days = FIVE_YEARS) {
  return simulate({ days, from: `${2024 - Math.ceil(days / 250)}-01-02` });
}

/** Without its calendar, so that it can be sent to another process. */
export function shareHistory(days) {
  const options = { ...DEFAULT_SERIES_OPTIONS, calendar: 'XNYS' };
  const history = measureHistory(sharePrices(days), { options, calendar: createCalendar(options) });
  return { ...history, calendar: undefined };
}

export function csvOf({ times, prices }, start = 0, end = times.length) {
  const lines = ['time,price'];
  for (let row = start; row < end; row++) {
    const time = new Date(times[row]).toISOString().replace('.000', '');
    lines.push(`${time},${prices[row].toFixed(prices[row] < 1000 ? 4 : 2)}`);
  }
  return Buffer.from(`${lines.join('\n')}\n`);
}

/** A table with a column of closes for each symbol, on New York's trading days from 2003. */
export function wideCloses(symbols, days) {
  const [random, calendar] = [new Random(7), createCalendar({ calendar: 'XNYS' })];
  let [prices, date] = [Array.from({ length: symbols }, (_, at) => 20 + at), parseDate('2003-01-01')];
  const lines = [`date,${prices.map((_, at) => `S${at}`).join(',')}`];
  while (lines.length <= days) {
    prices = prices.map((price) => price * Math.exp(0.012 * random.normal()));
    date = calendar.nextTradingDay(date);
    lines.push(`${formatDate(date)},${prices.map((price) => price.toFixed(4)).join(',')}`);
  }
  return `${lines.join('\n')}\n`;
}
