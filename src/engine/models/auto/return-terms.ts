import { Ewma } from './ewma.js';
import { CALENDAR_TERMS, logRatio, MARKET_TERMS, type Term } from './terms.js';

/** The centre of mass, in days, of the average of past forecasts that steadies the return's scale. */
const SMOOTHING_DAYS = 1.5;
/** The typical variance counts as at most this many times the forecast, as it is far off when a market falls silent. */
const LARGEST_ANCHOR = 8;
/** The mean absolute value of the ten-day average of shocks. */
const USUAL_TREND_SIZE = 0.18;

const calendarColumn = (name: string): number =>
  MARKET_TERMS.length + CALENDAR_TERMS.findIndex((term) => term.name === name);
const WEEKDAY = calendarColumn('weekday');
const RECURRING_NIGHT = calendarColumn('recurringNight');

/** What the return's terms need to know of an origin. Variances are those of ordinary days, in percent squared. */
export interface MarketState {
  /** The forecast of tomorrow's variance, and the moving average of such forecasts. */
  variance: number;
  smoothed: number;
  /** The last year's mean variance, and the geometric mean of the last years'. */
  year: number;
  typical: number;
  /** The ten-day average of shocks. */
  trend: number;
}

/** Starts the average that becomes `smoothed`. */
export function forecastAverage(first: number): Ewma {
  return new Ewma(SMOOTHING_DAYS, first);
}

/** The terms of the log of the return's variance over the variance forecast. The market's come before the calendar's. */
export const RETURN_TERMS: readonly Term[] = [
  { name: 'constant', spread: 0.12 },
  { name: 'smoothing', spread: 0 },
  { name: 'anchor', spread: 0 },
  { name: 'level', spread: 0.06 },
  { name: 'leverage', spread: 0.15 },
  { name: 'trend', spread: 0 },
  { name: 'afterBreak', spread: 0.07 },
  { name: 'weekday', spread: 0.3 },
  { name: 'recurringNight', spread: 0 },
];
export const MARKET_RETURN_TERMS = 6;

/**
 * Writes the market's terms into the row that starts `at`, for a day whose ordinary variance is forecast as `variance`.
 * `share` is how much of the origin's short-lived state is left on that day, and is 1 for tomorrow.
 */
export function writeMarketReturnTerms(
  row: Float64Array,
  at: number,
  state: MarketState,
  variance: number,
  share: number,
): void {
  const smoothing = share * logRatio(state.smoothed, state.variance);
  const smoothed = variance * Math.exp(smoothing);
  row[at] = 1;
  row[at + 1] = smoothing;
  row[at + 2] = Math.log1p(Math.min(state.typical / smoothed, LARGEST_ANCHOR)) - Math.LN2;
  row[at + 3] = logRatio(smoothed, state.year);
  row[at + 4] = share * state.trend;
  row[at + 5] = share * (Math.abs(state.trend) - USUAL_TREND_SIZE);
}

/** Writes the calendar's terms into the row that starts `at`, given the row of `TERMS` that starts at `termsAt`. */
export function writeCalendarReturnTerms(
  row: Float64Array,
  at: number,
  daysSinceClose: number,
  terms: Float64Array,
  termsAt: number,
): void {
  row[at + MARKET_RETURN_TERMS] = Number(daysSinceClose > 1);
  row[at + MARKET_RETURN_TERMS + 1] = terms[termsAt + WEEKDAY];
  row[at + MARKET_RETURN_TERMS + 2] = terms[termsAt + RECURRING_NIGHT];
}
