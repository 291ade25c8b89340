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
  /** In time order; none when the market is shut. A day is named after its close. */
  sessions(day: EpochDay): readonly Session[];
  /** The instant at which an ordinary day would close on that date, even if the market is shut. */
  usualClose(day: EpochDay): number;
  /** The first trading day after `day`. */
  nextTradingDay(day: EpochDay): EpochDay;
  /** The trading day whose sessions hold the instant (the earlier one on a shared boundary), if any. */
  tradingDayAt(instant: number): EpochDay | undefined;
}
