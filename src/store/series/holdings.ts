import type { Calendar } from '../../engine/market/calendar.js';
import { isThin, type DayTable } from '../../engine/realized/day.js';
import { CLOCK_SKEW_MS, stageOf } from '../../engine/realized/row-stage.js';
import type { Holdings } from './record.js';

/** Counts a series' days at the time of a change, up to the first that has not closed. */
export function countHoldings(
  days: DayTable,
  { earliestTime, latestTime }: Holdings,
  calendar: Calendar,
  now: number,
): Holdings {
  const holdings: Holdings = {
    earliestTime,
    latestTime,
    firstDate: days.date.at(0),
    finalDays: 0,
    thinDays: 0,
  };
  // A price from the future is a mistake, and no proof that a day has ended.
  const pricedUntil = latestTime !== undefined && latestTime <= now + CLOCK_SKEW_MS ? latestTime : now;
  for (let row = 0; row < days.length; row++) {
    const [date, closeTime, thin] = [days.date[row], days.closeTime[row], isThin(days.coverage[row])];
    const isLatest = row === days.length - 1 || days.firstPriceTime[row + 1] > pricedUntil;
    const unfinished = isLatest && stageOf(date, days.sentTime[row], calendar) === 'unfinished';
    if (unfinished || closeTime > (Number.isNaN(days.coverage[row]) ? now : pricedUntil)) {
      holdings.unclosed = { date, closeTime, thin, ...(unfinished && { unfinished }) };
      if (row < days.length - 1) holdings.futureDays = days.length - 1 - row;
      break;
    }
    if (thin) holdings.thinDays++;
    else [holdings.finalDays, holdings.lastFinalDate] = [holdings.finalDays + 1, date];
  }
  return holdings;
}
