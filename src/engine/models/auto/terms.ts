import type { EpochDay } from '../../market/dates.js';
import { clamp } from '../../numerics/statistics.js';
import { type MovingAverages, USUAL_SHOCK_SIZE } from './moving-averages.js';
import { isFirstFriday, isYearEnd, logHolidayLength, type Seasonality } from './seasonality.js';

/** A term of a log variance. The prior mean of its weight is in `POOLED_PRIORS`, under its name. */
export interface Term {
  name: string;
  /** The prior's standard deviation. With 0, every series takes the pooled weight. */
  spread: number;
}

/** A term that the recent past gives. */
export interface MarketTerm extends Term {
  value: (averages: MovingAverages) => number;
}

/** A date ahead. The last three fields are logs of factors on its variance. */
export interface CalendarDay {
  date: EpochDay;
  daysSinceClose: number;
  announced: number;
  reportDate: number;
  reportSeason: number;
}

/** A term that is known for any date ahead. */
export interface CalendarTerm extends Term {
  value: (day: CalendarDay, seasonality: Seasonality) => number;
}

/** A geometric mean lags far behind a sudden, lasting rise, so it may hold the forecast back only this far. */
const LEAST_TYPICAL_MONTH = -1.2;

/** Bounded, so that a frozen or a wild day cannot take the forecast where no data has been. */
export function logRatio(above: number, below: number): number {
  return clamp(Math.log(above / below), -3, 3);
}

/**
 * The log of tomorrow's variance is log `total25`, plus a constant, plus each term times its weight. Every term is a
 * ratio, so rescaling the returns rescales the forecast. docs/models/auto.md says what each is for.
 */
export const MARKET_TERMS: readonly MarketTerm[] = [
  { name: 'lastDay', spread: 0.06, value: (m) => logRatio(m.robust0.value, m.robust25.value) },
  { name: 'lastWeek', spread: 0.06, value: (m) => logRatio(m.robust3.value, m.robust25.value) },
  { name: 'lastHours', spread: 0.06, value: (m) => logRatio(m.late.value, m.late25.value) },
  { name: 'lastYear', spread: 0.08, value: (m) => logRatio(m.total250.value, m.total25.value) },
  {
    name: 'typicalMonth',
    spread: 0,
    value: (m) => Math.max(LEAST_TYPICAL_MONTH, logRatio(m.typicalMonth, m.total25.value)),
  },
  { name: 'typicalYears', spread: 0, value: (m) => logRatio(m.typicalYears, m.total25.value) },
  {
    name: 'smoothMonth',
    spread: 0,
    value: (m) => logRatio(m.robust25.value / m.total25.value, m.robust250.value / m.total250.value),
  },
  { name: 'spikyDay', spread: 0, value: (m) => m.spikiness },
  {
    name: 'lastDayInTurmoil',
    spread: 0,
    value: (m) => logRatio(m.robust0.value, m.robust25.value) * logRatio(m.robust25.value, m.robust250.value),
  },
  { name: 'leverageDay', spread: 0.03, value: (m) => m.shock },
  { name: 'leverageWeek', spread: 0.15, value: (m) => m.shock3.value },
  { name: 'moveDay', spread: 0.06, value: (m) => m.shockSize - USUAL_SHOCK_SIZE },
  { name: 'moveWeek', spread: 0.15, value: (m) => Math.abs(m.shock3.value) - 0.28 },
  { name: 'moveMonth', spread: 0, value: (m) => Math.abs(m.shock25.value) - 0.12 },
  { name: 'squaredReturns', spread: 0, value: (m) => logRatio(m.squaredReturn6.value, m.total6.value) },
];

export const CALENDAR_TERMS: readonly CalendarTerm[] = [
  { name: 'sessionLength', spread: 0, value: ({ date }, s) => Math.log(s.sessionLength(date)) },
  { name: 'holiday', spread: 0, value: ({ daysSinceClose }) => logHolidayLength(daysSinceClose) },
  { name: 'yearEnd', spread: 0, value: ({ date }) => Number(isYearEnd(date)) },
  { name: 'weekday', spread: 0.3, value: ({ date }, s) => s.weekdayEffect(date) },
  { name: 'quarterly', spread: 0.06, value: ({ date }, s) => s.quarterlyEffect(date) },
  { name: 'recurringNight', spread: 0.2, value: ({ reportDate }) => reportDate },
  { name: 'reportingSeason', spread: 0, value: ({ reportSeason }) => reportSeason },
  { name: 'firstFriday', spread: 0.12, value: ({ date }) => Number(isFirstFriday(date)) },
];

/** The order of a fit's weights. */
export const TERMS: readonly Term[] = [...MARKET_TERMS, ...CALENDAR_TERMS];

/** Σ weight · term over the terms `from` to `to` of the row that starts `at`. */
export function weigh(
  weights: readonly number[],
  terms: Float64Array,
  at = 0,
  from = 0,
  to = weights.length,
): number {
  let total = 0;
  for (let j = from; j < to; j++) total += weights[j] * terms[at + j];
  return total;
}
