import type { Calendar } from '../../engine/market/calendar.js';
import type { EpochDay } from '../../engine/market/dates.js';
import { closeTimeOf } from '../../engine/realized/row-stage.js';
import { rulesOf } from '../../store/series/history.js';
import {
  closingTime,
  firstOpenDate,
  lastFinalDate,
  LATEST_DATE,
  unknownSeries,
  type SeriesRecord,
} from '../../store/series/record.js';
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

/** The close of the next day on which the market surely trades. Beyond the known holidays, the first few may be none. */
function staleTime(lastFinal: EpochDay, calendar: Calendar): number {
  let due = calendar.nextTradingDay(lastFinal);
  const doubtful = due > calendar.holidaysThrough ? calendar.longestUnlistedClosure : 0;
  for (let day = 0; day < doubtful; day++) due = calendar.nextTradingDay(due);
  return closeTimeOf(due, calendar);
}

export function freshnessOf({ holdings, options }: SeriesRecord, now: number): Freshness {
  const lastFinal = lastFinalDate(holdings, now);
  const closes = now < closingTime(holdings) ? closingTime(holdings) : Infinity;
  if (lastFinal === undefined)
    return { through: Math.min(firstOpenDate(holdings, now) - 1, LATEST_DATE), stale: false, until: closes };
  const staleFrom = staleTime(lastFinal, rulesOf(options).calendar);
  const stale = now >= staleFrom;
  return { lastFinal, through: lastFinal, stale, until: Math.min(closes, stale ? Infinity : staleFrom) };
}
