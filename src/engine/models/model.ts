import type { EpochDay } from '../market/dates.js';
import type { Density, Distribution, BasicDistribution } from '../numerics/distributions/distribution.js';
import type { PathPart } from '../numerics/distributions/path-mixture.js';
import type { Lanes } from '../numerics/lanes/lanes.js';
import type { Random } from '../numerics/random.js';
import type { Warning } from '../problem.js';
import type { Day } from '../realized/day.js';
import type { History } from '../realized/history.js';
import type { Estimator } from './estimator.js';
import type { ModelDescription, ModelOptions } from './fit.js';
import type { PathBlock } from './path-block.js';

/** Models work in percent, as the papers do. A history is in decimals, and so is all that the forecast layer returns. */
export const PERCENT = 100;
export const PERCENT_SQUARED = PERCENT * PERCENT;

function times(values: Float64Array, factor: number): Float64Array {
  const scaled = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) scaled[i] = values[i] * factor;
  return scaled;
}

export function inPercent(returns: Float64Array): Float64Array {
  return times(returns, PERCENT);
}

export function inPercentSquared(variances: Float64Array): Float64Array {
  return times(variances, PERCENT_SQUARED);
}

/**
 * What a process says about the next day, in percent. `expect` writes the forecast into it, and `simulate` then writes
 * one random outcome. The same object serves every day of every path, so that a simulation allocates nothing.
 */
export class DayAhead {
  // The caller sets these two.
  date: EpochDay = 0;
  /** The probability below the return's shock, where the caller chooses it. With NaN, `simulate` draws the shock. */
  shockRank = NaN;

  // `expect` sets the following. They are means given all the days so far, and stay NaN where a model has no such part.
  // A forecast beyond one day averages them over the paths. Where rare paths would rule that average, `simulate` may
  // overwrite a field with its exact mean as seen from the origin, which leaves the average the same and less noisy.
  /** The mean of the day's realized variance, the night included. */
  variance = NaN;
  /** The mean of the square root of that realized variance, where it has a closed form. */
  volatility = NaN;
  /** The parts of `variance` that come from continuous trading, from jumps and from the night. They sum to it. */
  continuous = NaN;
  jump = NaN;
  overnight = NaN;
  jumpProbability = NaN;
  expectedReturn = NaN;
  /**
   * The return is location + scale · shock. If it has other random parts, `simulate` overwrites these two: with their
   * values given its draws of those parts, or with what the process's `lastDayParts` needs to integrate over them.
   */
  location = NaN;
  scale = NaN;
  /** A doubt about this forecast. The user sees it only if it concerns the first day ahead. */
  warning: Warning | undefined = undefined;

  // `simulate` sets the outcome.
  return = NaN;
  /** A model of returns alone has no realized variance, and gives the day's conditional variance here. */
  realizedVariance = NaN;
  /** The continuous and the jump variation, in a model that forecasts those of the daily jump test. */
  realizedContinuous = NaN;
  realizedJump = NaN;
  jumped = false;

  /** The caller's rank of the return's shock, or else a random one. */
  drawShockRank(random: Random): number {
    const drawn = random.uniform();
    return Number.isNaN(this.shockRank) ? drawn : this.shockRank;
  }
}

/** The next day's distributions that a model has in closed form, in percent. */
export interface PredictiveDistributions {
  /** A model gives this only if the return is not location + scale · shock. */
  return?: Distribution;
  /** Its mean is the day's `variance`. If a model leaves it out, it is found by simulation. */
  realizedVariance?: Density;
  /** The distribution of the continuous variation. */
  continuous?: BasicDistribution;
  /** The distribution of the jump variation, given that there is a jump. */
  jumpSize?: BasicDistribution;
}

/** A model's state under fixed parameters. No method takes longer as the history grows. */
export interface Process {
  /** The distribution of the standardized return, with mean 0 and variance 1. A series without returns has none. */
  readonly shock: Distribution | undefined;
  /**
   * The variance of a day's return divided by the day's `variance`. A model gives it only if that ratio and the mean
   * return are the same on every day. The variance of a longer return then follows without simulation.
   */
  readonly returnVarianceRatio?: number;
  /** Moves the state on by a day of the history. Rows come in order from 0, and no later row may be read. */
  observe(row: number): void;
  /** Writes the forecast of the next day into `day`, and leaves the state as it is. */
  expect(day: DayAhead): void;
  /** Gives the distributions of the day that `expect` has just forecast. */
  distributions(day: DayAhead): PredictiveDistributions;
  /** Draws the day that `expect` has just forecast, writes the outcome into `day`, and moves the state on by it. */
  simulate(day: DayAhead, random: Random): void;
  /** Takes the state of another process of the same fit, to start a path from it. */
  copyFrom(origin: this): void;
  /**
   * Gives a faster way to draw the same paths, many at a time. It is called just after `copyFrom`. A block does not
   * track components or jumps, so a process that has them must also have `expectedVariances`, from which they follow.
   */
  pathBlock?(lanes: Lanes, dates: readonly EpochDay[]): PathBlock | undefined;
  /**
   * Gives the mean variance of each of the next days, if it has a closed form. The forecast then assumes that every day
   * splits into components as the first does, and has the first day's chance of a jump, whatever the other days did.
   */
  expectedVariances?(days: number, firstDate: EpochDay): Float64Array;
  /**
   * Splits the last day of each path into weighted parts, such as with and without a jump, given the `location` and
   * `scale` that `simulate` left. The return's density then integrates over those parts, which is less noisy than a draw.
   */
  lastDayParts?(locations: Float64Array, scales: Float64Array): PathPart[];
  /**
   * Writes the measures of the day just simulated, other than `return` and `rv`, in decimals. With them a path can be
   * turned into a history, on which the tests fit the model again.
   */
  writeMeasures?(day: Day): void;
}

/** A model fits, moves its state on by a day, and simulates. The forecast layer builds everything else on that. */
export interface Model<Parameters = unknown> extends ModelDescription {
  /** True if the model stays sound when most returns are exactly 0. A likelihood with fat tails has no maximum then. */
  acceptsIdleDays?: boolean;
  /** The settings of a request that make no difference to it, each with a reason that follows the word "which". */
  ignores?: { window?: string; fit?: string };
  /** Every day of the window has what the model `needs`. The result must survive JSON: no typed array, NaN or Infinity. */
  fit(window: History, estimator: Estimator, options: ModelOptions): Parameters;
  /** Gives the state before row 0. The history starts where the fit's window did, and may run later. */
  start(parameters: Parameters, history: History): Process;
}
