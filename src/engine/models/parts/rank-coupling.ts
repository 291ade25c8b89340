import type { Random } from '../../numerics/random.js';
import { ranks } from '../../numerics/selection.js';
import { PATH } from '../whole-path.js';

const { returnRank: RETURN_RANK, varianceRank: VARIANCE_RANK, row: ROW } = PATH;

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

  /** Each day's `draw`, written to `PATH`. */
  drawPath(random: Random, days: number, withReturns: boolean): void {
    const { returnRanks, varianceRanks, rows } = this;
    const pairs = rows.length;
    for (let day = 0; day < days; day++) {
      const pair = (random.uniformAt(day, 1) * pairs) | 0;
      ROW[day] = rows[pair];
      if (withReturns) RETURN_RANK[day] = (returnRanks[pair] + random.uniformAt(day, 2)) / pairs;
      VARIANCE_RANK[day] = (varianceRanks[pair] + random.uniformAt(day, 3)) / pairs;
    }
  }
}
