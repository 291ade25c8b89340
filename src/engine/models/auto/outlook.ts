import type { EpochDay } from '../../market/dates.js';
import type { Filter } from './filter.js';
import type { ReturnDistribution } from './return-distribution.js';
import { MARKET_TERMS } from './terms.js';
import { type VarianceEquation, weigh, weighVarianceOnly } from './variance-equation.js';

/** Each day further ahead keeps this much of the distance from the long-run mean. */
const PERSISTENCE = 0.983;
/** This share of the distance from the month's mean passes within days, at that rate. */
const PASSING_SHARE = 0.35;
const PASSING_PERSISTENCE = 0.85;

/** The mean variance of the days after one origin, and the variance of their returns over it. */
export class Outlook {
  /** Tomorrow's variance, were it an ordinary day. */
  private readonly ordinary: number;
  /** By days ahead, from 0, as far as `reach` was called. */
  readonly variances: number[] = [];
  readonly returnRatios: number[] = [];
  private readonly dates: EpochDay[] = [];
  /** The part of log s² that is due to today's state. */
  private readonly returnTilt: number;

  /** It holds until the filter moves on. */
  constructor(
    private readonly filter: Filter,
    private readonly equation: VarianceEquation,
    private readonly returns: ReturnDistribution | null,
  ) {
    const { memory, terms } = filter;
    const { constant, weights } = equation;
    filter.writeMarketTerms();
    this.ordinary =
      memory.total25.value * Math.exp(constant + weigh(weights, terms, 0, 0, MARKET_TERMS.length));
    this.returnTilt = returns ? returns.moves * weighVarianceOnly(weights, terms) : 0;
  }

  /** A mix of tomorrow's variance, the month's mean and the long-run mean, before the calendar's effects. */
  private ordinaryAt(ahead: number): number {
    const { total25, longRun } = this.filter.memory;
    const passed = PASSING_SHARE * (1 - PASSING_PERSISTENCE ** ahead);
    const recent = (1 - passed) * this.ordinary + passed * total25.value;
    const kept = PERSISTENCE ** ahead;
    return kept * recent + (1 - kept) * longRun.value;
  }

  /** The same without the terms that do not foretell the size of returns. Paths revise this. */
  lastingAt(ahead: number): number {
    return this.ordinaryAt(ahead) * Math.exp(this.returnTilt * PASSING_PERSISTENCE ** ahead);
  }

  /** Works out the day `ahead`, which falls on `date`. The days before it must have been reached. */
  reach(ahead: number, date: EpochDay): void {
    if (this.dates[ahead] === date) return;
    const { filter, returns } = this;
    const daysSinceClose = date - (ahead === 0 ? filter.date : this.dates[ahead - 1]);
    filter.writeCalendarTerms(date, daysSinceClose);
    const calendarEffect = weigh(this.equation.weights, filter.terms, 0, MARKET_TERMS.length);
    const variance = this.ordinaryAt(ahead) * Math.exp(calendarEffect);
    this.dates[ahead] = date;
    this.variances[ahead] = variance;
    if (!returns) return;
    this.returnRatios[ahead] = Math.exp(
      returns.constant +
        (daysSinceClose > 1 ? returns.afterBreak : 0) +
        returns.level * Math.log(variance / filter.memory.total250.value) +
        this.returnTilt * PASSING_PERSISTENCE ** ahead,
    );
  }
}
