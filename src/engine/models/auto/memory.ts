import type { Reading } from './readings.js';
import { clamp, WeightedMean } from './weighted-mean.js';

/** The mean size of a shock with fat tails and unit variance. */
export const USUAL_SHOCK_SIZE = 0.7;
const LARGEST_SHOCK = 4;

/** The weighted means of past readings that the terms are made of. The digits are a centre of mass in days. */
export class Memory {
  readonly total6: WeightedMean;
  readonly total25: WeightedMean;
  readonly total60: WeightedMean;
  readonly total250: WeightedMean;
  readonly longRun: WeightedMean;
  readonly robust0: WeightedMean;
  readonly robust3: WeightedMean;
  readonly robust25: WeightedMean;
  readonly robust250: WeightedMean;
  readonly late: WeightedMean;
  readonly late25: WeightedMean;
  readonly squaredReturn6: WeightedMean;
  /** The last return over the quarter's volatility, its size, and its means. */
  shock = 0;
  shockSize = USUAL_SHOCK_SIZE;
  readonly shock3 = new WeightedMean(3, 0);
  readonly shock25 = new WeightedMean(25, 0);
  spikiness = 0;

  constructor(start: number) {
    this.total6 = new WeightedMean(6, start);
    this.total25 = new WeightedMean(25, start);
    this.total60 = new WeightedMean(60, start);
    this.total250 = new WeightedMean(250, start);
    this.longRun = new WeightedMean(1000, start);
    this.robust0 = new WeightedMean(0, start);
    this.robust3 = new WeightedMean(3, start);
    this.robust25 = new WeightedMean(25, start);
    this.robust250 = new WeightedMean(250, start);
    this.late = new WeightedMean(0.5, start);
    this.late25 = new WeightedMean(25, start);
    this.squaredReturn6 = new WeightedMean(6, start);
  }

  /** A quick forecast of the next day, against which its surprise is measured. */
  get roughForecast(): number {
    return (
      0.35 * this.late.value +
      0.35 * this.robust3.value +
      0.22 * this.total25.value +
      0.08 * this.total250.value
    );
  }

  /** `ordinary` scales the variance of a short session, or of a quiet or busy weekday, to an ordinary day's. */
  add(reading: Reading, ordinary: number): void {
    const [total, robust, late] = [
      reading.total * ordinary,
      reading.robust * ordinary,
      reading.late * ordinary,
    ];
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
    this.spikiness = reading.spikiness;

    const known = !Number.isNaN(reading.return);
    this.shock = known
      ? clamp(reading.return / Math.sqrt(this.total60.value), -LARGEST_SHOCK, LARGEST_SHOCK)
      : 0;
    this.shockSize = known ? Math.abs(this.shock) : USUAL_SHOCK_SIZE;
    this.shock3.add(this.shock);
    this.shock25.add(this.shock);
    this.squaredReturn6.add(known ? this.shock ** 2 * this.total60.value : total);
  }
}
