import type { EpochDay } from '../../market/dates.js';
import { QUARTERS_BACK } from './quarters.js';

/** A night's excess is its variance, in units of a whole day's and capped at the second ratio, less the first ratio. */
const LARGE_RATIO = 3;
const LARGEST_RATIO = 20;
/** A report may come a day or two, or a week, off its usual date. */
const SLIPS = [
  { days: 0, weight: 1 },
  ...[-2, -1, 1, 2].map((days) => ({ days, weight: 0.1 })),
  ...[-7, 7].map((days) => ({ days, weight: 0.2 })),
];
const LONGEST_REACH = Math.max(...QUARTERS_BACK.map(({ days }) => days)) + 7;
/** The prior mean of the regression's slope, and its precision as a sum of squared signals. */
const PRIOR_SLOPE = 0.5;
const PRIOR_PRECISION = 3;

/**
 * Learns a share's earnings dates from its large nights. Each one leaves a signal on the dates whole quarters later,
 * and a running regression of the nights' excess on that signal says how far it is to be believed. Where large
 * nights do not recur, the slope falls to 0.
 */
export class RecurringNights {
  /** By days since `firstDate`. */
  private readonly signals: Float64Array;
  private days = 0;
  private meanExcess = 0;
  private products = PRIOR_SLOPE * PRIOR_PRECISION;
  private squares = PRIOR_PRECISION;

  constructor(
    private readonly firstDate: EpochDay,
    lastDate: EpochDay,
  ) {
    this.signals = new Float64Array(lastDate - firstDate + LONGEST_REACH + 1);
  }

  /** `ratio` is the night's variance over the forecast of the whole day's. */
  add(date: EpochDay, ratio: number): void {
    const excess = Math.max(0, Math.min(ratio, LARGEST_RATIO) - LARGE_RATIO);
    const signal = this.signal(date);
    this.meanExcess += (excess - this.meanExcess) / ++this.days;
    this.products += signal * (excess - this.meanExcess);
    this.squares += signal * signal;
    if (excess === 0) return;
    for (const quarter of QUARTERS_BACK) {
      for (const slip of SLIPS) {
        const at = date - this.firstDate + quarter.days + slip.days;
        this.signals[at] += quarter.weight * slip.weight * Math.sqrt(excess);
      }
    }
  }

  /** The log of the factor by which the expected excess raises that day's variance. */
  effect(date: EpochDay): number {
    const excess = (this.products / this.squares) * this.signal(date);
    return excess > 0 ? Math.log1p(excess) : 0;
  }

  /** A weighted mean over the quarters that the history reaches back to, and one quiet quarter more. */
  private signal(date: EpochDay): number {
    const at = date - this.firstDate;
    if (!(at >= 0 && at < this.signals.length) || this.signals[at] === 0) return 0;
    let reached = QUARTERS_BACK[0].weight;
    for (const { days, weight } of QUARTERS_BACK) if (days <= at) reached += weight;
    return this.signals[at] / reached;
  }
}
