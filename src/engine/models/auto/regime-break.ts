/**
 * Twice within a week, a day's variance must be this many times the year's mean from before the first of them. That
 * is two moves of 20 standard deviations, which the end of a peg gives and a crash of a floating price seldom does.
 */
const BREAK_RATIO = 400;
const WATCH_DAYS = 5;
/** The first move is often one jump, so the new level is at most this many times the smaller of the two variances. */
const LARGEST_LEVEL_RATIO = 4;

/** Finds a rise in variance so large that the earlier days say nothing about the later ones. */
export class RegimeBreak {
  private daysLeft = 0;
  private threshold = Infinity;
  private first = NaN;

  /** Takes a day's variance and the year's mean before it. At a break it gives a first guess of the new level. */
  observe(variance: number, year: number): number | undefined {
    if (this.daysLeft === 0) {
      this.threshold = BREAK_RATIO * year;
      this.first = variance;
      if (variance > this.threshold) this.daysLeft = WATCH_DAYS;
      return undefined;
    }
    this.daysLeft--;
    if (!(variance > this.threshold)) return undefined;
    this.daysLeft = 0;
    return Math.min(Math.max(variance, this.first), LARGEST_LEVEL_RATIO * Math.min(variance, this.first));
  }
}
