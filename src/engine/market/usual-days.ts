import type { Calendar } from './calendar.js';
import { type EpochDay, weekdayOf } from './dates.js';

const WEEKS_SAMPLED = 8;

/** Whether a market trades on that day of the week. A holiday or an extra session must not decide this, so most of several weeks do. */
export function usuallyTrades(calendar: Calendar, weekday: number, before: EpochDay): boolean {
  const latest = before - ((weekdayOf(before) - weekday + 7) % 7);
  const weeks = Array.from({ length: WEEKS_SAMPLED }, (_, week) => latest - 7 * week);
  return weeks.filter((date) => calendar.sessions(date).length > 0).length > WEEKS_SAMPLED / 2;
}
