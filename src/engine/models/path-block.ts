import type { Column } from '../numerics/lanes/kernels.js';
import type { Lanes } from '../numerics/lanes/lanes.js';
import { LaneQuantiles } from '../numerics/lanes/quantiles.js';
import type { TabulatedDistribution } from '../numerics/distributions/tabulated.js';

/** The fields of `DayAhead` for a block of paths. */
export interface DayColumns {
  /** The ranks of the return's shocks, where the caller chooses them. The block leaves them as they are. */
  readonly shockRanks?: Column;
  readonly variance: Column;
  /** Undefined where nobody will read it. */
  readonly realizedVariance: Column | undefined;
  /** These two stay NaN without returns. */
  readonly scale: Column;
  readonly return: Column;
}

/** Does what a process's `expect` and `simulate` do, with the same random draws, for one path in each lane. */
export interface PathBlock {
  /** Every day's location and expected return. NaN without returns. */
  readonly location: number;
  /** Takes every lane back to the origin. */
  restart(): void;
  /** Draws the day that lies this many after tomorrow, and moves on by it. */
  step(ahead: number, day: DayColumns): void;
}

/** Draws the return location + √(ratio · variance) · shock in every lane. */
export class BlockReturns {
  private readonly shocks: LaneQuantiles;
  private readonly locations: Column;

  constructor(
    private readonly lanes: Lanes,
    location: number,
    shocks: TabulatedDistribution,
  ) {
    this.shocks = new LaneQuantiles(lanes, shocks);
    this.locations = lanes.column(location);
  }

  draw(day: DayColumns, varianceRatio: number, ranks: Column): void {
    const { kernels } = this.lanes;
    kernels.squareRoot(day.scale, varianceRatio, day.variance);
    this.shocks.write(day.return, ranks);
    kernels.addProduct(day.return, this.locations, day.scale, day.return, Infinity);
  }
}
