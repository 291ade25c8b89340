import { DAY_MS } from '../../engine/market/dates.js';
import { halfWidth } from '../tables/table.js';
import type { DailyFeed } from './daily-feed.js';

function datesOf(feed: DailyFeed): number[] {
  const dates = feed.dates();
  return Array.isArray(dates) ? dates.map(({ wall }) => Math.floor(wall / DAY_MS)) : [...dates];
}

/**
 * Maps each mistyped symbol to the spelling that has more rows: "spy" and "SPY." to "SPY". Letter case and a final
 * period can also tell two securities apart (BP and BP.), but those then have rows of the same dates.
 */
export function findMisspellings(feeds: DailyFeed[]): Map<string, string> {
  const usual = new Map<string, { symbol: string; feed: DailyFeed; dates?: Set<number> }>();
  const spellings = new Map<string, string>();
  for (const feed of feeds.toSorted((a, b) => b.length - a.length)) {
    const { symbol = '' } = feed;
    const key = halfWidth(symbol).toUpperCase().replace(/\.$/, '');
    const other = usual.get(key);
    if (other === undefined) usual.set(key, { symbol, feed });
    else {
      const [taken, own] = [(other.dates ??= new Set(datesOf(other.feed))), datesOf(feed)];
      if (own.length === 0 || own.some((date) => taken.has(date))) continue;
      for (const date of own) taken.add(date);
      spellings.set(symbol, other.symbol);
    }
  }
  return spellings;
}
