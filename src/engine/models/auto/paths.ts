import type { Address, Column } from '../../numerics/lanes/kernels.js';
import type { Lanes } from '../../numerics/lanes/lanes.js';
import { LaneQuantiles } from '../../numerics/lanes/quantiles.js';
import { CouplingLanes } from '../parts/returns/rank-coupling.js';
import { BlockReturns, type DayColumns, type PathBlock } from '../path-block.js';
import { FAST, type Innovations, SLOW } from './innovations.js';
import type { VarianceForecast } from './variance-forecast.js';

/** The paths of `AutoProcess` in SIMD lanes. The forecast must already be extended to their last day. */
export class AutoPaths implements PathBlock {
  readonly location: number;
  private readonly draws: CouplingLanes;
  private readonly returns: BlockReturns | undefined;
  private readonly surprises: LaneQuantiles | undefined;
  private readonly revisionTable: Address;
  private readonly revisions: Column;
  private readonly fast: Column;
  private readonly slow: Column;

  constructor(
    private readonly lanes: Lanes,
    private readonly forecast: VarianceForecast,
    private readonly innovations: Innovations,
  ) {
    this.location = innovations.shocks ? 0 : NaN;
    this.draws = new CouplingLanes(lanes, innovations.coupling);
    this.returns = innovations.shocks && new BlockReturns(lanes, 0, innovations.shocks);
    this.surprises = innovations.surprises && new LaneQuantiles(lanes, innovations.surprises);
    this.revisionTable = this.draws.tableByRow(innovations.revisions);
    this.revisions = lanes.column();
    this.fast = lanes.column();
    this.slow = lanes.column();
  }

  restart(): void {
    this.lanes.kernels.fill(this.fast, 0);
    this.lanes.kernels.fill(this.slow, 0);
  }

  step(ahead: number, day: DayColumns): void {
    const { lanes, forecast, draws, revisions, fast, slow } = this;
    const { kernels } = lanes;
    kernels.combine(day.variance, -this.innovations.logMean(ahead), 1, fast, 1, slow);
    kernels.exponential(day.variance, forecast.variances[ahead], day.variance);

    draws.draw(ahead, day.shockRanks);
    if (day.realizedVariance) this.drawRealized(day.realizedVariance, day.variance);
    this.returns?.draw(day, forecast.returnRatios[ahead], draws.returnRanks());

    draws.pick(revisions, this.revisionTable);
    kernels.combine(fast, 0, FAST.persistence, fast, FAST.share, revisions);
    kernels.combine(slow, 0, SLOW.persistence, slow, SLOW.share, revisions);
  }

  private drawRealized(to: Column, variances: Column): void {
    const { kernels } = this.lanes;
    if (!this.surprises) return kernels.copy(to, variances);
    this.surprises.write(to, this.draws.varianceRanks());
    kernels.multiply(to, variances, to);
  }
}
