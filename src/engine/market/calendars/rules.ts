import type { EpochDay } from '../dates.js';
import type { SessionHours, Weekday } from '../series-options.js';

/** The days of one year that differ from an ordinary week. Dates on which the market is shut anyway are harmless. */
export interface YearExceptions {
  holidays: EpochDay[];
  /** Local closing time, `HH:MM`, and the days that end then. */
  earlyCloses?: Record<string, EpochDay[]>;
  /** Local hours, `HH:MM-HH:MM`, and the days that keep them in place of the usual ones. */
  otherHours?: Record<string, EpochDay[]>;
}

/** What a preset, or a user's own zone and sessions, says about when a market trades. */
export interface CalendarRules {
  timezone: string;
  /** Monday to Friday unless given. */
  weekdays?: readonly Weekday[];
  sessions: readonly SessionHours[];
  /** Hours of the past, oldest first; each held up to the day before `before`. */
  formerSessions?: readonly { before: string; sessions: readonly SessionHours[] }[];
  exceptions?: (year: number) => YearExceptions;
  /** The first and the last year for which `exceptions` is complete. Without a last, rules give all that is to come. */
  years?: readonly [first: number, last?: number];
  /** The most weekdays in a row that the market shuts for a holiday that `exceptions` may lack; 3 unless given. */
  longestClosure?: number;
  /** The rules stand for any market, so they know no holidays. */
  anyMarket?: boolean;
}

/** Spells `[{open: '09:00', close: '11:30'}]` as `'09:00-11:30'`. */
export function hours(...spans: string[]): SessionHours[] {
  return spans.map((span) => ({ open: span.slice(0, 5), close: span.slice(6) }));
}
