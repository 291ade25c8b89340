import type { Calendar } from '../engine/market/calendar.js';
import { createCalendar } from '../engine/market/calendars/create.js';
import { DAY_MS, readDate, type EpochDay } from '../engine/market/dates.js';
import { simulatePrices } from '../engine/market/simulator/simulate-prices.js';
import { Problem } from '../engine/problem.js';
import { count } from '../engine/wording.js';

export interface SimulationOptions {
  /** XNYS by default. */
  calendar?: string;
  /** Trading days; 1,260 by default. */
  days?: number;
  /** The first date. By default the prices end with the market's last close. */
  from?: string;
  /** 5 by default. */
  stepMinutes?: number;
  /** `equity` by default; `no-jumps`, or the SVJ, SVIJ, SVCJ and SVSCJ of Liao (2012). */
  preset?: string;
  seed?: number;
}

export interface Simulation {
  /** Epoch milliseconds. */
  times: Float64Array;
  prices: Float64Array;
}

function startOfLatest(days: number, calendar: Calendar): EpochDay {
  const now = Date.now();
  let from = Math.floor(now / DAY_MS) + 2;
  for (let found = 0; found < days;) {
    if ((calendar.sessions(--from).at(-1)?.close ?? Infinity) <= now) found++;
    if (from < 0)
      throw new Problem(
        'invalid',
        'invalid_simulation',
        `${count(days, 'day')} would begin before 1970. Ask for fewer, or give from.`,
      );
  }
  return from;
}

/** Seeded prices with stochastic volatility, intraday periodicity, jumps and overnight gaps. */
export function simulate({
  calendar: name = 'XNYS',
  days = 1260,
  from,
  stepMinutes = 5,
  preset,
  seed = 1,
}: SimulationOptions = {}): Simulation {
  const calendar = createCalendar({ calendar: name });
  const start = from === undefined ? startOfLatest(days, calendar) : readDate(from, 'from');
  const { times, prices } = simulatePrices({ calendar, from: start, days, stepMinutes, preset, seed });
  return { times, prices };
}
