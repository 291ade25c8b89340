// How a draft differs from the series that it began with.
import { MINUTE_MS, type EpochDay } from '../../../engine/market/dates.js';
import {
  firstRowFrom,
  minuteOf,
  sliceMinutes,
  type MinuteTable,
} from '../../../engine/market/minute-table.js';
import { DAY_FIELDS, type DayTable } from '../../../engine/realized/day.js';
import { rowFrom } from '../day-edits.js';
import type { HeldDays, SeriesDraft } from '../draft.js';
import { firstOpenDate, type SeriesRecord } from '../record.js';
import type { DayTally } from './change-log.js';
import { dateOf, type Span } from './footprint.js';

export interface Difference {
  /** For each chunk whose prices differ, in order, the whole minutes from the first difference to the last. */
  prices: Map<number, Span>;
  /** Ascending. */
  priceDates: EpochDay[];
  rowDates: ArrayLike<EpochDay>;
  /** The former value of each option that differs; null for one that was not set. */
  options: Record<string, unknown>;
}

function sameMinute(one: MinuteTable, row: number, other: MinuteTable, otherRow: number): boolean {
  return (
    one.lastTime[row] === other.lastTime[otherRow] &&
    one.lastPrice[row] === other.lastPrice[otherRow] &&
    one.firstTime[row] === other.firstTime[otherRow] &&
    one.firstPrice[row] === other.firstPrice[otherRow] &&
    one.flags[row] === other.flags[otherRow]
  );
}

function differingSpan(before: MinuteTable, after: MinuteTable): Span | undefined {
  const shorter = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < shorter && sameMinute(before, head, after, head)) head++;
  while (
    head + tail < shorter &&
    sameMinute(before, before.length - 1 - tail, after, after.length - 1 - tail)
  )
    tail++;
  const ends = [before, after].flatMap(({ length, lastTime }) =>
    head + tail < length ? [minuteOf(lastTime[head]), minuteOf(lastTime[length - 1 - tail])] : [],
  );
  return ends.length > 0
    ? [(Math.min(...ends) - 1) * MINUTE_MS + 1, Math.max(...ends) * MINUTE_MS]
    : undefined;
}

/** The minutes in a span of whole minutes. */
export function minutesIn(table: MinuteTable, [from, to]: Span): MinuteTable {
  return sliceMinutes(table, firstRowFrom(table, from), firstRowFrom(table, to + 1));
}

/** All that a user sets on a series, by name. */
export function settingsOf({ options, readOptions, acknowledged }: SeriesRecord): Record<string, unknown> {
  return { ...options, readOptions, acknowledged };
}

export function differenceOf(draft: SeriesDraft): Difference {
  const { calendar } = draft.rules;
  const prices = new Map<number, Span>();
  const priceDates: EpochDay[] = [];
  for (const chunk of draft.prices.editedChunks()) {
    const span = differingSpan(draft.prices.original(chunk), draft.prices.minutes(chunk));
    if (!span) continue;
    prices.set(chunk, span);
    const first = Math.max(dateOf(span[0], calendar), (priceDates.at(-1) ?? -Infinity) + 1);
    for (let date = first, last = dateOf(span[1], calendar); date <= last; date++) priceDates.push(date);
  }
  const [before, after] = [settingsOf(draft.original.record), settingsOf(draft.record)];
  const names = Object.keys({ ...before, ...after }).filter(
    (name) => JSON.stringify(before[name]) !== JSON.stringify(after[name]),
  );
  const options = Object.fromEntries(names.map((name) => [name, before[name] ?? null]));
  return { prices, priceDates, rowDates: draft.changedRowDates, options };
}

function rowOf(days: DayTable, date: EpochDay): number {
  const row = rowFrom(days, date);
  return days.date[row] === date ? row : -1;
}

/**
 * Counts the days whose own prices or rows differ. A day that only starts from another close is not counted, and
 * neither is an open one that goes on.
 */
export function tallyDays(draft: SeriesDraft, { priceDates, rowDates }: Difference, now: number): DayTally {
  const { original, held } = draft;
  const tally = { addedDays: 0, replacedDays: 0, deletedDays: 0 };
  if (original.measured.length + original.rows.length === 0)
    return { ...tally, addedDays: draft.days.length };
  const { calendar } = draft.rules;
  const openFrom = firstOpenDate(original.record.holdings, now);
  const find = ({ measured, rows }: HeldDays, date: EpochDay): [DayTable, number] => {
    const row = rowOf(measured, date);
    return row >= 0 ? [measured, row] : [rows, calendar.sessions(date).length > 0 ? rowOf(rows, date) : -1];
  };
  for (const date of [...priceDates, ...Array.from(rowDates)]) {
    const [[before, from], [after, to]] = [find(original, date), find(held, date)];
    if (from < 0) tally.addedDays += Number(to >= 0);
    else if (to < 0) tally.deletedDays++;
    else if (date < openFrom && DAY_FIELDS.some((field) => !Object.is(before[field][from], after[field][to])))
      tally.replacedDays++;
  }
  return tally;
}
