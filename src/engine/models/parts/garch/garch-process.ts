import type { Distribution } from '../../../numerics/distributions/distribution.js';
import { tabulate, type TabulatedDistribution } from '../../../numerics/distributions/tabulated.js';
import { singlePoint } from '../../../numerics/distributions/transformed.js';
import type { Lanes } from '../../../numerics/lanes/lanes.js';
import type { Random } from '../../../numerics/random.js';
import type { History } from '../../../realized/history.js';
import { type DayAhead, PERCENT, type PredictiveDistributions, type Process } from '../../model.js';
import type { PathBlock } from '../../path-block.js';
import { errorDistribution } from '../errors/error-distribution.js';
import type { FittedErrors } from '../errors/error-family.js';
import { GarchPaths } from './garch-paths.js';
import type { VarianceState } from './recursion.js';

/** The processes of one fit share its error distribution, so that its table is built once. */
const shocksOfFits = new WeakMap<FittedErrors, Distribution>();

/** r_t = μ + √h_t z_t, for any recursion of h and any distribution of z. */
export class GarchProcess implements Process {
  readonly shock: Distribution;
  readonly returnVarianceRatio = 1;
  readonly expectedVariances: Process['expectedVariances'];
  private readonly mu: number;
  private readonly returns: Float64Array;
  private shocks: TabulatedDistribution | undefined;

  constructor(
    fitted: FittedErrors & { mean: number[] },
    private readonly variance: VarianceState,
    history: History,
  ) {
    this.shock = shocksOfFits.get(fitted) ?? errorDistribution(fitted);
    shocksOfFits.set(fitted, this.shock);
    this.mu = fitted.mean[0];
    this.returns = history.days.return;
    const expected = variance.expectedVariances?.bind(variance);
    this.expectedVariances = expected && ((days) => expected(days, this.shock));
  }

  observe(row: number): void {
    this.variance.add(this.returns[row] * PERCENT - this.mu);
  }

  expect(day: DayAhead): void {
    day.variance = this.variance.next;
    day.expectedReturn = day.location = this.mu;
    day.scale = Math.sqrt(day.variance);
  }

  distributions(day: DayAhead): PredictiveDistributions {
    return { realizedVariance: singlePoint(day.variance) };
  }

  simulate(day: DayAhead, random: Random): void {
    const error = day.scale * (this.shocks ??= tabulate(this.shock)).quantile(day.drawShockRank(random));
    day.return = this.mu + error;
    day.realizedVariance = day.variance;
    this.variance.add(error);
  }

  copyFrom(origin: this): void {
    this.variance.copyFrom(origin.variance);
  }

  pathBlock(lanes: Lanes): PathBlock | undefined {
    const variance = this.variance.inLanes?.(lanes);
    return variance && new GarchPaths(lanes, this.mu, variance, tabulate(this.shock));
  }
}
