import { sum } from '../numerics/statistics.js';
import { type History, realizedVariance } from '../realized/history.js';
import type { BacktestSettings } from './contract.js';

/** Consecutive rows of a history that serve as origins. */
export interface Origins {
  firstRow: number;
  origins: number;
}

/** What followed each origin that has `horizon` days after it. NaN marks what the series lacks on any of them. */
export interface Outcomes {
  horizon: number;
  returns: Float64Array;
  realized: Float64Array;
}

/** For each horizon. */
export function findOutcomes(
  history: History,
  { firstRow, origins }: Origins,
  { horizons, cumulative }: BacktestSettings,
): Outcomes[] {
  const dailyVariances = realizedVariance(history);
  return horizons.map((horizon) => {
    const length = Math.max(0, Math.min(origins, history.days.length - horizon - firstRow));
    const ahead = (daily: Float64Array): Float64Array =>
      Float64Array.from({ length }, (_, at) => {
        const end = firstRow + at + horizon + 1;
        return sum(daily.subarray(end - (cumulative ? horizon : 1), end));
      });
    return { horizon, returns: ahead(history.days.return), realized: ahead(dailyVariances) };
  });
}

/** The calendar's trading days between two rows that have no row of their own. */
export function countMissingDays({ days, calendar }: History, firstRow: number, lastRow: number): number {
  let missing = 0;
  for (let row = firstRow; row < lastRow; row++) {
    let date = calendar.nextTradingDay(days.date[row]);
    for (; date < days.date[row + 1]; date = calendar.nextTradingDay(date)) missing++;
  }
  return missing;
}
