import { clamp } from '../../numerics/statistics.js';
import type { DayMeasures } from './day-measures.js';
import { Ewma } from './ewma.js';

/** The mean size of a shock with fat tails and unit variance. */
export const USUAL_SHOCK_SIZE = 0.7;
const LARGEST_SHOCK = 4;
/** In a geometric mean a day counts as at least this share of its forecast, so that an idle one does not rule it. */
const QUIETEST_SHARE = 0.05;

/**
 * The moving averages of past days that the terms are made of. The digits in a name are the average's centre of mass,
 * in days.
 */
export class MovingAverages {
  readonly total6: Ewma;
  readonly total25: Ewma;
  readonly total60: Ewma;
  readonly total250: Ewma;
  readonly longRun: Ewma;
  readonly robust0: Ewma;
  readonly robust3: Ewma;
  readonly robust25: Ewma;
  readonly robust250: Ewma;
  readonly late: Ewma;
  readonly late25: Ewma;
  readonly squaredReturn6: Ewma;
  /** The last return in units of the quarter's volatility, its absolute value, and its moving averages. */
  shock = 0;
  shockSize = USUAL_SHOCK_SIZE;
  readonly shock3 = new Ewma(3, 0);
  readonly shock10 = new Ewma(10, 0);
  readonly shock25 = new Ewma(25, 0);
  spikiness = 0;
  /** Geometric means of the days' variances, which a few wild days move far less than they move the other means. */
  typicalMonth: number;
  typicalYears: number;
  private readonly log15: Ewma;
  private readonly log1000: Ewma;

  constructor(start: number) {
    this.total6 = new Ewma(6, start);
    this.total25 = new Ewma(25, start);
    this.total60 = new Ewma(60, start);
    this.total250 = new Ewma(250, start);
    this.longRun = new Ewma(1000, start);
    this.robust0 = new Ewma(0, start);
    this.robust3 = new Ewma(3, start);
    this.robust25 = new Ewma(25, start);
    this.robust250 = new Ewma(250, start);
    this.late = new Ewma(0.5, start);
    this.late25 = new Ewma(25, start);
    this.squaredReturn6 = new Ewma(6, start);
    this.log15 = new Ewma(15, Math.log(start));
    this.log1000 = new Ewma(1000, Math.log(start));
    this.typicalMonth = this.typicalYears = start;
  }

  /** A quick forecast of the next day, against which its surprise is measured. */
  get pilotForecast(): number {
    return (
      0.35 * this.late.value +
      0.35 * this.robust3.value +
      0.22 * this.total25.value +
      0.08 * this.total250.value
    );
  }

  /**
   * `ordinary` scales the variance of a short session, or of a quiet or busy weekday, to an ordinary day's.
   * `announced` is the factor by which announcements were expected to raise the day's variance.
   */
  add(measures: DayMeasures, ordinary: number, announced: number): void {
    const [total, robust, late] = [
      measures.total * ordinary,
      measures.robust * ordinary,
      measures.late * ordinary,
    ];
    const logTotal = Math.log(Math.max(total, QUIETEST_SHARE * this.pilotForecast));
    this.log15.add(logTotal);
    this.log1000.add(logTotal);
    this.typicalMonth = Math.exp(this.log15.value);
    this.typicalYears = Math.exp(this.log1000.value);
    this.total6.add(total);
    this.total25.add(total);
    this.total60.add(total);
    this.total250.add(total);
    this.longRun.add(total);
    this.robust0.add(robust);
    this.robust3.add(robust);
    this.robust25.add(robust);
    this.robust250.add(robust);
    this.late.add(late);
    this.late25.add(late);
    this.spikiness = measures.spikiness;

    const known = !Number.isNaN(measures.return);
    this.shock = known
      ? clamp(measures.return / Math.sqrt(announced * this.total60.value), -LARGEST_SHOCK, LARGEST_SHOCK)
      : 0;
    this.shockSize = known ? Math.abs(this.shock) : USUAL_SHOCK_SIZE;
    this.shock3.add(this.shock);
    this.shock10.add(this.shock);
    this.shock25.add(this.shock);
    this.squaredReturn6.add(known ? this.shock ** 2 * this.total60.value : total);
  }
}
