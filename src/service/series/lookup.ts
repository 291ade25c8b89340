import type { EpochDay } from '../../engine/market/dates.js';
import { rulesOf } from '../../store/series/history.js';
import { lastFinalDate, LATEST_DATE, unknownSeries, type SeriesRecord } from '../../store/series/record.js';
import { checkSymbol } from '../../store/series/symbol.js';
import type { Service } from '../service.js';

export async function requireSeries({ store }: Service, symbol: string): Promise<SeriesRecord> {
  checkSymbol(symbol);
  const record = await store.record(symbol);
  if (!record) throw unknownSeries(symbol);
  return record;
}

/** How a series stands against the clock. */
export interface Freshness {
  lastFinal?: EpochDay;
  /** The last date that computations may use. Without a final day it takes in the thin ones, which explain why. */
  through: EpochDay;
  /** A trading day has closed since the last final day. */
  stale: boolean;
  /** The instant at which the clock alone changes any of this. */
  until: number;
}

export function freshnessOf({ holdings, options }: SeriesRecord, now: number): Freshness {
  const lastFinal = lastFinalDate(holdings, now);
  const open = holdings.unclosed && now < holdings.unclosed.closeTime ? holdings.unclosed : undefined;
  const closes = open?.closeTime ?? Infinity;
  if (lastFinal === undefined)
    return { through: open ? open.date - 1 : LATEST_DATE, stale: false, until: closes };
  const { calendar } = rulesOf(options);
  const staleFrom = calendar.sessions(calendar.nextTradingDay(lastFinal)).at(-1)?.close ?? Infinity;
  const stale = now >= staleFrom;
  return { lastFinal, through: lastFinal, stale, until: Math.min(closes, stale ? Infinity : staleFrom) };
}
