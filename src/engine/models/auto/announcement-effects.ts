import { dayMovedBy, readAnnouncements } from '../../market/announcements.js';
import type { EpochDay } from '../../market/dates.js';
import { clamp } from '../../numerics/statistics.js';
import { hasNight, type SeriesRules } from '../../realized/history.js';
import { PERCENT } from '../model.js';
import { damp } from './ewma.js';

/** The prior weight of a list. Companies report outside trading hours, and their reports move prices the most. */
const PRIOR_WEIGHTS = { inSession: 0.3, outOfHours: 3 };
/** The prior counts for this many announcements. */
const PRIOR_COUNT = 1.5;
/** A list of quiet days may lower the variance to this share, and no further. */
const LEAST_FACTOR = 0.25;
const OUTLIER_RATIO = 50;
/** The prior of an unlisted day's variance over its pilot forecast, and the number of days that it counts for. */
const USUAL_RATIO = { prior: 1.1, days: 50 };

/** What the days so far have shown about one list. */
export interface ListEffect {
  readonly name: string;
  /** The variance that one announcement adds, in ordinary days. */
  weight: number;
  /** The number of its announcements that have been observed. */
  observed: number;
  /** The number of announcements that the weight rests on, with the prior's and with shares of shared days. */
  evidence: number;
}

interface ListedDay {
  lists: ListEffect[];
  /** Those of them that give the day an `expectedMove`. */
  priced: ListEffect[];
  /** The variance, in percent squared, that the day's largest `expectedMove` implies. It is 0 without one. */
  impliedVariance: number;
}

/**
 * Learns how much variance each list of announcements adds to the days that it moves, as a running mean of their
 * excess over the forecast. So a weight never rests on a later day, and one list does not dilute another.
 */
export class AnnouncementEffects {
  readonly lists: ListEffect[] = [];
  private readonly days = new Map<EpochDay, ListedDay>();
  private usualRatio = USUAL_RATIO.prior;
  private unlistedDays = USUAL_RATIO.days;

  constructor(series: SeriesRules) {
    const { options, calendar } = series;
    const skipsNight = !hasNight(series) && !calendar.roundTheClock;
    for (const [name, given] of Object.entries(options.announcements ?? {})) {
      const announcements = readAnnouncements(name, given);
      const outOfHours = announcements.filter(({ timing }) => timing !== 'in-session').length;
      const movesNights = hasNight(series) && outOfHours > announcements.length / 2;
      const weight = movesNights ? PRIOR_WEIGHTS.outOfHours : PRIOR_WEIGHTS.inSession;
      const list = { name, weight, observed: 0, evidence: PRIOR_COUNT };
      this.lists.push(list);
      for (const announcement of announcements) {
        const date = dayMovedBy(announcement, calendar);
        const day = this.days.get(date) ?? { lists: [], priced: [], impliedVariance: 0 };
        this.days.set(date, day);
        if (!day.lists.includes(list)) day.lists.push(list);
        // An open-to-close return leaves out the night, in which such a move comes.
        if (skipsNight && announcement.timing !== 'in-session') continue;
        // A normal return whose mean absolute value is m has the variance m² π/2.
        const implied = ((announcement.expectedMove ?? 0) * PERCENT) ** 2 * (Math.PI / 2);
        day.impliedVariance = Math.max(day.impliedVariance, implied);
        if (implied > 0) day.priced.push(list);
      }
    }
  }

  /**
   * In percent squared. It is 0 for a date without an `expectedMove`, and where the date's other lists lead one to
   * expect more: the usual move of a policy meeting says nothing about the earnings that fall on its day.
   */
  impliedVariance(date: EpochDay, ordinary: number, year: number): number {
    const day = this.days.get(date);
    if (!day) return 0;
    const learnt = learntFactor(day, ordinary, year);
    return learnt > Math.max(1, day.impliedVariance / ordinary) ? 0 : day.impliedVariance;
  }

  /** The factor on a day's `ordinary` variance. `year` is the mean variance of the last year. */
  factor(date: EpochDay, ordinary: number, year: number): number {
    const day = this.days.get(date);
    if (!day) return 1;
    const learnt = learntFactor(day, ordinary, year);
    return day.impliedVariance > 0 ? Math.max(1, learnt, day.impliedVariance / ordinary) : learnt;
  }

  /** Learns from a day whose variance was `ratio` times the `ordinary` one. */
  add(date: EpochDay, ratio: number, ordinary: number, year: number): void {
    if (this.days.size === 0) return;
    const day = this.days.get(date);
    const damped = damp(ratio, OUTLIER_RATIO);
    if (!day) {
      this.usualRatio += (damped - this.usualRatio) / ++this.unlistedDays;
      return;
    }
    const error = (damped / this.usualRatio - 1) / weightUnit(ordinary, year) - totalWeight(day.lists);
    // Lists that share a day share its error in proportion to the variances of their weights, as in a Kalman filter.
    const uncertainties = day.lists.map(({ weight, evidence }) => (1 + Math.max(0, weight)) ** 2 / evidence);
    const total = uncertainties.reduce((sum, each) => sum + each);
    day.lists.forEach((list, j) => {
      const share = uncertainties[j] / total;
      list.observed++;
      list.evidence += share;
      list.weight += (share * error) / list.evidence;
    });
  }

  /** Whether a list has days after `date`, and each of them has an `expectedMove`, so that its weight is not used. */
  isImpliedAfter(list: ListEffect, date: EpochDay): boolean {
    const coming = [...this.days].filter(([moved, { lists }]) => moved > date && lists.includes(list));
    return coming.length > 0 && coming.every(([, { priced }]) => priced.includes(list));
  }
}

function totalWeight(lists: readonly ListEffect[]): number {
  return lists.reduce((sum, { weight }) => sum + weight, 0);
}

/** The factor on a day's variance by the weights of those of its lists that give it no `expectedMove`. */
function learntFactor({ lists, priced }: ListedDay, ordinary: number, year: number): number {
  const weight = totalWeight(lists.filter((list) => !priced.includes(list)));
  return Math.max(LEAST_FACTOR, 1 + weight * weightUnit(ordinary, year));
}

/**
 * News does not grow in step with the market's volatility, so a weight counts days whose variance is the geometric
 * mean of the ordinary one and the year's. This is such a day's variance over the ordinary one.
 */
function weightUnit(ordinary: number, year: number): number {
  return clamp(Math.sqrt(year / ordinary), 0.25, 2);
}
