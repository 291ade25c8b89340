// Daily series with a known joint distribution, and a service that holds them.
import { createCalendar } from '../../src/engine/market/calendars/create.js';
import { formatDate, readDate } from '../../src/engine/market/dates.js';
import { Random } from '../../src/engine/numerics/random.js';
import { localService } from './local.js';

export function tradingDays(calendar: string, from: string, days: number): string[] {
  const market = createCalendar({ calendar });
  let date = readDate(from, 'from') - 1;
  return Array.from({ length: days }, () => formatDate((date = market.nextTradingDay(date))));
}

/** Independent standard normals. */
export function noise(seed: number, days: number): number[] {
  const random = new Random(seed);
  return Array.from({ length: days }, () => random.normal());
}

/** Returns with this volatility, whose correlation with the standard normal `market` is `loading`. */
export function factorReturns(market: number[], loading: number, volatility: number, seed: number): number[] {
  const own = noise(seed, market.length);
  return market.map((move, day) => volatility * (loading * move + Math.sqrt(1 - loading ** 2) * own[day]));
}

export function dailyRows(dates: string[], returns: number[], first = 100) {
  let close = first;
  return dates.map((date, day) => ({ date, return: returns[day], close: (close *= Math.exp(returns[day])) }));
}

export async function bookService() {
  const { ask, service } = await localService();
  const add = (symbol: string, calendar: string, days: object[]) =>
    ask('putRealized', { symbol, calendar }, { days });
  /** The first result of a what-if on these values. */
  const risk = async (values: Record<string, number>, options = {}) => {
    const positions = Object.entries(values).map(([symbol, value]) => ({ symbol, value }));
    return (await ask('whatIf', { positions, ...options })).results[0];
  };
  return { ask, service, add, risk };
}

export const expectNear = (actual: number, expected: number, share: number) =>
  expect(actual).toEqual(Math.abs(actual - expected) <= share * Math.abs(expected) ? actual : expected);
