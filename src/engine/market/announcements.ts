import { Problem } from '../problem.js';
import { quote } from '../wording.js';
import type { Calendar } from './calendar.js';
import { type EpochDay, readDate } from './dates.js';

export const ANNOUNCEMENT_TIMINGS = ['in-session', 'before-open', 'after-close'] as const;
export type AnnouncementTiming = (typeof ANNOUNCEMENT_TIMINGS)[number];

/** A date as `YYYY-MM-DD`, alone or with what is known about it. Its `timing` replaces the list's. */
export type AnnouncementDate = string | { date: string; timing?: AnnouncementTiming; expectedMove?: number };

/** Without a timing, an announcement comes during the session. */
export type AnnouncementList =
  AnnouncementDate[] | { timing?: AnnouncementTiming; dates: AnnouncementDate[] };

export interface Announcement {
  /** The date as it was listed. */
  date: EpochDay;
  timing: AnnouncementTiming;
  /** The mean absolute return expected on the day that it moves, as a decimal. */
  expectedMove: number | undefined;
}

/** A list's announcements, whichever way it was written. It throws if a date or an expected move is invalid. */
export function readAnnouncements(name: string, list: AnnouncementList): Announcement[] {
  const { dates, timing: usualTiming = 'in-session' } = Array.isArray(list) ? { dates: list } : list;
  const subject = `The announcements list ${quote(name)}`;
  return dates.map((entry) => {
    const { date, timing = usualTiming, expectedMove } = typeof entry === 'string' ? { date: entry } : entry;
    if (expectedMove !== undefined && !(expectedMove > 0 && expectedMove < 1)) {
      const detail = `${subject} has an expectedMove of ${quote(expectedMove)} on ${quote(date)}. Give a share of the price between 0 and 1, such as 0.08 for 8%.`;
      throw new Problem('invalid', 'invalid_expected_move', detail);
    }
    return { date: readDate(date, subject), timing, expectedMove };
  });
}

/** The first trading day whose close comes after the announcement, which is the day whose return it moves. */
export function dayMovedBy({ date, timing }: Announcement, calendar: Calendar): EpochDay {
  return calendar.nextTradingDay(timing === 'after-close' ? date : date - 1);
}
