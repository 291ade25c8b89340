/** The days that a level needs before moves are judged by it, and the days that it remembers. */
const FEWEST_DAYS = 10;
const MEMORY_DAYS = 30;
/** One day counts as this many times the level at most, so that a fault does not hide the next. */
const LARGEST_MULTIPLE = 9;
/** Stands in for the daily standard deviation in a series' first days. */
export const ASSUMED_DEVIATION = 0.04;

/** A running mean of past variances. */
export class UsualVariance {
  private level = 0;
  private days = 0;

  /** NaN until enough is known, so that every comparison with it fails. */
  get deviation(): number {
    return this.days < FEWEST_DAYS ? NaN : Math.sqrt(this.level);
  }

  /** Unknown and zero variances say nothing about the size of a move, and are skipped. */
  add(variance: number): void {
    if (!(variance > 0)) return;
    const damped = this.days < FEWEST_DAYS ? variance : Math.min(variance, LARGEST_MULTIPLE * this.level);
    this.days++;
    this.level += (damped - this.level) / Math.min(this.days, MEMORY_DAYS);
  }
}

/** The standard deviations of a day and of a night before the day under review. */
export interface UsualMoves {
  day: number;
  night: number;
}
