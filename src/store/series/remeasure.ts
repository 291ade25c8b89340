import type { EpochDay } from '../../engine/market/dates.js';
import { isThin, type Day, type DayTable } from '../../engine/realized/day.js';
import type { SeriesRules } from '../../engine/realized/history.js';
import { measureDay } from '../../engine/realized/measure-day.js';
import { rowFrom } from './day-edits.js';
import { chunksBetween, type PriceCache } from './price-cache.js';

export type Measured = { day: Day; intradayReturns: Float64Array } | undefined;

/** A day starts from the close of the last one that is not thin, so a change reaches as far as the next such day. */
function withFollowers(days: DayTable, touched: ReadonlySet<EpochDay>): EpochDay[] {
  const dates = new Set(touched);
  for (const date of touched) {
    for (let row = rowFrom(days, date + 1); row < days.length && !touched.has(days.date[row]); row++) {
      dates.add(days.date[row]);
      if (!isThin(days.coverage[row])) break;
    }
  }
  return [...dates].sort((a, b) => a - b);
}

/** Measures the touched days afresh, and those that depend on them. A date with no price left is undefined. */
export async function remeasure(
  prices: PriceCache,
  days: DayTable,
  touched: ReadonlySet<EpochDay>,
  rules: SeriesRules,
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
      if (!spans.has(days.date[row]) && !isThin(days.coverage[row])) {
        previous = { date: days.date[row], close: days.close[row] };
      }
    }
    const measured = span && measureDay(prices.between(span.from, span.to), date, rules, previous);
    if (measured && !isThin(measured.day.coverage)) previous = { date, close: measured.day.close };
    results.set(date, measured);
  }
  return results;
}
