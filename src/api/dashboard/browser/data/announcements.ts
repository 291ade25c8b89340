// A series' lists of announcements as one flat list, and back.
import type { AnnouncementList, AnnouncementTiming } from '../../../../engine/market/announcements.js';

type Lists = Record<string, AnnouncementList>;

export interface Entry {
  list: string;
  date: string;
  timing?: AnnouncementTiming;
  expectedMove?: number;
}

export function entriesOf(lists: Lists = {}): Entry[] {
  return Object.entries(lists).flatMap(([list, written]) => {
    const { dates, timing } = Array.isArray(written) ? { dates: written, timing: undefined } : written;
    return dates.map((entry) => ({ list, timing, ...(typeof entry === 'string' ? { date: entry } : entry) }));
  });
}

/** Null, which resets the option, when there are none. A date of which nothing more is known stays plain text. */
export function listsOf(entries: readonly Entry[]): Lists | null {
  if (entries.length === 0) return null;
  const datesOf = (name: string): AnnouncementList =>
    entries
      .filter(({ list }) => list === name)
      .sort((a, b) => a.date.localeCompare(b.date))
      .map(({ date, timing, expectedMove }) =>
        (timing ?? expectedMove) ? { date, timing, expectedMove } : date,
      );
  return Object.fromEntries(
    [...new Set(entries.map(({ list }) => list))].map((name) => [name, datesOf(name)]),
  );
}

export function without(entries: readonly Entry[], gone: readonly Entry[]): Entry[] {
  return entries.filter(
    (entry) => !gone.some(({ list, date }) => list === entry.list && date === entry.date),
  );
}
