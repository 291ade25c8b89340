import type { TabulatedDistribution } from '../../../numerics/distributions/tabulated.js';
import type { Column } from '../../../numerics/lanes/kernels.js';
import type { Lanes } from '../../../numerics/lanes/lanes.js';
import { LaneQuantiles } from '../../../numerics/lanes/quantiles.js';
import type { DayColumns, PathBlock } from '../../path-block.js';
import type { VarianceLanes } from './recursion.js';

/** The paths of r_t = μ + √h_t z_t, with μ the `location`. */
export class GarchPaths implements PathBlock {
  private readonly shocks: LaneQuantiles;
  private readonly ranks: Column;
  private readonly errors: Column;

  constructor(
    private readonly lanes: Lanes,
    readonly location: number,
    private readonly variance: VarianceLanes,
    shocks: TabulatedDistribution,
  ) {
    this.shocks = new LaneQuantiles(lanes, shocks);
    this.ranks = lanes.column();
    this.errors = lanes.column();
  }

  restart(): void {
    this.variance.restart();
  }

  step(ahead: number, day: DayColumns): void {
    const { lanes, variance, ranks, errors } = this;
    lanes.kernels.copy(day.variance, variance.next);
    if (day.realizedVariance) lanes.kernels.copy(day.realizedVariance, variance.next);
    lanes.kernels.squareRoot(day.scale, 1, variance.next);
    if (!day.shockRanks) lanes.uniform(ranks, ahead, 1);
    this.shocks.write(errors, day.shockRanks ?? ranks);
    lanes.kernels.multiply(errors, day.scale, errors);
    lanes.kernels.combine(day.return, this.location, 1, errors, 0, errors);
    variance.add(errors);
  }
}
