// Where an instant lies in a market's day.
import type { Calendar, Session } from '../market/calendar.js';
import { DAY_MS, MINUTE_MS, weekdayOf, type EpochDay } from '../market/dates.js';

/** A pause between two sessions of one day, such as lunch, belongs to the open day. */
export type MarketState = 'open' | 'closed';

/** The trading day that an instant falls in or, when the market is closed, the next one. */
export function currentDay(at: number, calendar: Calendar): EpochDay {
  // No zone puts a day's close more than a day after its date ends in UTC.
  let date = calendar.nextTradingDay(Math.floor(at / DAY_MS) - 3);
  while (spanOf(calendar.sessions(date)).close < at) date = calendar.nextTradingDay(date);
  return date;
}

/** From the day's first open to its last close. */
export function spanOf(sessions: readonly Session[]): Session {
  return { open: sessions[0].open, close: sessions[sessions.length - 1].close };
}

export function stateAt(at: number, sessions: readonly Session[]): MarketState {
  const { open, close } = spanOf(sessions);
  return open <= at && at <= close ? 'open' : 'closed';
}

/** The minutes of the day's sessions that lie between two instants. */
export function tradingMinutes(sessions: readonly Session[], from: number, to: number): number {
  let total = 0;
  for (const { open, close } of sessions) total += Math.max(0, Math.min(to, close) - Math.max(from, open));
  return total / MINUTE_MS;
}

/** The first portfolio day after `date`, for these calendars of its positions. A weekend counts only if all trade on it. */
export function nextBookDay(date: EpochDay, held: readonly Calendar[]): EpochDay {
  const next = Math.min(...held.map((calendar) => calendar.nextTradingDay(date)));
  const counts = weekdayOf(next) % 6 !== 0 || held.every((calendar) => calendar.sessions(next).length > 0);
  return counts ? next : nextBookDay(next, held);
}

/** The trading days after one date, up to and including another. */
export function tradingDaysAfter(from: EpochDay, to: EpochDay, calendar: Calendar): number {
  let days = 0;
  for (let date = calendar.nextTradingDay(from); date <= to; date = calendar.nextTradingDay(date)) days++;
  return days;
}
