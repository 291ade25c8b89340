import { DAY_MS, type EpochDay, MINUTE_MS, weekdayOf } from '../../market/dates.js';
import { clamp } from '../../numerics/statistics.js';
import type { SeriesRules } from '../../realized/history.js';
import { QUARTERS_BACK } from './quarters.js';
import { RecurringNights } from './recurring-nights.js';
import { Ewma } from './ewma.js';

/** A weekday's effect is shrunk toward 0, as if this many earlier weeks had shown none. */
const NEUTRAL_WEEKS = 20;
const FRIDAY = 5;
const YEAR_DAYS = 365.2425;
const YEAR_END_DAYS = 9;

/** What the calendar says about a date, and how such dates have surprised so far. */
export class Seasonality {
  readonly nights: RecurringNights;
  private readonly usualSurprise = new Ewma(100, 1.9);
  private readonly weekdaySums = new Float64Array(7);
  private readonly weekdayCounts = new Float64Array(7).fill(NEUTRAL_WEEKS);
  /** Each past day's surprise less its weekday's effect, indexed by the days since `firstDate`. */
  private readonly surprises: Float64Array;

  constructor(
    private readonly series: SeriesRules,
    private readonly firstDate: EpochDay,
    lastDate: EpochDay,
  ) {
    this.nights = new RecurringNights(firstDate, lastDate);
    this.surprises = new Float64Array(lastDate - firstDate + 1);
  }

  /** `ratio` is the day's variance over its forecast. 2√ratio is close to its logarithm, but has no long left tail. */
  add(date: EpochDay, ratio: number, weight: number): void {
    const root = 2 * Math.sqrt(Math.min(ratio, 16));
    this.usualSurprise.add(root);
    const surprise = weight * (root - this.usualSurprise.value);
    this.surprises[date - this.firstDate] = surprise - this.weekdayEffect(date);
    this.weekdaySums[weekdayOf(date)] += surprise;
    this.weekdayCounts[weekdayOf(date)]++;
  }

  weekdayEffect(date: EpochDay): number {
    const weekday = weekdayOf(date);
    return this.weekdaySums[weekday] / this.weekdayCounts[weekday];
  }

  quarterlyEffect(date: EpochDay): number {
    let effect = 0;
    for (const { days, weight } of QUARTERS_BACK) {
      const at = date - days - this.firstDate;
      if (at >= 0 && at < this.surprises.length) effect += weight * this.surprises[at];
    }
    return effect;
  }

  /** The length of a date's sessions over a full day's. It is 1 for a date that the calendar does not know. */
  sessionLength(date: EpochDay): number {
    const { calendar } = this.series;
    const sessions = calendar.sessions(date);
    let span = 0;
    for (let i = 0; i < sessions.length; i++) span += sessions[i].close - sessions[i].open;
    return span === 0 ? 1 : clamp(span / (calendar.fullDayMinutes * MINUTE_MS), 0.2, 2);
  }
}

export function isFirstFriday(date: EpochDay): boolean {
  return weekdayOf(date) === FRIDAY && new Date(date * DAY_MS).getUTCDate() <= 7;
}

/** Whether a date is one of its year's last nine. It counts mean Gregorian years, which is right to within a day. */
export function isYearEnd(date: EpochDay): boolean {
  const years = (date + 0.5) / YEAR_DAYS;
  return (Math.ceil(years) - years) * YEAR_DAYS < YEAR_END_DAYS;
}

/** The log of the days since the last close over a night's one or a weekend's three. */
export function logHolidayLength(daysSinceClose: number): number {
  if (daysSinceClose <= 1) return 0;
  return Math.log(daysSinceClose < 3 ? daysSinceClose : Math.min(daysSinceClose, 12) / 3);
}
