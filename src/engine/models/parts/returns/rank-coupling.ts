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
  /** The pairs, from the lowest return shock to the highest. */
  readonly pairsByReturn: Int32Array;

  constructor(shocks: ArrayLike<number>, innovations: ArrayLike<number>, rows: ArrayLike<number>) {
    this.rows = new Int32Array(rows);
    this.returnRanks = ranks(shocks);
    this.varianceRanks = ranks(innovations);
    this.pairsByReturn = new Int32Array(rows.length);
    for (let pair = 0; pair < rows.length; pair++) this.pairsByReturn[this.returnRanks[pair]] = pair;
  }

  /** A given rank of the return chooses the pair whose cell holds it, so the joint distribution stays the same. */
  draw(random: Random, givenRank = NaN): void {
    const pairs = this.returnRanks.length;
    const isGiven = !Number.isNaN(givenRank);
    const drawnPair = random.integer(pairs);
    const pair = isGiven ? this.pairsByReturn[Math.floor(givenRank * pairs)] : drawnPair;
    this.row = this.rows[pair];
    this.returnRank = (this.returnRanks[pair] + random.uniform()) / pairs;
    if (isGiven) this.returnRank = givenRank;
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
  private givenRanks: Column | undefined;

  constructor(
    private readonly lanes: Lanes,
    private readonly coupling: RankCoupling,
  ) {
    this.pairs = coupling.rows.length;
    this.returnCells = this.tableByPair(coupling.returnRanks);
    this.varianceCells = this.tableByPair(coupling.varianceRanks);
    this.choices = lanes.column();
    this.cells = lanes.column();
    this.ranks = lanes.column();
  }

  /** Readies values of the window's rows for `pick`. */
  tableByRow(values: Float64Array): Address {
    const { rows } = this.coupling;
    const byPair = new Float64Array(this.pairs);
    for (let pair = 0; pair < byPair.length; pair++) byPair[pair] = values[rows[pair]];
    return this.tableByPair(byPair);
  }

  /** Holds the values twice: in the order of the pairs, and then in the order of their returns, for given ranks. */
  private tableByPair(values: ArrayLike<number>): Address {
    const { pairs } = this;
    const { pairsByReturn } = this.coupling;
    const table = new Float64Array(2 * pairs);
    table.set(values);
    for (let rank = 0; rank < pairs; rank++) table[pairs + rank] = values[pairsByReturn[rank]];
    return this.lanes.table(table);
  }

  /** Chooses each lane's pair for a day ahead: at random, or by the given rank of its return. */
  draw(day: number, givenRanks?: Column): void {
    this.day = day;
    this.givenRanks = givenRanks;
    if (!givenRanks) this.lanes.uniform(this.choices, day, 1);
  }

  pick(to: Column, table: Address): void {
    const { givenRanks, pairs } = this;
    this.lanes.kernels.pick(to, givenRanks ?? this.choices, givenRanks ? table + 8 * pairs : table, pairs);
  }

  returnRanks(): Column {
    return this.givenRanks ?? this.spreadWithin(this.returnCells, 2);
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
