// How today's prices so far revise the variance that is left of the day.
import { dot } from '../numerics/statistics.js';
import { paceOf, shareCovered, type DayPath } from './day-path.js';
import { sumBetween, type Pattern } from './pattern.js';

/** The weight of each term, in the order of `surpriseTerms`. `npm run live-study` estimates them over all instruments. */
export const POOLED_WEIGHTS = {
  elapsed: 0.084,
  wholeDay: 0.36,
  lastHour: 1.739,
  signedMove: -0.096,
  moveSize: 0.204,
};
const WEIGHTS = Object.values(POOLED_WEIGHTS);

/** A return's weight in the last hour's pace falls by the factor e over this many minutes. */
const RECENT_MINUTES = 45;
/** The same for how long that pace lasts. */
const LASTING_MINUTES = 90;
/** A pace starts from 1, with the weight of this many steps. */
const PRIOR_STEPS = { wholeDay: 12, lastHour: 3 };
/** A stuck feed looks like a calm market, so no pace counts as lower than this. */
const SLOWEST_PACE = 0.3;

/** A price in the wrong units would otherwise give a forecast too large to state. */
const LARGEST_FACTOR = 1000;

/**
 * The terms of the day's surprise, as docs/live.md lists them. `forecast` is the day's variance V, and
 * `night` the night's return. With a the pattern's mean absolute return, ā its mean over the day and w a step's weight,
 *
 *   pace = (k ā + Σ w |r|/√V) / (k ā + Σ w a).
 *
 * Absolute returns tell more than squared ones, which a single jump rules.
 */
export function surpriseTerms(
  { moves }: DayPath,
  night: number,
  forecast: number,
  pattern: Pattern,
  stepMinutes: number,
): number[] {
  const [deviation, steps, place] = [Math.sqrt(forecast), pattern.size.length, moves[moves.length - 1].to];
  const decay = Math.exp(-stepMinutes / RECENT_MINUTES);
  let [seen, expected, lately, expectedLately, total] = [0, 0, 0, 0, night];
  for (const move of moves) {
    const pace = paceOf(move) / deviation;
    total += move.return;
    for (let step = move.from; step < move.to; step++) {
      const share = shareCovered(move, step);
      const fading = share === 1 ? decay : decay ** share;
      seen += share * pace;
      expected += share * pattern.size[step];
      lately = fading * lately + share * pace;
      expectedLately = fading * expectedLately + share * pattern.size[step];
    }
  }
  const meanSize = sumBetween(pattern.size, 0, steps) / steps;
  const logPace = (actual: number, usual: number, prior: number): number =>
    Math.log(Math.max(SLOWEST_PACE, (prior * meanSize + actual) / (prior * meanSize + usual)));
  // The mean of exp(−t/LASTING_MINUTES) over the minutes that are left.
  const left = ((steps - place) * stepMinutes) / LASTING_MINUTES;
  const lasting = left > 0 ? -Math.expm1(-left) / left : 1;
  const past = pattern.night + sumBetween(pattern.variance, 0, place);
  return [
    past / (past + sumBetween(pattern.variance, place, steps)),
    logPace(seen, expected, PRIOR_STEPS.wholeDay),
    lasting * logPace(lately, expectedLately, PRIOR_STEPS.lastHour),
    Math.asinh(total / deviation),
    Math.log((1 + (total * total) / forecast) / (1 + past)),
  ];
}

/** What the pattern's variance for the rest of the day is multiplied by: exp(Σ weight · term). */
export function surpriseFactor(terms: readonly number[]): number {
  return Math.min(LARGEST_FACTOR, Math.exp(dot(WEIGHTS, terms)));
}
