import { EVEN_STEPS, type TabulatedDistribution, TAIL_STEPS } from '../distributions/tabulated.js';
import type { Address, Column } from './kernels.js';
import type { Lanes } from './lanes.js';

/** `TabulatedDistribution.quantile` in every lane. */
export class LaneQuantiles {
  private readonly table: Address;

  constructor(
    private readonly lanes: Lanes,
    private readonly distribution: TabulatedDistribution,
  ) {
    this.table = lanes.table(distribution.evenQuantiles);
  }

  /** `to` must not be `ranks`, which the tails read afterwards. */
  write(to: Column, ranks: Column): void {
    const { lanes, distribution } = this;
    const { doubles } = lanes;
    const misses = lanes.kernels.interpolate(to, ranks, this.table, EVEN_STEPS, TAIL_STEPS, lanes.misses);
    for (let at = 0; at < misses; at++) {
      const lane = lanes.missed(at);
      doubles[to / 8 + lane] = distribution.quantile(doubles[ranks / 8 + lane]);
    }
  }
}
