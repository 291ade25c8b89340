import type { EpochDay } from './dates.js';

/** Epoch milliseconds. A session includes both ends. */
export interface Session {
  open: number;
  close: number;
}

export interface Calendar {
  /** A name that `resolveTimeZone` reads, which Intl may not: it can be an offset. */
  timezone: string;
  /** Each day opens at the previous day's close, so there is no night. */
  roundTheClock: boolean;
  /** Trading days in a year, for annualising. */
  daysPerYear: number;
  /** The trading minutes of an ordinary day. */
  fullDayMinutes: number;
  /** False for a calendar that stands for any market, and so knows none of its holidays. */
  listsHolidays: boolean;
  /** The dates between which all holidays are known. Infinite where rules alone give them. */
  holidaysFrom: EpochDay;
  holidaysThrough: EpochDay;
  /** The most trading days in a row that may prove to be holidays, where those are not known. */
  longestUnlistedClosure: number;
  /** In time order; none when the market is shut. A day is named after its close. */
  sessions(day: EpochDay): readonly Session[];
  /** The instant at which an ordinary day would close on that date, even if the market is shut. */
  usualClose(day: EpochDay): number;
  /** The first trading day after `day`. */
  nextTradingDay(day: EpochDay): EpochDay;
  /** The trading day whose sessions hold the instant (the earlier one on a shared boundary), if any. */
  tradingDayAt(instant: number): EpochDay | undefined;
}

/** Whether the market pauses for two hours a day at the most, as currencies and most futures do. */
export function tradesNearlyAllDay({ fullDayMinutes }: Calendar): boolean {
  return fullDayMinutes >= 22 * 60;
}
