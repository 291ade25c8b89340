import type { Address, Column } from '../../../numerics/lanes/kernels.js';
import type { Lanes } from '../../../numerics/lanes/lanes.js';
import type { Random } from '../../../numerics/random.js';
import { ranks } from '../../../numerics/selection.js';

/** One draw of a return's shock and a variance's innovation. Each rank is exactly uniform on (0, 1). */
export interface CoupledDraw {
  readonly returnRank: number;
  readonly varianceRank: number;
  /** The day of the window whose pair was drawn, for a model that resamples more of that day. */
  readonly row: number;
}

/**
 * Resamples the ranks of fitted pairs, spread evenly within each rank's cell (the checkerboard copula). Large returns
 * and variance surprises then come together as they did in the window, while each keeps its fitted distribution.
 */
export class RankCoupling implements CoupledDraw {
  returnRank = 0.5;
  varianceRank = 0.5;
  row = 0;
  readonly returnRanks: Int32Array;
  readonly varianceRanks: Int32Array;
  readonly rows: Int32Array;

  constructor(shocks: ArrayLike<number>, innovations: ArrayLike<number>, rows: ArrayLike<number>) {
    this.rows = new Int32Array(rows);
    this.returnRanks = ranks(shocks);
    this.varianceRanks = ranks(innovations);
  }

  draw(random: Random): void {
    const pairs = this.returnRanks.length;
    const pair = random.integer(pairs);
    this.row = this.rows[pair];
    this.returnRank = (this.returnRanks[pair] + random.uniform()) / pairs;
    this.varianceRank = (this.varianceRanks[pair] + random.uniform()) / pairs;
  }
}

/** `RankCoupling` in every lane. The ranks of returns and of variances share a column: use one before asking for the other. */
export class CouplingLanes {
  private readonly pairs: number;
  private readonly returnCells: Address;
  private readonly varianceCells: Address;
  private readonly choices: Column;
  private readonly cells: Column;
  private readonly ranks: Column;
  private day = 0;

  constructor(
    private readonly lanes: Lanes,
    private readonly coupling: RankCoupling,
  ) {
    this.pairs = coupling.rows.length;
    this.returnCells = lanes.table(new Float64Array(coupling.returnRanks));
    this.varianceCells = lanes.table(new Float64Array(coupling.varianceRanks));
    this.choices = lanes.column();
    this.cells = lanes.column();
    this.ranks = lanes.column();
  }

  /** Readies values of the window's rows for `pick`. */
  tableByRow(values: Float64Array): Address {
    const { rows } = this.coupling;
    const byPair = new Float64Array(this.pairs);
    for (let pair = 0; pair < byPair.length; pair++) byPair[pair] = values[rows[pair]];
    return this.lanes.table(byPair);
  }

  /** Chooses each lane's pair for a day ahead. */
  draw(day: number): void {
    this.day = day;
    this.lanes.uniform(this.choices, day, 1);
  }

  pick(to: Column, table: Address): void {
    this.lanes.kernels.pick(to, this.choices, table, this.pairs);
  }

  returnRanks(): Column {
    return this.spreadWithin(this.returnCells, 2);
  }

  varianceRanks(): Column {
    return this.spreadWithin(this.varianceCells, 3);
  }

  private spreadWithin(table: Address, draw: number): Column {
    const { lanes, cells, ranks, pairs } = this;
    this.pick(cells, table);
    lanes.uniform(ranks, this.day, draw);
    lanes.kernels.combine(ranks, 0, 1 / pairs, cells, 1 / pairs, ranks);
    return ranks;
  }
}
