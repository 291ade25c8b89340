import type { Calendar } from '../market/calendar.js';
import { DAY_MS, MINUTE_MS, type EpochDay } from '../market/dates.js';

/** How far a feed's clock may differ from ours. */
export const CLOCK_SKEW_MS = 2 * MINUTE_MS;

/** The instant at which a date's trading ends, or would end if the market were open. */
export function closeTimeOf(date: EpochDay, calendar: Calendar): number {
  return calendar.sessions(date).at(-1)?.close ?? calendar.usualClose(date);
}

/**
 * How much of its day a daily row can have seen when it was sent. A `future` row was sent before the day began, so
 * its date is wrong. An `unfinished` one holds a price from the middle of the day in place of the close.
 */
export function stageOf(
  date: EpochDay,
  sentTime: number,
  calendar: Calendar,
): 'future' | 'unfinished' | 'complete' {
  if (Number.isNaN(sentTime)) return 'complete';
  const close = closeTimeOf(date, calendar);
  const open = calendar.sessions(date).at(0)?.open ?? close - DAY_MS;
  if (sentTime + CLOCK_SKEW_MS >= close) return 'complete';
  return sentTime + CLOCK_SKEW_MS >= open ? 'unfinished' : 'future';
}
