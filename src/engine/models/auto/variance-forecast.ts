import type { EpochDay } from '../../market/dates.js';
import type { FittedFilter } from './fitted-filter.js';
import {
  MARKET_RETURN_TERMS,
  RETURN_TERMS,
  writeCalendarReturnTerms,
  writeMarketReturnTerms,
} from './return-terms.js';
import { MARKET_TERMS, weigh } from './terms.js';

/** Each day further ahead keeps this share of the gap between the log variance and its long-run level. */
const PERSISTENCE = 0.985;
/** This share of the gap between tomorrow's log variance and the month's is transitory, and fades at the rate below. */
const TRANSITORY_SHARE = 0.2;
const TRANSITORY_PERSISTENCE = 0.85;
/** A panic does not last: a variance beyond both these multiples, of the long run's and the month's, is all transitory. */
const PANIC_RATIOS = { longRun: 12, month: 2.5 };
/** A mean variance exceeds the exponential of its mean log, and the averages leave out part of every jump. */
const LATER_UPLIFT = 0.08;

/** Every forecast works out its return's terms in this row, and reads them at once. */
const returnTerms = new Float64Array(RETURN_TERMS.length);

/** The expected variance of each day after one origin. It is valid until the filter observes another day. */
export class VarianceForecast {
  /** Element 0 is tomorrow. `extendTo` fills both lists. */
  readonly variances: number[] = [];
  /** The variance of each day's return over its element of `variances`. */
  readonly returnRatios: number[] = [];
  private readonly dates: EpochDay[] = [];

  constructor(private readonly filter: FittedFilter) {}

  /** Computes the day that lies `ahead` days after tomorrow, on `date`. Call it for the earlier days first. */
  extendTo(ahead: number, date: EpochDay): void {
    if (this.dates[ahead] === date) return;
    const { filter } = this;
    const { variance: equation, returns } = filter.equations;
    const daysSinceClose = date - (ahead === 0 ? filter.date : this.dates[ahead - 1]);
    const ordinary = ordinaryVariance(filter, ahead);
    filter.writeCalendarTerms(date, daysSinceClose, ordinary);
    const calendarEffect =
      filter.day.announced + weigh(equation.weights, filter.terms, 0, MARKET_TERMS.length);
    let variance = ordinary * Math.exp(calendarEffect);
    let ratio = 1;
    if (returns) {
      writeCalendarReturnTerms(returnTerms, 0, daysSinceClose, filter.terms, 0);
      ratio = Math.exp(
        logOrdinaryRatio(filter, ordinary, ahead) +
          weigh(returns.weights, returnTerms, 0, MARKET_RETURN_TERMS),
      );
    }
    // An expected move replaces all that the history says about the date, unless it is less than an ordinary day's.
    const implied = filter.announcements.impliedVariance(date, ordinary, filter.averages.total250.value);
    if (implied > 0) {
      variance = Math.max(implied, ordinary);
      ratio = Math.max(implied, ordinary * Math.exp(logOrdinaryRatio(filter, ordinary, ahead))) / variance;
    }
    this.dates[ahead] = date;
    this.variances[ahead] = variance;
    this.returnRatios[ahead] = ratio;
  }
}

/**
 * The variance `ahead` days after tomorrow, before the calendar's effects. It is a geometric mean of tomorrow's, the
 * month's and the long run's, so a crash's variance falls faster than a mild rise does.
 */
function ordinaryVariance({ state, averages }: FittedFilter, ahead: number): number {
  if (ahead === 0) return state.variance;
  const [month, longRun] = [averages.total25.value, averages.longRun.value];
  const lasting = Math.min(
    state.variance,
    Math.max(PANIC_RATIOS.longRun * longRun, PANIC_RATIOS.month * month),
  );
  const faded = 1 - TRANSITORY_PERSISTENCE ** ahead;
  const settled = Math.log(lasting / longRun) + TRANSITORY_SHARE * Math.log(month / lasting);
  const recent = (1 - faded) * Math.log(state.variance / longRun) + faded * settled;
  return longRun * Math.exp(PERSISTENCE ** ahead * recent + LATER_UPLIFT * faded);
}

/** The log of the return's variance over `ordinary`, before the calendar's effects. */
function logOrdinaryRatio({ state, equations }: FittedFilter, ordinary: number, ahead: number): number {
  if (!equations.returns) return 0;
  writeMarketReturnTerms(returnTerms, 0, state, ordinary, TRANSITORY_PERSISTENCE ** ahead);
  return weigh(equations.returns.weights, returnTerms, 0, 0, MARKET_RETURN_TERMS);
}

/** The log of the return's variance `ahead` days after tomorrow, before the calendar's effects. */
export function logReturnVariance(filter: FittedFilter, ahead: number): number {
  const ordinary = ordinaryVariance(filter, ahead);
  return Math.log(ordinary) + logOrdinaryRatio(filter, ordinary, ahead);
}
