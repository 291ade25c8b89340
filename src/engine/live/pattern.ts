// How a series' variance is usually spread over its day, learnt from its past days.
import { MINUTE_MS, weekdayOf, type EpochDay } from '../market/dates.js';
import { median } from '../numerics/selection.js';
import { sum } from '../numerics/statistics.js';
import { countSteps } from '../realized/grid.js';
import { hasNight, type SeriesRules } from '../realized/history.js';
import { paceOf, shareCovered, type DayPath } from './day-path.js';

/** What is expected of one day, in units of the day's forecast variance V. Lists have an entry for each step. */
export interface Pattern {
  /** The mean squared return of the night, over V. */
  night: number;
  /** The mean squared return, over V. */
  variance: number[];
  /** The mean absolute return, over √V. */
  size: number[];
  /** What an announcement adds at an unknown time of the session, over V. */
  pending: number;
  /** The past days that it rests on. */
  days: number;
  /** The longest wait for a price on a usual day, and its longest run of an unchanged one, in trading minutes. */
  usualWait: number;
  usualFreeze: number;
}

/** A past day, with the variance that was forecast for it on the day before. */
export interface PastDay {
  date: EpochDay;
  path: DayPath;
  forecast: number;
}

export const PATTERN_DAYS = 250;
/** A day's weight falls by the factor e over this many days. */
const MEMORY_DAYS = 125;
/** News is scheduled by the weekday, and a weekend's night is not a weekday's, so the same weekday counts for more. */
const SAME_WEEKDAY_WEIGHT = 5;
/** A day with more than this many times its forecast variance is scaled down to it, so that it cannot set the pattern. */
const WILDEST_DAY = 6;
/** An even day counts as this many past ones, and serves a series that has none. */
const PRIOR_DAYS = 2;
const PRIOR_NIGHT = 0.25;
/** E|Z| of a standard normal Z. */
const NORMAL_SIZE = Math.sqrt(2 / Math.PI);
const FEED_DAYS = 20;

function longestWait({ minutes: { firstTime, lastTime }, sessions }: DayPath): number {
  let longest = 0;
  for (const { open, start, end } of sessions) {
    for (let row = start; row < end; row++)
      longest = Math.max(longest, firstTime[row] - (row > start ? lastTime[row - 1] : open));
  }
  return longest / MINUTE_MS;
}

/** For each move, the steps for which the price had not changed by its end. */
export function frozenSteps({ moves }: DayPath): number[] {
  let run = 0;
  return moves.map((move) => (run = move.return === 0 ? run + move.to - move.from : 0));
}

/**
 * The pattern of `date`, as weighted means over `past`, which is in date order. Days of different lengths are matched
 * from the open on, but the last step with the last, since it holds the closing auction.
 */
export function learnPattern(past: readonly PastDay[], date: EpochDay, rules: SeriesRules): Pattern {
  const { calendar, options } = rules;
  const steps = countSteps(calendar.sessions(date), options.samplingMinutes);
  const priorNight = hasNight(rules) ? PRIOR_NIGHT : 0;
  const even = (1 - priorNight) / steps;
  const weights = new Float64Array(steps).fill(PRIOR_DAYS);
  const squares = weights.map((weight) => weight * even);
  const sizes = weights.map((weight) => weight * NORMAL_SIZE * Math.sqrt(even));
  let [days, nights, totals] = [PRIOR_DAYS, PRIOR_DAYS * priorNight, PRIOR_DAYS];

  past.forEach(({ date: own, path, forecast }, at) => {
    const night = hasNight(rules) ? path.gap ** 2 : 0;
    const total = path.moves.reduce((all, move) => all + move.return ** 2, night);
    const unit = Math.max(forecast, total / WILDEST_DAY);
    const weight =
      Math.exp((at + 1 - past.length) / MEMORY_DAYS) *
      (weekdayOf(own) === weekdayOf(date) ? SAME_WEEKDAY_WEIGHT : 1);
    days += weight;
    nights += (weight * night) / unit;
    totals += (weight * total) / unit;
    const last = countSteps(path.sessions, options.samplingMinutes) - 1;
    for (const move of path.moves) {
      const pace = paceOf(move) / Math.sqrt(unit);
      for (let step = move.from; step < move.to; step++) {
        if (step < last && step >= steps - 1) continue;
        const place = step === last ? steps - 1 : step;
        const share = weight * shareCovered(move, step);
        weights[place] += share;
        sizes[place] += share * pace;
        squares[place] += share * pace * pace;
      }
    }
  });

  const size = Array.from(sizes, (total, step) => total / weights[step]);
  const raw = Array.from(squares, (total, step) => total / weights[step]);
  // The session's variance is shared out by the mean absolute returns, which one jump moves far less than the squares.
  const perSquaredSize = sum(raw) / sum(size.map((value) => value * value));
  // The parts add up to the usual whole on a short day too, for which the forecast itself is lower.
  const toWhole = totals / days / (nights / days + sum(raw));
  const recent = past.slice(-FEED_DAYS).map(({ path }) => path);
  const usual = (of: (path: DayPath) => number): number => (recent.length > 0 ? median(recent.map(of)) : 0);
  return {
    night: (toWhole * nights) / days,
    variance: size.map((value) => toWhole * perSquaredSize * value * value),
    size: size.map((value) => value * Math.sqrt(toWhole)),
    pending: 0,
    days: past.length,
    usualWait: usual(longestWait) || options.samplingMinutes,
    usualFreeze: options.samplingMinutes * usual((path) => Math.max(...frozenSteps(path))),
  };
}

/** The sum of a pattern's entries between two places on the grid, with parts of steps in proportion. */
export function sumBetween(bySteps: readonly number[], from: number, to: number): number {
  let total = 0;
  for (let step = Math.floor(from); step < to; step++)
    total += bySteps[step] * (Math.min(to, step + 1) - Math.max(from, step));
  return total;
}
