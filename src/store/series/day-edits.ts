import type { EpochDay } from '../../engine/market/dates.js';
import {
  concatDays,
  DAY_FIELDS,
  isUnknown,
  pickDays,
  sliceDays,
  tabulateDays,
  type Day,
  type DayTable,
} from '../../engine/realized/day.js';
import { dayChunkOf, DAYS_PER_CHUNK, encodeDays } from '../codec/days.js';
import type { ChunkWrite } from '../store.js';

/** Days to put into a table, by date. Undefined takes that date out. */
export type DayEdits = Map<EpochDay, Day | undefined>;

/** The first row dated `date` or later; the length when there is none. */
export function rowFrom(days: DayTable, date: EpochDay): number {
  let [low, high] = [0, days.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (days.date[middle] < date) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The days from `from` to `to`, inclusive. */
export function daysBetween(days: DayTable, from: EpochDay, to: EpochDay): DayTable {
  const start = rowFrom(days, from);
  return sliceDays(days, start, Math.max(start, rowFrom(days, to + 1)));
}

/** The edits that would really change the table. */
export function effectiveEdits(days: DayTable, edits: DayEdits): DayEdits {
  return new Map(
    [...edits].filter(([date, day]) => {
      const row = rowFrom(days, date);
      if (days.date[row] !== date) return day !== undefined;
      return day === undefined || DAY_FIELDS.some((field) => !Object.is(day[field], days[field][row]));
    }),
  );
}

export function applyEdits(days: DayTable, edits: DayEdits): DayTable {
  const pieces: DayTable[] = [];
  let added: Day[] = [];
  let kept = 0;
  for (const [date, day] of [...edits].sort(([a], [b]) => a - b)) {
    const row = rowFrom(days, date);
    if (row > kept) {
      pieces.push(tabulateDays(added), sliceDays(days, kept, row));
      added = [];
    }
    kept = days.date[row] === date ? row + 1 : row;
    if (day) added.push(day);
  }
  return concatDays([...pieces, tabulateDays(added), sliceDays(days, kept, days.length)]);
}

/** The table with `given` in place of its days of those dates, and the dates that this changes. It works by columns, for whole files. */
export function replaceDays(
  days: DayTable,
  given: DayTable,
): { edited: DayTable; changed: ArrayLike<EpochDay> } {
  if (days.length === 0) return { edited: given, changed: given.date };
  const changed: EpochDay[] = [];
  const order: number[] = [];
  let row = 0;
  given.date.forEach((date, at) => {
    while (days.date[row] < date) order.push(row++);
    const held = days.date[row] === date;
    if (!held || DAY_FIELDS.some((field) => !Object.is(given[field][at], days[field][row])))
      changed.push(date);
    if (held) row++;
    order.push(days.length + at);
  });
  while (row < days.length) order.push(row++);
  return { edited: changed.length > 0 ? pickDays(concatDays([days, given]), order) : days, changed };
}

/** The chunks of `days` that hold the given dates. */
export function dayWrites(
  family: 'days' | 'dailyRows',
  days: DayTable,
  dates: ArrayLike<EpochDay>,
): ChunkWrite[] {
  if (dates.length === 0) return [];
  const chunks = new Set<number>();
  for (let at = 0, last = NaN; at < dates.length; at++) {
    const chunk = dayChunkOf(dates[at]);
    if (chunk !== last) chunks.add((last = chunk));
  }
  // The columns that a file lacks are one array, which is looked through once.
  const columns = new Set(chunks.size > 1 ? DAY_FIELDS.map((field) => days[field]) : []);
  const unknown = [...columns].filter(isUnknown);
  const known = DAY_FIELDS.filter((field) => !unknown.includes(days[field]));
  return [...chunks].map((chunk) => {
    const [start, end] = [rowFrom(days, chunk * DAYS_PER_CHUNK), rowFrom(days, (chunk + 1) * DAYS_PER_CHUNK)];
    return { family, chunk, bytes: end > start ? encodeDays(days, start, end, known) : null };
  });
}
