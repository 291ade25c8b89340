import { clamp, mean } from '../../numerics/statistics.js';
import { Problem } from '../../problem.js';
import { type History, realizedVariance } from '../../realized/history.js';
import { count } from '../../wording.js';
import { PERCENT_SQUARED } from '../model.js';
import { FLOOR_SHARE } from '../parts/fitting/window-scale.js';
import { Ewma } from './ewma.js';

/** The fewest days with a field from which anything is learnt about it. */
export const LEAST_DAYS = 20;
/** `lateRv` over `rv` on a day of even volatility: (1 − e⁻⁴)/4. */
const EVEN_LATE_SHARE = 0.245;
/** The belief that ranges are unbiased counts for this many days. */
const UNBIASED_RANGE_DAYS = 60;
const RANGE_FACTOR_BOUNDS = [0.7, 2] as const;

/** The window's own scale, in percent squared. */
export interface WindowScale {
  /** The daily variance over the first days. */
  start: number;
  floor: number;
  /** What `rangeVariance` is multiplied by, to have the mean of the squared open-to-close returns. */
  rangeFactor: number;
  /** The usual `rv`, `rangeVariance`, `absoluteRv` and `lateRv` over the day's variance, which put all on one scale. */
  sessionShare: number;
  rangeShare: number;
  robustShare: number;
  lateShare: number;
}

/** Each day's variance in percent squared: the realized one, else the range's with the night, else the squared return. */
export function dayVariances(history: History, rangeFactor: number): Float64Array {
  const { rangeVariance, overnightReturn, return: returns } = history.days;
  const withNight = history.options.returns === 'close-to-close';
  const variances = realizedVariance(history);
  for (let row = 0; row < variances.length; row++) {
    if (Number.isNaN(variances[row])) {
      const night = (withNight && overnightReturn[row]) || 0;
      const ofRange = rangeFactor * rangeVariance[row] + night * night;
      variances[row] = Number.isNaN(ofRange) ? returns[row] ** 2 : ofRange;
    }
    variances[row] *= PERCENT_SQUARED;
  }
  return variances;
}

/**
 * A range is too narrow where trades are few, and too wide where quotes bounce. The correction is a ratio of sums in
 * which each day is divided by its month's mean range, so that a crisis does not outweigh the other years.
 */
function measureRangeFactor({ days }: History): number {
  let [squares, ranges] = [UNBIASED_RANGE_DAYS, UNBIASED_RANGE_DAYS];
  let month: Ewma | undefined;
  for (let row = 0; row < days.length; row++) {
    const [range, square] = [days.rangeVariance[row], days.intradayReturn[row] ** 2];
    if (!(range > 0 && square >= 0)) continue;
    (month ??= new Ewma(25, range)).add(range);
    squares += square / month.value;
    ranges += range / month.value;
  }
  return clamp(squares / ranges, ...RANGE_FACTOR_BOUNDS);
}

export function measureScale(window: History): WindowScale {
  const rangeFactor = measureRangeFactor(window);
  const variances = dayVariances(window, rangeFactor);
  const known: number[] = [];
  for (let row = 0; row < variances.length; row++) if (variances[row] >= 0) known.push(variances[row]);
  if (known.length < LEAST_DAYS) {
    const detail = `auto needs rv or return on at least ${LEAST_DAYS} days, and the window has them on ${count(known.length, 'day')}. Send intraday prices, or a daily row for each trading day.`;
    throw new Problem('unprocessable', 'missing_field', detail);
  }
  const usualShare = (measure: Float64Array, otherwise: number): number => {
    let [shares, days] = [0, 0];
    for (let row = 0; row < variances.length; row++) {
      if (!(measure[row] > 0 && variances[row] > 0)) continue;
      shares += (measure[row] * PERCENT_SQUARED) / variances[row];
      days++;
    }
    return days > 0 ? shares / days : otherwise;
  };
  const floor = FLOOR_SHARE * mean(known);
  const sessionShare = usualShare(window.days.rv, 1);
  return {
    start: Math.max(floor, mean(known.slice(0, 10))),
    floor,
    rangeFactor,
    sessionShare,
    rangeShare: usualShare(window.days.rangeVariance, 1),
    robustShare: usualShare(window.days.absoluteRv, sessionShare),
    lateShare: usualShare(window.days.lateRv, EVEN_LATE_SHARE * sessionShare),
  };
}
