import { mean } from '../../numerics/statistics.js';
import { Problem } from '../../problem.js';
import { type History, realizedVariance } from '../../realized/history.js';
import { count } from '../../wording.js';
import { PERCENT, PERCENT_SQUARED } from '../model.js';
import { FLOOR_SHARE } from '../parts/fitting/window-scale.js';
import { clamp, damp, Ewma } from './ewma.js';

/** The fewest days with a field from which anything is learnt about it. */
export const LEAST_DAYS = 20;
/** Beyond this many times its forecast, a day's variance is mostly a one-off jump, and is damped. */
const JUMP_RATIO = 5;
const USUAL_SPIKINESS = 0.15;
/** A run of this many days without a move is taken for a halt, and its later days are skipped. */
const FROZEN_DAYS = 3;
const ROUNDING_ERROR = 1e-20;
/** `lateRv` over `rv` on a day of even volatility: (1 − e⁻⁴)/4. */
const EVEN_LATE_SHARE = 0.245;

/** The window's own scale, in percent squared. */
export interface WindowScale {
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

export function measureScale(window: History): WindowScale {
  const outcomes = dailyOutcomes(window);
  const known: number[] = [];
  for (let row = 0; row < outcomes.length; row++) if (outcomes[row] >= 0) known.push(outcomes[row]);
  if (known.length < LEAST_DAYS) {
    const detail = `auto needs rv or return on at least ${LEAST_DAYS} days, and the window has them on ${count(known.length, 'day')}. Send intraday prices, or a daily row for each trading day.`;
    throw new Problem('unprocessable', 'missing_field', detail);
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
  const floor = FLOOR_SHARE * mean(known);
  const sessionShare = usualShare(window.days.rv, 1);
  return {
    start: Math.max(floor, mean(known.slice(0, 10))),
    floor,
    sessionShare,
    robustShare: usualShare(window.days.absoluteRv, sessionShare),
    lateShare: usualShare(window.days.lateRv, EVEN_LATE_SHARE * sessionShare),
  };
}

/** One day's measures in percent. A proxy replaces each one that the day lacks, so that one recipe serves any rows. */
export class DayMeasures {
  /** False when the day has no `rv`, and its squared return stands in. */
  measured = false;
  /** The day's variance, which the forecast is scored against. */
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

  private idleDays = 0;
  private readonly outcomes: Float64Array;
  /** One squared return is too noisy to stand for a day's variance, so the last few do. */
  private readonly recentSquare: Ewma;
  private readonly recentSize: Ewma;

  constructor(
    private readonly history: History,
    private readonly levels: WindowScale,
  ) {
    this.outcomes = dailyOutcomes(history);
    this.recentSquare = new Ewma(2, levels.start);
    this.recentSize = new Ewma(2, Math.sqrt(levels.start));
  }

  /** Whether the latest days are a run of unchanged prices, which tells of a halt and not of calm. */
  get frozen(): boolean {
    return this.idleDays >= FROZEN_DAYS;
  }

  /** Reads a day that was `expected` to have that variance. False if it is frozen, or has neither `rv` nor a return. */
  read(row: number, expected: number): boolean {
    const { days } = this.history;
    const { floor, sessionShare, robustShare, lateShare } = this.levels;
    this.outcome = this.outcomes[row];
    if (Number.isNaN(this.outcome)) return false;
    this.idleDays = this.outcome < ROUNDING_ERROR ? this.idleDays + 1 : 0;
    if (this.frozen) return false;

    const rv = days.rv[row] * PERCENT_SQUARED;
    const absoluteRv = days.absoluteRv[row] * PERCENT_SQUARED;
    const lateRv = days.lateRv[row] * PERCENT_SQUARED;
    this.measured = !Number.isNaN(rv);
    this.return = days.return[row] * PERCENT;
    this.night = this.measured ? this.outcome - rv : 0;
    this.spikiness = rv > 0 && absoluteRv > 0 ? clamp(Math.log(rv / absoluteRv), -1, 3) - USUAL_SPIKINESS : 0;

    this.recentSize.add(Math.sqrt(this.measured ? this.outcome : (Math.PI / 2) * this.outcome));
    const proxy = this.measured ? rv / sessionShare : this.recentSize.value ** 2;
    this.robust = Math.max(floor, Number.isNaN(absoluteRv) ? proxy : absoluteRv / robustShare);
    this.late = Number.isNaN(lateRv) ? this.robust : Math.max(floor, lateRv / lateShare);

    // Turmoil that lasts all day lifts the robust measure too, and is then not taken for a jump.
    const ordinary = Math.max(expected, this.robust);
    const damped = ordinary * damp(this.outcome / ordinary, JUMP_RATIO);
    this.recentSquare.add(damped);
    this.total = Math.max(floor, this.measured ? damped : this.recentSquare.value);
    return true;
  }
}
