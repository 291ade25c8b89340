import { createCalendar } from '../../src/engine/market/calendars/create.js';
import { parseDate } from '../../src/engine/market/dates.js';
import { simulatePrices } from '../../src/engine/market/simulator/simulate-prices.js';
import { csvOf } from './volcast.js';

/** Five-minute New York prices from 2023 on. `csv(from, to)` holds the trading days from `from` up to `to`. */
export function simulatedDays(days: number, seed = 1) {
  const calendar = createCalendar({ calendar: 'XNYS' });
  const simulated = simulatePrices({ calendar, from: parseDate('2023-01-03'), days, seed, stepMinutes: 5 });
  const rowOf = (day: number) =>
    day < days
      ? simulated.times.findIndex((time) => time >= calendar.sessions(simulated.truth[day].date)[0].open)
      : simulated.times.length;
  return { ...simulated, rowOf, csv: (from = 0, to = days) => csvOf(simulated, rowOf(from), rowOf(to)) };
}

export const pricesPath = (symbol: string) => `/v1/series/${encodeURIComponent(symbol)}/prices?calendar=XNYS`;

/** What a series answers, without what depends on how its prices arrived. */
export async function answersOf(server, symbol: string) {
  const paths = ['realized?limit=10000', 'var?wait=60', 'forecast?horizon=5&paths=1000&wait=60'];
  const replies = await Promise.all(paths.map((path) => server.get(`/v1/series/${symbol}/${path}`)));
  return replies.map(({ dataVersion: _version, symbol: _symbol, ...reply }) => reply);
}
