import type { Random } from '../../numerics/random.js';
import { ranks } from '../../numerics/selection.js';

/** One draw of a return's shock and a variance's innovation. Each rank is exactly uniform on (0, 1). */
export interface CoupledDraw {
  readonly returnRank: number;
  readonly varianceRank: number;
  /** The day of the window whose pair was drawn, for a model that resamples more of that day. */
  readonly row: number;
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

  constructor(
    shocks: ArrayLike<number>,
    innovations: ArrayLike<number>,
    private readonly rows: ArrayLike<number>,
  ) {
    this.returnRanks = Int32Array.from(ranks(shocks));
    this.varianceRanks = Int32Array.from(ranks(innovations));
  }

  draw(random: Random): void {
    const pairs = this.returnRanks.length;
    const pair = random.integer(pairs);
    this.row = this.rows[pair];
    this.returnRank = (this.returnRanks[pair] + random.uniform()) / pairs;
    this.varianceRank = (this.varianceRanks[pair] + random.uniform()) / pairs;
  }
}
