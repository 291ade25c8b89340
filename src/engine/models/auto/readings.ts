import { mean } from '../../numerics/statistics.js';
import { Problem } from '../../problem.js';
import { type History, realizedVariance } from '../../realized/history.js';
import { count } from '../../wording.js';
import { PERCENT, PERCENT_SQUARED } from '../model.js';
import { FLOOR_SHARE } from '../parts/window-scale.js';
import { damp, WeightedMean } from './weighted-mean.js';

/** The fewest days with a field from which anything is learnt about it. */
export const LEAST_DAYS = 20;
/** Beyond this many times its forecast, a day's variance is mostly a one-off jump, and is damped. */
const JUMP_RATIO = 5;
/** `lateRv` over `rv` on a day of even volatility: (1 − e⁻⁴)/4. */
const EVEN_LATE_SHARE = 0.245;

/** The window's own scale, in percent squared. */
export interface Levels {
  /** The daily variance over the first days. */
  start: number;
  floor: number;
  /** The usual `rv`, `absoluteRv` and `lateRv` over the day's variance, which put all on one scale. */
  sessionShare: number;
  robustShare: number;
  lateShare: number;
}

/** Each day's variance: the realized one, else the squared return, else NaN. */
export function dailyOutcomes(history: History): Float64Array {
  const outcomes = realizedVariance(history);
  for (let row = 0; row < outcomes.length; row++) {
    if (Number.isNaN(outcomes[row])) outcomes[row] = history.days.return[row] ** 2;
    outcomes[row] *= PERCENT_SQUARED;
  }
  return outcomes;
}

export function measureLevels(window: History): Levels {
  const outcomes = dailyOutcomes(window);
  const known = outcomes.filter((outcome) => outcome >= 0);
  const level = mean(known);
  if (known.length < LEAST_DAYS) {
    const detail = `auto needs rv or return on at least ${LEAST_DAYS} days, and the window has them on ${count(known.length, 'day')}. Send intraday prices, or a daily row for each trading day.`;
    throw new Problem('unprocessable', 'missing_field', detail);
  }
  if (!(level > 0)) {
    const detail =
      'The price never moves in the window, so there is no risk to measure. Check that the prices are live.';
    throw new Problem('unprocessable', 'no_variation', detail);
  }
  const usualShare = (measure: Float64Array, otherwise: number): number => {
    let [shares, days] = [0, 0];
    for (let row = 0; row < outcomes.length; row++) {
      if (!(measure[row] > 0 && outcomes[row] > 0)) continue;
      shares += (measure[row] * PERCENT_SQUARED) / outcomes[row];
      days++;
    }
    return days > 0 ? shares / days : otherwise;
  };
  const floor = FLOOR_SHARE * level;
  const sessionShare = usualShare(window.days.rv, 1);
  return {
    start: Math.max(floor, mean(known.subarray(0, 10))),
    floor,
    sessionShare,
    robustShare: usualShare(window.days.absoluteRv, sessionShare),
    lateShare: usualShare(window.days.lateRv, EVEN_LATE_SHARE * sessionShare),
  };
}

/** One day's measures in percent, with a stand-in for each that the day lacks, so that one recipe serves any rows. */
export class Reading {
  /** False when the day has no `rv`, and its squared return stands in. */
  measured = false;
  /** What the forecast aimed at. */
  outcome = NaN;
  /** NaN when unknown. */
  return = NaN;
  /** The part of the outcome that came overnight. */
  night = 0;
  /** The outcome, damped and floored. */
  total = NaN;
  /** `absoluteRv` and `lateRv`, on the scale of `total`. */
  robust = NaN;
  late = NaN;
  /** log(rv/absoluteRv), less its usual value: how much of the day came in a few large moves. */
  spikiness = 0;

  private readonly outcomes: Float64Array;
  /** One squared return is too noisy to stand for a day's variance, so the last few do. */
  private readonly recentSquare: WeightedMean;
  private readonly recentSize: WeightedMean;

  constructor(
    private readonly history: History,
    private readonly levels: Levels,
  ) {
    this.outcomes = dailyOutcomes(history);
    this.recentSquare = new WeightedMean(2, levels.start);
    this.recentSize = new WeightedMean(2, Math.sqrt((2 / Math.PI) * levels.start));
  }

  /** Reads a day that was `expected` to have that variance. False if it has neither `rv` nor a return. */
  read(row: number, expected: number): boolean {
    const { days } = this.history;
    const { floor, sessionShare, robustShare, lateShare } = this.levels;
    this.outcome = this.outcomes[row];
    if (Number.isNaN(this.outcome)) return false;
    this.measured = !Number.isNaN(days.rv[row]);
    this.return = days.return[row] * PERCENT;
    this.night = this.measured ? this.outcome - days.rv[row] * PERCENT_SQUARED : 0;
    const damped = expected * damp(this.outcome / expected, JUMP_RATIO);
    this.recentSquare.add(damped);
    this.recentSize.add(this.measured ? Math.sqrt((2 / Math.PI) * damped) : Math.abs(this.return));

    const [robust, late] = [days.absoluteRv[row] * PERCENT_SQUARED, days.lateRv[row] * PERCENT_SQUARED];
    const standIn = this.measured
      ? (days.rv[row] * PERCENT_SQUARED) / sessionShare
      : (Math.PI / 2) * this.recentSize.value ** 2;
    this.total = Math.max(floor, this.measured ? damped : this.recentSquare.value);
    this.robust = Math.max(floor, Number.isNaN(robust) ? standIn : robust / robustShare);
    this.late = Number.isNaN(late) ? this.robust : Math.max(floor, late / lateShare);
    this.spikiness =
      robust > 0 && days.rv[row] > 0 ? Math.log(days.rv[row] / days.absoluteRv[row]) - 0.15 : 0;
    return true;
  }
}
