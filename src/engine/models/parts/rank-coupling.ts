import { type Random, type RandomAbreast, uniformAt } from '../../numerics/random.js';
import { ranks } from '../../numerics/selection.js';

/** One draw of a return's shock and a variance's innovation. Each rank is exactly uniform on (0, 1). */
export interface CoupledDraw {
  readonly returnRank: number;
  readonly varianceRank: number;
  /** The day of the window whose pair was drawn, for a model that resamples more of that day. */
  readonly row: number;
}

/** A `CoupledDraw` for each of several paths. */
export class CoupledDraws {
  readonly returnRanks: Float64Array;
  readonly varianceRanks: Float64Array;
  readonly rows: Int32Array;

  constructor(paths: number) {
    this.returnRanks = new Float64Array(paths);
    this.varianceRanks = new Float64Array(paths);
    this.rows = new Int32Array(paths);
  }
}

/**
 * Resamples the ranks of fitted pairs, spread evenly within each rank's cell (the checkerboard copula). Large returns
 * and variance surprises then come together as they did in the window, while each keeps its fitted law.
 */
export class RankCoupling implements CoupledDraw {
  returnRank = 0.5;
  varianceRank = 0.5;
  row = 0;
  private readonly returnRanks: Int32Array;
  private readonly varianceRanks: Int32Array;
  private readonly rows: Int32Array;

  constructor(shocks: ArrayLike<number>, innovations: ArrayLike<number>, rows: ArrayLike<number>) {
    this.rows = new Int32Array(rows);
    this.returnRanks = new Int32Array(ranks(shocks));
    this.varianceRanks = new Int32Array(ranks(innovations));
  }

  draw(random: Random): void {
    const pairs = this.returnRanks.length;
    const pair = random.integer(pairs);
    this.row = this.rows[pair];
    this.returnRank = (this.returnRanks[pair] + random.uniform()) / pairs;
    this.varianceRank = (this.varianceRanks[pair] + random.uniform()) / pairs;
  }

  /** Without returns, their ranks are not drawn. */
  drawAbreast(random: RandomAbreast, draws: CoupledDraws, withReturns: boolean): void {
    const { returnRanks, varianceRanks, rows } = draws;
    const { innerKeys, outerKeys } = random;
    const first = random.take(3);
    const pairs = this.rows.length;
    for (let path = 0; path < rows.length; path++) {
      const inner = innerKeys[path];
      const outer = outerKeys[path];
      const pair = (uniformAt(first, inner, outer) * pairs) | 0;
      rows[path] = this.rows[pair];
      if (withReturns)
        returnRanks[path] = (this.returnRanks[pair] + uniformAt(first + 1, inner, outer)) / pairs;
      varianceRanks[path] = (this.varianceRanks[pair] + uniformAt(first + 2, inner, outer)) / pairs;
    }
  }
}
