import type { EpochDay } from '../../engine/market/dates.js';
import { dayAt, isThin, type Day, type DayTable } from '../../engine/realized/day.js';
import { dayFromGapRow } from '../../engine/realized/gap-rows.js';
import type { SeriesRules } from '../../engine/realized/history.js';
import { measureDay } from '../../engine/realized/measure-day.js';
import { rowFrom } from './day-edits.js';
import { chunksBetween, type PriceCache } from './price-cache.js';

export type Measured = { day: Day; intradayReturns: Float64Array } | undefined;

/** Whether the next day starts from this one's close. */
function isJoint(coverage: number, close: number): boolean {
  return !isThin(coverage) && close > 0;
}

/** A change reaches as far as the next day that others start from. */
function withFollowers(days: DayTable, touched: ReadonlySet<EpochDay>): EpochDay[] {
  const dates = new Set(touched);
  for (const date of touched) {
    for (let row = rowFrom(days, date + 1); row < days.length && !touched.has(days.date[row]); row++) {
      dates.add(days.date[row]);
      if (isJoint(days.coverage[row], days.close[row])) break;
    }
  }
  return [...dates].sort((a, b) => a - b);
}

/**
 * Measures the touched days afresh, and those that depend on them. Where the prices make no full day, one of the `rows`
 * that was sent to fill that gap takes its place. A date with neither is undefined.
 */
export async function remeasure(
  prices: PriceCache,
  days: DayTable,
  touched: ReadonlySet<EpochDay>,
  rules: SeriesRules,
  rows?: DayTable,
): Promise<Map<EpochDay, Measured>> {
  const spans = new Map(
    withFollowers(days, touched).map((date) => {
      const sessions = rules.calendar.sessions(date);
      return [
        date,
        sessions.length > 0 ? { from: sessions[0].open, to: sessions[sessions.length - 1].close } : undefined,
      ];
    }),
  );
  await prices.load([...spans.values()].flatMap((span) => (span ? chunksBetween(span.from, span.to) : [])));

  const results = new Map<EpochDay, Measured>();
  let previous: { date: EpochDay; close: number } | undefined;
  let row = 0;
  for (const [date, span] of spans) {
    for (; row < days.length && days.date[row] < date; row++) {
      if (!spans.has(days.date[row]) && isJoint(days.coverage[row], days.close[row])) {
        previous = { date: days.date[row], close: days.close[row] };
      }
    }
    let measured = span && measureDay(prices.between(span.from, span.to), date, rules, previous);
    if (rows && (!measured || isThin(measured.day.coverage))) {
      const at = rowFrom(rows, date);
      const day =
        rows.date[at] === date && rows.fillsGap[at] === 1 && dayFromGapRow(dayAt(rows, at), previous, rules);
      if (day) measured = { day, intradayReturns: new Float64Array() };
    }
    if (measured && isJoint(measured.day.coverage, measured.day.close))
      previous = { date, close: measured.day.close };
    results.set(date, measured);
  }
  return results;
}
