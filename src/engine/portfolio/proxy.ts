import { firstAtLeast } from '../numerics/selection.js';
import { blankDay, concatDays, tabulateDays } from '../realized/day.js';
import type { History } from '../realized/history.js';

/**
 * A history that begins with the proxy's earlier days, as daily rows whose return is `beta` times the proxy's. Their
 * closes are worked back from the series' own first one, so that a quantity can be valued on them.
 */
export function withProxy(own: History, proxy: History, beta: number): History {
  const { date, return: returns } = proxy.days;
  const earlier = Array.from(date.subarray(0, firstAtLeast(date, own.days.date[0] ?? Infinity)), blankDay);
  let close = own.days.close[0] * Math.exp(-(own.days.return[0] || 0));
  for (let row = earlier.length - 1; row >= 0; row--) {
    Object.assign(earlier[row], { close, return: beta * returns[row], closeTime: proxy.days.closeTime[row] });
    close *= Math.exp(-(earlier[row].return || 0));
  }
  return {
    options: own.options,
    calendar: own.calendar,
    days: concatDays([tabulateDays(earlier), own.days]),
  };
}
