import type { TabulatedDistribution } from '../../../numerics/distributions/tabulated.js';
import type { Address, Column } from '../../../numerics/lanes/kernels.js';
import type { Lanes } from '../../../numerics/lanes/lanes.js';
import { BlockReturns, type DayColumns, type PathBlock } from '../../path-block.js';
import { CouplingLanes, type RankCoupling } from './rank-coupling.js';

/** A `PathBlock` that stops at variance. */
export interface VarianceBlock {
  restart(): void;
  /** Fills the day's two variances from the ranks of its innovations. */
  step(ahead: number, day: DayColumns, ranks: Column): void;
}

interface ReturnSettings {
  equation: { mu: number; varianceRatio: number; shocks: TabulatedDistribution } | undefined;
  coupling: RankCoupling;
  nightShare: number;
  /** By the coupling's row. */
  nights: Float64Array;
}

/** The paths of `withReturnEquation`. */
export class ReturnPaths implements PathBlock {
  readonly location: number;
  private readonly draws: CouplingLanes;
  private readonly returns: BlockReturns | undefined;
  private readonly nightTable: Address;
  private readonly nights: Column;

  constructor(
    private readonly lanes: Lanes,
    private readonly variances: VarianceBlock,
    private readonly settings: ReturnSettings,
  ) {
    const { equation, coupling, nights } = settings;
    this.location = equation?.mu ?? NaN;
    this.draws = new CouplingLanes(lanes, coupling);
    this.returns = equation && new BlockReturns(lanes, equation.mu, equation.shocks);
    this.nightTable = this.draws.tableByRow(nights);
    this.nights = lanes.column();
  }

  restart(): void {
    this.variances.restart();
  }

  step(ahead: number, day: DayColumns): void {
    const { draws, nights, returns } = this;
    const { kernels } = this.lanes;
    const { equation, nightShare } = this.settings;
    draws.draw(ahead, day.shockRanks);
    this.variances.step(ahead, day, draws.varianceRanks());
    if (day.realizedVariance && nightShare !== 0) {
      draws.pick(nights, this.nightTable);
      kernels.multiply(nights, nights, day.variance);
      kernels.combine(day.realizedVariance, 0, 1 - nightShare, day.realizedVariance, nightShare, nights);
    }
    if (equation) returns?.draw(day, equation.varianceRatio, draws.returnRanks());
  }
}
