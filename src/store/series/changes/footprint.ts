// Which days a change touched. Every instant belongs to one date: a date runs from the close of the day before to its own.
import type { Calendar } from '../../../engine/market/calendar.js';
import { DAY_MS, type EpochDay } from '../../../engine/market/dates.js';

/** Both ends are included. */
export type Span = [from: number, to: number];

/** Consecutive days. Their instants are kept too, since the series may have another calendar by the next change. */
export interface Run {
  dates: Span;
  times: Span;
}

/** More runs than this are noted as one, which may refuse an undo needlessly and never allows a wrong one. */
const MOST_RUNS = 50;

function endOf(date: EpochDay, calendar: Calendar): number {
  return Math.max(calendar.usualClose(date), calendar.sessions(date).at(-1)?.close ?? -Infinity);
}

export function timesOf([from, to]: Span, calendar: Calendar): Span {
  return [endOf(from - 1, calendar) + 1, endOf(to, calendar)];
}

export function dateOf(instant: number, calendar: Calendar): EpochDay {
  let date = Math.floor(instant / DAY_MS) - 1;
  while (endOf(date, calendar) < instant) date++;
  return date;
}

/** Whether no trading day lies between two dates. */
export function adjoin(earlier: EpochDay, later: EpochDay, calendar: Calendar): boolean {
  return later - earlier <= 1 || calendar.nextTradingDay(earlier) >= later;
}

/** Joins ascending dates into spans, wherever `joins` allows it. */
export function spansOf(
  dates: ArrayLike<EpochDay>,
  joins: (earlier: EpochDay, later: EpochDay) => boolean,
): Span[] {
  const spans: Span[] = [];
  for (let at = 0; at < dates.length; at++) {
    if (at > 0 && joins(dates[at - 1], dates[at])) spans[spans.length - 1][1] = dates[at];
    else spans.push([dates[at], dates[at]]);
  }
  return spans;
}

export function runsOf(dates: ArrayLike<EpochDay>, calendar: Calendar): Run[] {
  const spans = spansOf(dates, (earlier, later) => adjoin(earlier, later, calendar));
  const kept: Span[] = spans.length > MOST_RUNS ? [[dates[0], dates[dates.length - 1]]] : spans;
  return kept.map((span) => ({ dates: span, times: timesOf(span, calendar) }));
}

function overlap([from, to]: Span, [otherFrom, otherTo]: Span): boolean {
  return from <= otherTo && otherFrom <= to;
}

export function shareDays(runs: readonly Run[], others: readonly Run[]): boolean {
  return runs.some(({ dates, times }) =>
    others.some((other) => overlap(dates, other.dates) || overlap(times, other.times)),
  );
}
