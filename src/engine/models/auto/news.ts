import type { History } from '../../realized/history.js';
import { RankCoupling } from '../parts/rank-coupling.js';
import { Filter } from './filter.js';
import { Outlook } from './outlook.js';
import type { AutoParameters } from './parameters.js';
import { WARM_UP_DAYS } from './sample.js';
import { clamp } from './weighted-mean.js';

/** A revision of the log variance is the sum of a fast and a slow part, which fade at these daily rates. */
export const FAST = { share: 0.4, persistence: 0.55 };
export const SLOW = { share: 0.6, persistence: 0.968 };
const LARGEST_REVISION = 2;

/**
 * The window's days, for paths to resample: the ranks of each day's return and realized variance against their
 * forecasts, and how the day revised the log of the next one's forecast. Drawing the three together keeps the
 * leverage effect and the clustering of large moves, which shape the tails of longer horizons.
 */
export class News {
  readonly coupling: RankCoupling;
  /** By the coupling's row. */
  readonly revisions: Float64Array;
  private readonly logMeans = [0];

  constructor({ levels, variance, returns, days }: AutoParameters, history: History) {
    const filter = new Filter(history, levels);
    const { reading } = filter;
    const [shocks, surprises, revisions]: number[][] = [[], [], []];
    let after = new Outlook(filter, variance, returns);
    for (let row = 0; row < Math.min(days, history.days.length); row++) {
      after.reach(0, history.days.date[row]);
      const [forecast, dayAfter] = [after.variances[0], after.ordinaryAt(1)];
      const informative = filter.observe(row);
      after = new Outlook(filter, variance, returns);
      if (!informative || row < WARM_UP_DAYS || (returns && Number.isNaN(reading.return))) continue;
      shocks.push(returns ? reading.return / Math.sqrt(forecast) : 0);
      surprises.push(reading.outcome / forecast);
      revisions.push(clamp(Math.log(after.ordinary / dayAfter), -LARGEST_REVISION, LARGEST_REVISION));
    }
    this.revisions = Float64Array.from(revisions);
    this.coupling = new RankCoupling(shocks, surprises, [...revisions.keys()]);
  }

  /** log E exp(what is left of `ahead` days' revisions). Taking it off leaves each day's mean where the outlook put it. */
  logMean(ahead: number): number {
    const { logMeans, revisions } = this;
    for (let lag = logMeans.length - 1; lag < ahead; lag++) {
      const left = FAST.share * FAST.persistence ** lag + SLOW.share * SLOW.persistence ** lag;
      let total = 0;
      for (const revision of revisions) total += Math.exp(left * revision);
      logMeans.push(logMeans[lag] + Math.log(total / revisions.length));
    }
    return logMeans[ahead];
  }
}
