import type { TabulatedLaw } from '../numerics/distributions/tabulated.js';
import type { Random } from '../numerics/random.js';

export const LONGEST_WHOLE_PATH = 250;

const column = (): Float64Array => new Float64Array(LONGEST_WHOLE_PATH);

/**
 * The path being drawn, by days ahead: the fields of `DayAhead` and of `CoupledDraw`. Every model shares it, and it
 * holds until the next draw. Name its columns in constants at the top of a module: V8 then compiles their addresses
 * and lengths into the loops, which run three times as fast as on arrays that are fields or arguments.
 */
export const PATH = {
  variance: column(),
  realizedVariance: column(),
  scale: column(),
  return: column(),
  returnRank: column(),
  varianceRank: column(),
  row: new Int32Array(LONGEST_WHOLE_PATH),
  /** Of the law of a logarithm of variance. */
  logMean: column(),
  logSpread: column(),
} as const;

/** The paths of a process's `expect` and `simulate`, draw for draw, by a few short loops for each. */
export interface WholePaths {
  /** Every day's location and expected return. NaN without returns, which leaves `scale` and `return` unset. */
  readonly location: number;
  /** Fills `PATH` from the draws of the path that `random` has sought. */
  draw(random: Random): void;
}

const { variance: VARIANCE, scale: SCALE, return: RETURN, returnRank: RETURN_RANK } = PATH;

/** location + √(ratio · variance) · shock, with a ratio for each day of the path. */
export function drawReturns(location: number, varianceRatios: Float64Array, shocks: TabulatedLaw): void {
  for (let day = 0; day < varianceRatios.length; day++) {
    SCALE[day] = Math.sqrt(varianceRatios[day] * VARIANCE[day]);
    RETURN[day] = location + SCALE[day] * shocks.quantile(RETURN_RANK[day]);
  }
}
