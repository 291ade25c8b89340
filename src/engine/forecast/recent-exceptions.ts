import type { Warning } from '../problem.js';
import type { Forecaster } from './forecaster.js';

const TAIL = 0.01;
/**
 * Over each number of days, the count of exceptions at 99% that a sound model reaches less than once in 2,500 times.
 * The last pair is the Basel red zone.
 */
const LIMITS = [
  { days: 20, exceptions: 4 },
  { days: 60, exceptions: 5 },
  { days: 120, exceptions: 7 },
  { days: 250, exceptions: 10 },
];
const MOST_DAYS = 250;
/** A state needs about a month of days before its forecasts mean anything. */
export const WARM_UP_DAYS = 22;

/**
 * Moves a new forecaster to the `last` row, and warns if its one-day VaR was exceeded far too often on the way. The fit
 * has usually seen those days, which favours it, so a backtest would seldom count fewer.
 */
export function checkRecentExceptions(model: string, forecaster: Forecaster, last: number): Warning[] {
  const { rows } = forecaster;
  const start = rows[Math.max(WARM_UP_DAYS, rows.length - MOST_DAYS) - 1];
  const sides = forecaster.moveTo(Math.min(start ?? last, last)).exceptionsTo(last, TAIL);
  for (const limit of LIMITS) {
    const recent = sides.slice(-limit.days);
    for (const side of ['long', 'short']) {
      const exceptions = recent.filter((each) => each === side).length;
      if (exceptions < limit.exceptions) continue;
      const detail =
        `With this fit of ${model}, a ${side} position lost more than its one-day 99% VaR on ${exceptions} of the last ` +
        `${recent.length} days, where ${(TAIL * recent.length).toFixed(1)} would be expected. The forecast may understate the risk: ` +
        'compare other models in a backtest of those days.';
      return [{ code: 'too_many_exceptions', detail }];
    }
  }
  return [];
}
