import { clamp } from '../../numerics/statistics.js';
import type { History } from '../../realized/history.js';
import { PERCENT, PERCENT_SQUARED } from '../model.js';
import { damp, Ewma } from './ewma.js';
import { dayVariances, type WindowScale } from './window-scale.js';

/** Where a day's variance comes from, best first: its `rv`, its high and low, or its squared return. */
export const Source = { realized: 0, range: 1, return: 2 } as const;
export type Source = (typeof Source)[keyof typeof Source];

/** Beyond this many times its forecast, a day's variance is mostly a one-off jump, and is damped. */
const JUMP_RATIO = 5;
const USUAL_SPIKINESS = 0.15;
/** A run of this many days without a move is taken for a halt, and its later days are skipped. */
const FROZEN_DAYS = 3;
const ROUNDING_ERROR = 1e-20;

/** One day's measures in percent. A proxy replaces each one that the day lacks, so that one recipe serves any rows. */
export class DayMeasures {
  source: Source = Source.return;
  /** The day's variance, which the forecast is scored against. */
  outcome = NaN;
  /** NaN when unknown. */
  return = NaN;
  /** The part of the outcome that came overnight, or NaN if the day has only a return. */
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
    private readonly scale: WindowScale,
  ) {
    this.outcomes = dayVariances(history, scale.rangeFactor);
    this.recentSquare = new Ewma(2, scale.start);
    this.recentSize = new Ewma(2, Math.sqrt(scale.start));
  }

  /** Forgets the days so far, and takes `level` for their variance. */
  restart(level: number): void {
    this.recentSquare.value = level;
    this.recentSize.value = Math.sqrt(level);
  }

  /** Whether the latest days are a run of unchanged prices, which tells of a halt and not of calm. */
  get frozen(): boolean {
    return this.idleDays >= FROZEN_DAYS;
  }

  /**
   * Reads a day, and returns false if it is frozen or has no variance. An ordinary day was `expected` to have that
   * variance, and announcements `announced` times as much. What they explain is taken out of all but `outcome`,
   * `return` and `night`, since it says nothing about the days after.
   */
  read(row: number, expected: number, announced: number): boolean {
    const { days } = this.history;
    const { floor, rangeFactor, sessionShare, rangeShare, robustShare, lateShare } = this.scale;
    this.outcome = this.outcomes[row];
    if (Number.isNaN(this.outcome)) return false;
    this.idleDays = this.outcome < ROUNDING_ERROR ? this.idleDays + 1 : 0;
    if (this.frozen) return false;

    const rv = days.rv[row] * PERCENT_SQUARED;
    const range = days.rangeVariance[row] * PERCENT_SQUARED;
    const absoluteRv = days.absoluteRv[row] * PERCENT_SQUARED;
    const lateRv = days.lateRv[row] * PERCENT_SQUARED;
    this.source = rv >= 0 ? Source.realized : range >= 0 ? Source.range : Source.return;
    this.return = days.return[row] * PERCENT;
    this.night = this.outcome - (rv >= 0 ? rv : rangeFactor * range);
    this.spikiness = rv > 0 && absoluteRv > 0 ? clamp(Math.log(rv / absoluteRv), -1, 3) - USUAL_SPIKINESS : 0;

    const outcome = unannounced(this.outcome, expected, announced);
    const returnOnly = this.source === Source.return;
    this.recentSize.add(Math.sqrt(returnOnly ? (Math.PI / 2) * outcome : outcome));
    let robust = this.recentSize.value ** 2;
    if (!returnOnly) {
      if (this.source === Source.range) robust = this.dampWick(range / rangeShare, expected);
      else robust = Number.isNaN(absoluteRv) ? rv / sessionShare : absoluteRv / robustShare;
      robust = unannounced(robust, expected, announced);
    }
    this.robust = Math.max(floor, robust);
    this.late = Number.isNaN(lateRv)
      ? this.robust
      : Math.max(floor, unannounced(lateRv / lateShare, expected, announced));

    // Turmoil that lasts all day lifts the robust measure too, and is then not taken for a jump.
    const ordinary = Math.max(expected, this.robust);
    const damped = ordinary * damp(outcome / ordinary, JUMP_RATIO);
    this.recentSquare.add(damped);
    this.total = Math.max(floor, returnOnly ? this.recentSquare.value : damped);
    return true;
  }

  /** A range far beyond both the forecast and the day's squared return may be one stray print. */
  private dampWick(range: number, expected: number): number {
    const supported = Math.max(expected, this.return ** 2 || 0);
    return supported * damp(range / supported, JUMP_RATIO);
  }
}

/** Divides a variance by the announcements' factor, but takes a busy day's no lower than the `expected` one. */
function unannounced(variance: number, expected: number, announced: number): number {
  return announced === 1 ? variance : Math.max(variance / announced, Math.min(variance, expected));
}
