import type { EpochDay } from '../../market/dates.js';
import type { Filter } from './filter.js';
import type { ReturnDistribution } from './return-distribution.js';
import { MARKET_TERMS } from './terms.js';
import { type VarianceEquation, weigh, weighVarianceOnly } from './variance-equation.js';

/** Each day further ahead keeps this share of the gap to the long-run mean. */
const PERSISTENCE = 0.983;
/**
 * This share of the gap between tomorrow's variance and the month's mean is transitory, and fades at the rate below.
 */
const TRANSITORY_SHARE = 0.35;
const TRANSITORY_PERSISTENCE = 0.85;

/** The expected variance of each day after one origin. It is valid until the filter observes another day. */
export class VarianceForecast {
  /** Tomorrow's variance, were it an ordinary day. */
  private readonly ordinary: number;
  /** Element 0 is tomorrow. `extendTo` fills both lists. */
  readonly variances: number[] = [];
  readonly returnRatios: number[] = [];
  private readonly dates: EpochDay[] = [];
  /** What the terms that do not predict the size of returns add to the log of the return's variance ratio. */
  private readonly returnAdjustment: number;

  constructor(
    private readonly filter: Filter,
    private readonly equation: VarianceEquation,
    private readonly returns: ReturnDistribution | null,
  ) {
    const { averages, terms } = filter;
    const { constant, weights } = equation;
    filter.writeMarketTerms();
    this.ordinary =
      averages.total25.value * Math.exp(constant + weigh(weights, terms, 0, 0, MARKET_TERMS.length));
    this.returnAdjustment = returns ? returns.moves * weighVarianceOnly(weights, terms) : 0;
  }

  /** A mix of tomorrow's variance, the month's mean and the long-run mean, before the calendar's effects. */
  private ordinaryAt(ahead: number): number {
    const { total25, longRun } = this.filter.averages;
    const passed = TRANSITORY_SHARE * (1 - TRANSITORY_PERSISTENCE ** ahead);
    const recent = (1 - passed) * this.ordinary + passed * total25.value;
    const kept = PERSISTENCE ** ahead;
    return kept * recent + (1 - kept) * longRun.value;
  }

  /** An ordinary day's variance without the terms that do not predict the size of returns. */
  persistentAt(ahead: number): number {
    return this.ordinaryAt(ahead) * Math.exp(this.returnAdjustment * TRANSITORY_PERSISTENCE ** ahead);
  }

  /** Computes the day that lies `ahead` days after tomorrow, on `date`. Call it for the earlier days first. */
  extendTo(ahead: number, date: EpochDay): void {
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
        returns.level * Math.log(variance / filter.averages.total250.value) +
        this.returnAdjustment * TRANSITORY_PERSISTENCE ** ahead,
    );
  }
}
