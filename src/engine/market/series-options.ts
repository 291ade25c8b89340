import type { AnnouncementList } from './announcements.js';

/** Local times, `HH:MM`. A session whose open is not before its close opens on the evening before. */
export interface SessionHours {
  open: string;
  close: string;
}

export const WEEKDAYS = ['sun', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat'] as const;
export type Weekday = (typeof WEEKDAYS)[number];

/** A preset, or a zone with sessions. Dates are `YYYY-MM-DD`. */
export interface CalendarOptions {
  calendar?: string;
  timezone?: string;
  sessions?: SessionHours[];
  weekdays?: Weekday[];
  holidays?: string[];
  earlyCloses?: { date: string; close: string }[];
  /** One-off trading days, with the usual hours unless `sessions` gives others. */
  extraDays?: { date: string; sessions?: SessionHours[] }[];
}

/** Prices before `date` are multiplied by `factor`. */
export interface Adjustment {
  date: string;
  factor: number;
}

/** Everything that turns a series' prices into days, with defaults filled in. */
export interface SeriesOptions extends CalendarOptions {
  samplingMinutes: number;
  returns: 'close-to-close' | 'open-to-close';
  bipower: 'staggered' | 'adjacent';
  jumpConfidence: number;
  announcements?: Record<string, AnnouncementList>;
  adjustments?: Adjustment[];
}

export const DEFAULT_SERIES_OPTIONS: Readonly<SeriesOptions> = {
  samplingMinutes: 5,
  returns: 'close-to-close',
  bipower: 'staggered',
  jumpConfidence: 0.99,
};
