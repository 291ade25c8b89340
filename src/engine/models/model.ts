import type { EpochDay } from '../market/dates.js';
import type { Density, Distribution, BasicDistribution } from '../numerics/distributions/distribution.js';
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

/** The day after a process's state, in percent. One object is filled again and again, so that paths allocate nothing. */
export class DayAhead {
  // The caller sets these two.
  date: EpochDay = 0;
  /** The probability below the return's shock, where the caller chooses it. With NaN, `simulate` draws the shock. */
  shockRank = NaN;

  // Set by `expect`: means, given the state. NaN marks what a model does not have. Paths average them after `simulate`,
  // which may therefore replace one by its mean over the path's earlier draws.
  /** Of the realized variance, night included. */
  variance = NaN;
  /** The three sum to `variance`. */
  continuous = NaN;
  jump = NaN;
  overnight = NaN;
  jumpProbability = NaN;
  expectedReturn = NaN;
  /** The return is location + scale · shock. `simulate` may narrow both, given its other draws (a jump, a regime). */
  location = NaN;
  scale = NaN;
  /** A doubt about this forecast. It reaches the user when it concerns the first day ahead. */
  warning: Warning | undefined = undefined;

  // Set by `simulate`: what happened.
  return = NaN;
  /** A model of returns alone gives its conditional variance. */
  realizedVariance = NaN;
  jumped = false;

  /** The caller's rank of the return's shock, or else a random one. */
  drawShockRank(random: Random): number {
    const drawn = random.uniform();
    return Number.isNaN(this.shockRank) ? drawn : this.shockRank;
  }
}

/** The next day's distributions that a model has in closed form, in percent. */
export interface PredictiveDistributions {
  /** Needed only where it is not location + scale · shock. */
  return?: Distribution;
  /** With the mean `variance`. Left out, it is found by simulation. */
  realizedVariance?: Density;
  continuous?: BasicDistribution;
  /** Of the jump variation, given that there is a jump. */
  jumpSize?: BasicDistribution;
}

/** A model's state under fixed parameters. Each method takes constant time. */
export interface Process {
  /** Smooth, with mean 0 and variance 1. Undefined when the series has no returns to learn it from. */
  readonly shock: Distribution | undefined;
  /** The return's variance over `variance`, where that is the same on every day and the mean return is constant. */
  readonly returnVarianceRatio?: number;
  /** Moves on by a day of the history. Rows come in order from 0, and no later row may be read. */
  observe(row: number): void;
  /** Fills in the means of the next day, and leaves the state as it is. */
  expect(day: DayAhead): void;
  /** Follows `expect`. */
  distributions(day: DayAhead): PredictiveDistributions;
  /** Follows `expect`: draws the day, fills in what happened, and moves on by it. */
  simulate(day: DayAhead, random: Random): void;
  /** Takes the state of another process of the same fit, to start a path. */
  copyFrom(origin: this): void;
  /**
   * A faster way to the same paths from this state, which no path has moved. They keep no components or jumps, so a
   * process that has any must have `expectedVariances`.
   */
  pathBlock?(lanes: Lanes, dates: readonly EpochDay[]): PathBlock | undefined;
  /**
   * The mean variance of each of the next days, where it has a closed form. With components, each of those days must
   * have the first one's shares and jump probability, and jump independently.
   */
  expectedVariances?(days: number, firstDate: EpochDay): Float64Array;
  /** Follows `simulate`: writes that day's fields other than `return` and `rv`, in decimals, to make a history of a path. */
  writeMeasures?(day: Day): void;
}

/** A model fits, moves its state on by a day, and simulates. The forecast layer builds everything else on that. */
export interface Model<Parameters = unknown> extends ModelDescription {
  /** It stays sound when most returns are exactly 0, as no likelihood with fat tails does. */
  acceptsIdleDays?: boolean;
  /** Every day of the window has what the model `needs`. The result must survive JSON: no typed array, NaN or Infinity. */
  fit(window: History, estimator: Estimator, options: ModelOptions): Parameters;
  /** The state before row 0. The history starts where the fit's window did, and may run later. */
  start(parameters: Parameters, history: History): Process;
}
