import type { EpochDay } from '../../market/dates.js';
import { QUARTERS_BACK } from './quarters.js';

/** A night's excess is its variance, in units of a whole day's and capped at the largest ratio, less the large one. */
const LARGE_RATIO = 3;
const LARGEST_RATIO = 20;
/** A squared return also holds the session, so it must be larger by this many days' variance to count as much. */
const SESSION_ALLOWANCE = 2;
/** A report may come a day or two, or a week, off its usual date. */
const SLIPS = [
  { days: 0, weight: 1 },
  ...[-2, -1, 1, 2].map((days) => ({ days, weight: 0.1 })),
  ...[-7, 7].map((days) => ({ days, weight: 0.2 })),
];
/** The reporting season runs over these days around the usual date, and each gets this weight. */
const SEASON = { from: -4, to: 9, weight: 0.1 };
const LONGEST_REACH = Math.max(...QUARTERS_BACK.map(({ days }) => days)) + SEASON.to;
/** A large night was probably this quarter's report, so it lowers the signals of this many days after it. */
const REPORTED_DAYS = 30;
/** The prior mean of the regression's slope, and its precision as a sum of squared signals. */
const PRIOR_SLOPE = 0.5;
const PRIOR_PRECISION = 3;

/**
 * Learns a share's earnings dates from its large nights. Each one leaves a signal on the dates whole quarters later,
 * and a running regression of the nights' excess on that signal says how far it is to be believed. Where large
 * nights do not recur, the slope falls to 0.
 */
export class RecurringNights {
  // Both are indexed by the days since `firstDate`.
  private readonly dateSignals: Float64Array;
  private readonly seasonSignals: Float64Array;
  private days = 0;
  private meanExcess = 0;
  private products = PRIOR_SLOPE * PRIOR_PRECISION;
  private squares = PRIOR_PRECISION;
  // The chance that the quarter's report is still to come, which holds until that date and is 1 after it.
  private pending = 1;
  private pendingUntil = -Infinity;

  constructor(
    private readonly firstDate: EpochDay,
    lastDate: EpochDay,
  ) {
    this.dateSignals = new Float64Array(lastDate - firstDate + LONGEST_REACH + 1);
    this.seasonSignals = new Float64Array(this.dateSignals.length);
  }

  /** `ratio` is the night's variance over the forecast of the whole day's. */
  add(date: EpochDay, ratio: number): void {
    const excess = Math.max(0, Math.min(ratio, LARGEST_RATIO) - LARGE_RATIO);
    const signal = this.signal(this.dateSignals, date);
    this.meanExcess += (excess - this.meanExcess) / ++this.days;
    this.products += signal * (excess - this.meanExcess);
    this.squares += signal * signal;
    if (excess === 0) return;

    const size = Math.sqrt(excess);
    for (const quarter of QUARTERS_BACK) {
      const at = date - this.firstDate + quarter.days;
      for (const slip of SLIPS) this.dateSignals[at + slip.days] += quarter.weight * slip.weight * size;
      for (let slip = SEASON.from; slip <= SEASON.to; slip++) {
        this.seasonSignals[at + slip] += quarter.weight * SEASON.weight * size;
      }
    }
    const pending = Math.exp(-size / 1.5);
    if (date >= this.pendingUntil || pending < this.pending) {
      [this.pending, this.pendingUntil] = [pending, date + REPORTED_DAYS];
    }
  }

  /** For a day whose night is unknown. `ratio` is its squared return over its forecast. */
  addWholeDay(date: EpochDay, ratio: number): void {
    this.add(date, ratio - SESSION_ALLOWANCE);
  }

  /** The log of the factor by which the expected excess raises the variance of a report's usual date. */
  dateEffect(date: EpochDay): number {
    return this.effect(this.dateSignals, date);
  }

  /** The same for the two weeks around that date, on any of which the report may come. */
  seasonEffect(date: EpochDay): number {
    return this.effect(this.seasonSignals, date);
  }

  private effect(signals: Float64Array, date: EpochDay): number {
    const excess = (this.products / this.squares) * this.signal(signals, date);
    return excess > 0 ? Math.log1p(excess) : 0;
  }

  /** A weighted mean over the quarters that the history reaches back to, and one quiet quarter more. */
  private signal(signals: Float64Array, date: EpochDay): number {
    const at = date - this.firstDate;
    if (!(at >= 0 && at < signals.length) || signals[at] === 0) return 0;
    let reached = QUARTERS_BACK[0].weight;
    for (const { days, weight } of QUARTERS_BACK) if (days <= at) reached += weight;
    return ((date < this.pendingUntil ? this.pending : 1) * signals[at]) / reached;
  }
}
