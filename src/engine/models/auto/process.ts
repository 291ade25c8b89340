import type { EpochDay } from '../../market/dates.js';
import type { Burr } from '../../numerics/distributions/burr.js';
import { SkewedT } from '../../numerics/distributions/skewed-t.js';
import { ScaledDensity, singlePoint } from '../../numerics/distributions/transformed.js';
import type { Lanes } from '../../numerics/lanes/lanes.js';
import type { Random } from '../../numerics/random.js';
import type { Warning } from '../../problem.js';
import type { History } from '../../realized/history.js';
import type { DayAhead, PredictiveDistributions, Process } from '../model.js';
import type { PathBlock } from '../path-block.js';
import { Components } from './components.js';
import { Filter } from './filter.js';
import { FAST, News, SLOW } from './news.js';
import { Outlook } from './outlook.js';
import type { AutoParameters } from './parameters.js';
import { AutoPaths } from './paths.js';
import { surpriseDistribution } from './surprise-distribution.js';

const FROZEN_PRICES: Warning = {
  code: 'prices_frozen',
  detail:
    'The price has not moved on the latest days, so the forecast rests on the days before them. A halted or pegged price can move far more when it resumes.',
};

/**
 * A path does not feed its days back into the terms, whose feedback has no bound. Its variance is the origin's outlook
 * times a factor of mean 1 that resampled revisions move, so means are exact and no horizon can explode.
 */
export class AutoProcess implements Process {
  readonly shock: SkewedT | undefined;
  private readonly surprise: Burr | undefined;
  private readonly filter: Filter;
  private components: Components;
  private outlook: Outlook | undefined;

  // A path's days since its origin, and what is left of their revisions.
  private ahead = 0;
  private fast = 0;
  private slow = 0;
  /** Only paths need it, so it is built at the first draw. */
  private news: News | undefined;

  constructor(
    private readonly parameters: AutoParameters,
    private readonly history: History,
  ) {
    const { levels, returns, surprise } = parameters;
    this.shock = returns ? new SkewedT(returns.degreesOfFreedom, returns.skew) : undefined;
    this.surprise = surprise ? surpriseDistribution(surprise) : undefined;
    this.filter = new Filter(history, levels);
    this.components = new Components(history);
  }

  observe(row: number): void {
    const expected = this.filter.memory.roughForecast;
    if (this.filter.observe(row)) this.components.observe(row, expected);
    this.outlook = undefined;
  }

  expect(day: DayAhead): void {
    const { ahead, news } = this;
    const outlook = this.currentOutlook();
    outlook.reach(ahead, day.date);
    day.variance = outlook.variances[ahead];
    if (news) day.variance *= Math.exp(this.fast + this.slow - news.logMean(ahead));
    this.components.split(day);
    day.warning = this.filter.reading.frozen ? FROZEN_PRICES : undefined;
    if (!this.shock) return;
    day.expectedReturn = day.location = 0;
    day.scale = Math.sqrt(day.variance * outlook.returnRatios[ahead]);
  }

  distributions({ variance }: DayAhead): PredictiveDistributions {
    return {
      realizedVariance: this.surprise ? new ScaledDensity(this.surprise, 0, variance) : singlePoint(variance),
    };
  }

  simulate(day: DayAhead, random: Random): void {
    const news = this.windowNews();
    news.draw(random, day.shockRank);
    day.return = day.scale * news.shock;
    day.realizedVariance = day.variance * news.surprise;
    day.jumped = random.uniform() < day.jumpProbability;
    this.fast = FAST.persistence * this.fast + FAST.share * news.revision;
    this.slow = SLOW.persistence * this.slow + SLOW.share * news.revision;
    this.ahead++;
  }

  copyFrom(origin: this): void {
    this.outlook = origin.currentOutlook();
    this.components = origin.components;
    this.news ??= origin.news;
    this.ahead = origin.ahead;
    this.fast = origin.fast;
    this.slow = origin.slow;
  }

  pathBlock(lanes: Lanes, dates: readonly EpochDay[]): PathBlock {
    const outlook = this.currentOutlook();
    dates.forEach((date, ahead) => outlook.reach(ahead, date));
    return new AutoPaths(lanes, outlook, this.windowNews());
  }

  expectedVariances(days: number, firstDate: EpochDay): Float64Array {
    const outlook = this.currentOutlook();
    let date = firstDate;
    for (let ahead = 0; ahead < days; ahead++) {
      outlook.reach(ahead, date);
      date = this.history.calendar.nextTradingDay(date);
    }
    return Float64Array.from(outlook.variances.slice(0, days));
  }

  private windowNews(): News {
    return (this.news ??= new News(this.parameters, this.history, this.shock, this.surprise));
  }

  private currentOutlook(): Outlook {
    return (this.outlook ??= new Outlook(this.filter, this.parameters.variance, this.parameters.returns));
  }
}
