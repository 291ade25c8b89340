import { Ewma } from './ewma.js';

/**
 * Twice within a week, a day's variance must be this many times the year's mean from before the first of them. That
 * is two moves of 20 standard deviations, which the end of a peg gives and a crash of a floating price seldom does.
 */
const BREAK_RATIO = 400;
const WATCH_DAYS = 5;
/** The first move is often one jump, so the new level is at most this many times the smaller of the two variances. */
const LARGEST_LEVEL_RATIO = 4;
/** A bad close makes two large returns. The second undoes the first if it leaves less than this share of it. */
const RESIDUE = 0.3;
const YEAR_DAYS = 250;

/** Finds a rise in variance so large that the earlier days say nothing about the later ones. */
export class RegimeBreak {
  private daysLeft = 0;
  private threshold = Infinity;
  private first = NaN;
  private firstReturn = NaN;
  /** The filter's mean has a floor, a share of the window's. A peg's end can lift that far above the peg's variance. */
  private unfloored: Ewma;

  constructor(start: number) {
    this.unfloored = new Ewma(YEAR_DAYS, start);
  }

  /**
   * Takes a day's variance and return, and the year's mean variance before it. At a break it gives a first guess of the
   * new level.
   */
  observe(variance: number, dayReturn: number, year: number): number | undefined {
    const usual = Math.min(year, this.unfloored.value);
    this.unfloored.add(variance);
    if (this.daysLeft === 0) {
      this.threshold = BREAK_RATIO * usual;
      this.first = variance;
      this.firstReturn = dayReturn;
      if (variance > this.threshold) this.daysLeft = WATCH_DAYS;
      return undefined;
    }
    const undoes =
      this.daysLeft === WATCH_DAYS &&
      Math.abs(this.firstReturn + dayReturn) < RESIDUE * Math.abs(this.firstReturn);
    this.daysLeft--;
    if (undoes || !(variance > this.threshold)) return undefined;
    this.daysLeft = 0;
    const level = Math.min(
      Math.max(variance, this.first),
      LARGEST_LEVEL_RATIO * Math.min(variance, this.first),
    );
    this.unfloored = new Ewma(YEAR_DAYS, level);
    return level;
  }
}
