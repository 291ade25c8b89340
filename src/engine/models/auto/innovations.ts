import type { Distribution } from '../../numerics/distributions/distribution.js';
import { tabulate, type TabulatedDistribution } from '../../numerics/distributions/tabulated.js';
import { quickExp } from '../../numerics/exponential.js';
import type { Random } from '../../numerics/random.js';
import { clamp } from '../../numerics/statistics.js';
import type { History } from '../../realized/history.js';
import { RankCoupling } from '../parts/returns/rank-coupling.js';
import { FittedFilter } from './fitted-filter.js';
import type { AutoParameters } from './parameters.js';
import { WARM_UP_DAYS } from './sample.js';
import { logReturnVariance, VarianceForecast } from './variance-forecast.js';

/** A revision of the log variance is the sum of a fast and a slow part, which fade at these daily rates. */
export const FAST = { share: 0.3, persistence: 0.55 };
export const SLOW = { share: 0.7, persistence: 0.968 };
const LARGEST_REVISION = 2;

/**
 * The window's days, for paths to resample: the ranks of each day's return and realized variance against their
 * forecasts, and how the day revised the log of the next one's forecast. Drawing the three together keeps the
 * leverage effect and the clustering of large moves, which shape the tails of longer horizons.
 */
export class Innovations {
  // The last draw: the standardised return, the realized variance over its forecast, and the revision.
  shock = NaN;
  surprise = 1;
  revision = 0;

  readonly shocks: TabulatedDistribution | undefined;
  readonly surprises: TabulatedDistribution | undefined;
  readonly coupling: RankCoupling;
  /** The change in the log forecast that each day of the window caused, indexed by the coupling's `row`. */
  readonly revisions: Float64Array;
  private readonly logMeans = [0];

  constructor(
    parameters: AutoParameters,
    history: History,
    shock: Distribution | undefined,
    surprise: Distribution | undefined,
  ) {
    const { shocks, surprises, revisions } = replayWindow(parameters, history);
    this.shocks = shock && tabulate(shock);
    this.surprises = surprise && tabulate(surprise);
    this.coupling = new RankCoupling(shocks, surprises, [...revisions.keys()]);
    this.revisions = Float64Array.from(revisions);
  }

  draw(random: Random, shockRank: number): void {
    const { coupling, shocks, surprises } = this;
    coupling.draw(random, shockRank);
    if (shocks) this.shock = shocks.quantile(coupling.returnRank);
    if (surprises) this.surprise = surprises.quantile(coupling.varianceRank);
    this.revision = this.revisions[coupling.row];
  }

  /**
   * The log of the mean factor by which revisions have moved the variance after `ahead` days. A path divides by that
   * factor, so that its mean variance equals the forecast.
   */
  logMean(ahead: number): number {
    const { logMeans, revisions } = this;
    for (let lag = logMeans.length - 1; lag < ahead; lag++) {
      const left = FAST.share * FAST.persistence ** lag + SLOW.share * SLOW.persistence ** lag;
      let total = 0;
      for (let row = 0; row < revisions.length; row++) total += quickExp(left * revisions[row]);
      logMeans.push(logMeans[lag] + Math.log(total / revisions.length));
    }
    return logMeans[ahead];
  }
}

function replayWindow(
  parameters: AutoParameters,
  history: History,
): Record<'shocks' | 'surprises' | 'revisions', number[]> {
  const { returns, days } = parameters;
  const filter = new FittedFilter(history, parameters);
  const { measures } = filter;
  const [shocks, surprises, revisions]: number[][] = [[], [], []];
  for (let row = 0; row < Math.min(days, history.days.length); row++) {
    const forecast = new VarianceForecast(filter);
    forecast.extendTo(0, history.days.date[row]);
    const [variance, dayAfter] = [forecast.variances[0], logReturnVariance(filter, 1)];
    if (!filter.observe(row) || row < WARM_UP_DAYS || (returns && Number.isNaN(measures.return))) continue;
    if (filter.breakRow === row) continue;
    shocks.push(returns ? measures.return / Math.sqrt(variance * forecast.returnRatios[0]) : 0);
    surprises.push(measures.outcome / variance);
    revisions.push(clamp(logReturnVariance(filter, 0) - dayAfter, -LARGEST_REVISION, LARGEST_REVISION));
  }
  return { shocks, surprises, revisions };
}
