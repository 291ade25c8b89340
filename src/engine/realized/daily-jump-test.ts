import type { Day } from './day.js';

const RATIO_VARIANCE = (Math.PI * Math.PI) / 4 + Math.PI - 5;

/**
 * √M · (1 − bv/rv) / √((π²/4 + π − 5) · max(1, tq/bv²)): standard normal on a day without jumps (Huang and
 * Tauchen, 2005, the ratio form with the maximum adjustment). 0 when the day has too little to test.
 */
export function jumpStatistic({
  intervals,
  rv,
  bv,
  tq,
}: Pick<Day, 'intervals' | 'rv' | 'bv' | 'tq'>): number {
  if (!(rv > 0 && bv > 0 && tq >= 0)) return 0;
  return (Math.sqrt(intervals) * (1 - bv / rv)) / Math.sqrt(RATIO_VARIANCE * Math.max(1, tq / bv / bv));
}

/** Marsaglia's (2004) series. */
function normalCdf(x: number): number {
  if (Math.abs(x) > 8) return x > 0 ? 1 : 0;
  let sum = x;
  for (let term = x, n = 3; Math.abs(term) > 1e-17; n += 2) sum += term *= (x * x) / n;
  return 0.5 + (sum * Math.exp((-x * x) / 2)) / Math.sqrt(2 * Math.PI);
}

/** rv − bv when the statistic is significant at `confidence`, else 0. */
export function jumpVariation(day: Pick<Day, 'rv' | 'bv' | 'jumpStatistic'>, confidence: number): number {
  return normalCdf(day.jumpStatistic) > confidence ? Math.max(0, day.rv - day.bv) : 0;
}
