import { quickExp } from '../../numerics/exponential.js';
import type { RandomAbreast } from '../../numerics/random.js';
import type { DayAbreast, PathsAbreast } from '../abreast.js';
import { CoupledDraws } from '../parts/rank-coupling.js';
import { FAST, type News, SLOW } from './news.js';
import type { Outlook } from './outlook.js';

/** The paths of `AutoProcess` from an origin, whose outlook has reached every day of them. */
export class AutoAbreast implements PathsAbreast {
  private readonly draws: CoupledDraws;
  private readonly fast: Float64Array;
  private readonly slow: Float64Array;
  private ahead = 0;

  constructor(
    private readonly outlook: Outlook,
    private readonly news: News,
    paths: number,
  ) {
    this.draws = new CoupledDraws(paths);
    this.fast = new Float64Array(paths);
    this.slow = new Float64Array(paths);
  }

  restart(): void {
    this.fast.fill(0);
    this.slow.fill(0);
    this.ahead = 0;
  }

  advance(day: DayAbreast, random: RandomAbreast): void {
    const { news, draws, outlook } = this;
    const ahead = this.ahead++;
    news.coupling.drawAbreast(random, draws, news.shocks !== undefined);
    if (news.surprises) news.surprises.quantiles(draws.varianceRanks, day.realizedVariance);
    else day.realizedVariance.fill(1);
    this.moveVariances(day, outlook.variances[ahead], news.logMean(ahead));
    if (news.shocks) day.drawReturns(0, outlook.returnRatios[ahead], news.shocks, draws.returnRanks);
  }

  /** `realizedVariance` comes in holding each path's surprise. */
  private moveVariances({ variance, realizedVariance }: DayAbreast, mean: number, logMean: number): void {
    const { fast, slow } = this;
    const { revisions } = this.news;
    const { rows } = this.draws;
    for (let path = 0; path < rows.length; path++) {
      const fastPart = fast[path];
      const slowPart = slow[path];
      const revision = revisions[rows[path]];
      realizedVariance[path] *= variance[path] = mean * quickExp(fastPart + slowPart - logMean);
      fast[path] = FAST.persistence * fastPart + FAST.share * revision;
      slow[path] = SLOW.persistence * slowPart + SLOW.share * revision;
    }
  }
}
