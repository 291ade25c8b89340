import type { TabulatedLaw } from '../numerics/distributions/tabulated.js';
import type { RandomAbreast } from '../numerics/random.js';

/** As `DayAhead`, with an entry for each of several paths. The day's expected return is its location. */
export class DayAbreast {
  readonly variance: Float64Array;
  readonly scale: Float64Array;
  readonly return: Float64Array;
  readonly realizedVariance: Float64Array;
  location = NaN;

  constructor(paths: number) {
    const column = (): Float64Array => new Float64Array(paths).fill(NaN);
    [this.variance, this.scale, this.return, this.realizedVariance] = [
      column(),
      column(),
      column(),
      column(),
    ];
  }

  /** location + √(ratio · variance) · shock, with the shock of each path's rank. */
  drawReturns(location: number, varianceRatio: number, shocks: TabulatedLaw, ranks: Float64Array): void {
    const { variance, scale, return: returns } = this;
    this.location = location;
    for (let path = 0; path < scale.length; path++) {
      const spread = (scale[path] = Math.sqrt(varianceRatio * variance[path]));
      returns[path] = location + spread * shocks.quantile(ranks[path]);
    }
  }
}

/**
 * Paths that move on together, a day at a time. They are those of the process's `simulate`, draw for draw. Short loops
 * over typed arrays run several times faster than a chain of calls for each path, and are compiled sooner.
 */
export interface PathsAbreast {
  /** Puts every path at the state of the process. */
  restart(): void;
  /** `expect`, then `simulate`. */
  advance(day: DayAbreast, random: RandomAbreast): void;
}
