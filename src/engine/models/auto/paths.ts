import { quickExp } from '../../numerics/exponential.js';
import type { Random } from '../../numerics/random.js';
import { drawReturns, PATH, type WholePaths } from '../whole-path.js';
import { FAST, type News, SLOW } from './news.js';
import type { Outlook } from './outlook.js';

const {
  variance: VARIANCE,
  realizedVariance: REALIZED_VARIANCE,
  varianceRank: VARIANCE_RANK,
  row: ROW,
} = PATH;
const { share: FAST_SHARE, persistence: FAST_PERSISTENCE } = FAST;
const { share: SLOW_SHARE, persistence: SLOW_PERSISTENCE } = SLOW;

/** The whole paths of `AutoProcess` from an origin, whose outlook has reached every day of them. */
export class AutoPaths implements WholePaths {
  readonly location: number;
  /** Each day's variance on a path whose revisions cancel. */
  private readonly unrevised: Float64Array;
  private readonly returnRatios: Float64Array;

  constructor(
    outlook: Outlook,
    private readonly news: News,
    days: number,
  ) {
    this.location = news.shocks ? 0 : NaN;
    this.unrevised = Float64Array.from(
      { length: days },
      (_, ahead) => outlook.variances[ahead] * Math.exp(-news.logMean(ahead)),
    );
    this.returnRatios = new Float64Array(outlook.returnRatios.slice(0, days));
  }

  draw(random: Random): void {
    const { coupling, shocks } = this.news;
    coupling.drawPath(random, this.unrevised.length, shocks !== undefined);
    this.drawVariances();
    if (shocks) drawReturns(0, this.returnRatios, shocks);
  }

  private drawVariances(): void {
    const { unrevised } = this;
    const { revisions, surprises } = this.news;
    let fast = 0;
    let slow = 0;
    for (let day = 0; day < unrevised.length; day++) {
      VARIANCE[day] = unrevised[day] * quickExp(fast + slow);
      REALIZED_VARIANCE[day] = VARIANCE[day] * (surprises ? surprises.quantile(VARIANCE_RANK[day]) : 1);
      const revision = revisions[ROW[day]];
      fast = FAST_PERSISTENCE * fast + FAST_SHARE * revision;
      slow = SLOW_PERSISTENCE * slow + SLOW_SHARE * revision;
    }
  }
}
