import type { Calendar } from './calendar.js';
import type { EpochDay } from './dates.js';

/** The calendar's trading days that lie between the given dates, which are in order, and are not among them. */
export function absentDays(dates: ArrayLike<EpochDay>, calendar: Calendar): EpochDay[] {
  const absent: EpochDay[] = [];
  for (let row = 1; row < dates.length; row++) {
    let date = calendar.nextTradingDay(dates[row - 1]);
    for (; date < dates[row]; date = calendar.nextTradingDay(date)) absent.push(date);
  }
  return absent;
}
