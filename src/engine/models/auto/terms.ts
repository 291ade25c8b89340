import type { EpochDay } from '../../market/dates.js';
import { type MovingAverages, USUAL_SHOCK_SIZE } from './moving-averages.js';
import { isFirstFriday, logHolidayLength, type Seasonality } from './seasonality.js';
import type { Prior } from './shrinkage.js';
import { clamp, type Ewma } from './ewma.js';

/** A term of the log variance that the recent past gives. */
export interface MarketTerm extends Prior {
  /** It predicts the realized variance but not the size of the return. */
  varianceOnly?: boolean;
  value: (averages: MovingAverages) => number;
}

/** A term that is known for any date ahead. */
export interface CalendarTerm extends Prior {
  value: (seasonality: Seasonality, date: EpochDay, daysSinceClose: number) => number;
}

/** A session half as long has 2^−0.75 of the variance: the night stays, but such days are quiet. */
export const SESSION_ELASTICITY = 0.75;

/** Bounded, so that a frozen or a wild day cannot take the forecast where no data has been. */
function logRatio(above: Ewma, below: Ewma): number {
  return clamp(Math.log(above.value / below.value), -3, 3);
}

/**
 * The log of tomorrow's variance is log `total25`, plus a constant, plus each term times its weight. Every term is a
 * ratio, so rescaling the returns rescales the forecast. docs/models/auto.md says what each is for.
 */
export const MARKET_TERMS: readonly MarketTerm[] = [
  { name: 'lastDay', prior: 0.15, spread: 0.06, value: (m) => logRatio(m.robust0, m.robust25) },
  { name: 'lastWeek', prior: 0.29, spread: 0.06, value: (m) => logRatio(m.robust3, m.robust25) },
  { name: 'lastHours', prior: 0.21, spread: 0.06, value: (m) => logRatio(m.late, m.late25) },
  { name: 'lastYear', prior: 0.19, spread: 0.06, value: (m) => logRatio(m.total250, m.total25) },
  {
    name: 'smoothMonth',
    prior: 0.35,
    spread: 0,
    value: (m) => logRatio(m.robust25, m.total25) - logRatio(m.robust250, m.total250),
  },
  { name: 'spikyDay', prior: -0.1, spread: 0, value: (m) => m.spikiness },
  {
    name: 'lastDayInTurmoil',
    prior: 0.05,
    spread: 0,
    value: (m) => logRatio(m.robust0, m.robust25) * logRatio(m.robust25, m.robust250),
  },
  { name: 'leverageDay', prior: -0.027, spread: 0.03, value: (m) => m.shock },
  { name: 'leverageWeek', prior: -0.16, spread: 0.09, value: (m) => m.shock3.value },
  {
    name: 'moveDay',
    prior: 0.1,
    spread: 0.06,
    varianceOnly: true,
    value: (m) => m.shockSize - USUAL_SHOCK_SIZE,
  },
  {
    name: 'moveWeek',
    prior: 0.17,
    spread: 0.15,
    varianceOnly: true,
    value: (m) => Math.abs(m.shock3.value) - 0.28,
  },
  { name: 'moveMonth', prior: 0.6, spread: 0.35, value: (m) => Math.abs(m.shock25.value) - 0.12 },
  {
    name: 'squaredReturns',
    prior: 0.08,
    spread: 0,
    varianceOnly: true,
    value: (m) => logRatio(m.squaredReturn6, m.total6),
  },
];

export const CALENDAR_TERMS: readonly CalendarTerm[] = [
  {
    name: 'sessionLength',
    prior: SESSION_ELASTICITY,
    spread: 0,
    value: (s, date) => Math.log(s.sessionLength(date)),
  },
  {
    name: 'holiday',
    prior: 0.2,
    spread: 0,
    value: (_, __, daysSinceClose) => logHolidayLength(daysSinceClose),
  },
  { name: 'weekday', prior: 1, spread: 0, value: (s, date) => s.weekdayEffect(date) },
  { name: 'quarterly', prior: 0.2, spread: 0.06, value: (s, date) => s.quarterlyEffect(date) },
  { name: 'recurringNight', prior: 0.7, spread: 0.2, value: (s, date) => s.nights.effect(date) },
  { name: 'firstFriday', prior: 0.06, spread: 0.12, value: (_, date) => Number(isFirstFriday(date)) },
  { name: 'announcement', prior: 0.2, spread: 0.3, value: (s, date) => Number(s.isAnnounced(date)) },
];

/** The order of a fit's weights. */
export const TERMS: readonly Prior[] = [...MARKET_TERMS, ...CALENDAR_TERMS];
