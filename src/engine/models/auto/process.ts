import { type EpochDay, formatDate } from '../../market/dates.js';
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
import { FittedFilter } from './fitted-filter.js';
import { FAST, Innovations, SLOW } from './innovations.js';
import type { AutoParameters } from './parameters.js';
import { AutoPaths } from './paths.js';
import { surpriseDistribution } from './surprise-distribution.js';
import { VarianceForecast } from './variance-forecast.js';

const FROZEN_PRICES: Warning = {
  code: 'prices_frozen',
  detail:
    'The price has not moved on the latest days, so the forecast rests on the days before them. A halted or pegged price can move far more when it resumes.',
};

/** A break in regime is reported for this many days. */
const UNSETTLED_DAYS = 120;

function regimeChanged(date: EpochDay): Warning {
  const detail = `Around ${formatDate(date)} the price began to move over 20 times as much as before, as when a peg ends, so the forecast rests only on the days since. Check that those prices are right and of the same instrument.`;
  return { code: 'regime_changed', detail };
}

/**
 * The state of `auto`. Feeding simulated days back into the terms could make a path explode, so a path's variance is
 * the origin's forecast times a random factor with mean 1, which resampled revisions move. Mean variances are then
 * exact at every horizon.
 */
export class AutoProcess implements Process {
  readonly shock: SkewedT | undefined;
  private readonly surprise: Burr | undefined;
  private readonly filter: FittedFilter;
  private components: Components;
  private forecast: VarianceForecast | undefined;
  private breakWarning: Warning | undefined;

  // A path's days since its origin, and what is left of their revisions.
  private ahead = 0;
  private fast = 0;
  private slow = 0;
  /** Only paths need it, so it is built at the first draw. */
  private innovations: Innovations | undefined;

  constructor(
    private readonly parameters: AutoParameters,
    private readonly history: History,
  ) {
    const { returns, surprise } = parameters;
    this.shock = returns ? new SkewedT(returns.degreesOfFreedom, returns.skew) : undefined;
    this.surprise = surprise ? surpriseDistribution(surprise) : undefined;
    this.filter = new FittedFilter(history, parameters);
    this.components = new Components(history);
  }

  observe(row: number): void {
    const expected = this.filter.averages.pilotForecast;
    if (this.filter.observe(row)) this.components.observe(row, expected);
    this.forecast = undefined;
    const { breakRow } = this.filter;
    if (breakRow === row) this.breakWarning = regimeChanged(this.filter.date);
    else if (row >= breakRow + UNSETTLED_DAYS) this.breakWarning = undefined;
  }

  expect(day: DayAhead): void {
    const { ahead, innovations } = this;
    const forecast = this.currentForecast();
    forecast.extendTo(ahead, day.date);
    day.variance = forecast.variances[ahead];
    if (innovations) day.variance *= Math.exp(this.fast + this.slow - innovations.logMean(ahead));
    this.components.split(day);
    day.warning = this.filter.measures.frozen ? FROZEN_PRICES : this.breakWarning;
    if (!this.shock) return;
    day.expectedReturn = day.location = 0;
    day.scale = Math.sqrt(day.variance * forecast.returnRatios[ahead]);
  }

  distributions({ variance }: DayAhead): PredictiveDistributions {
    return {
      realizedVariance: this.surprise ? new ScaledDensity(this.surprise, 0, variance) : singlePoint(variance),
    };
  }

  simulate(day: DayAhead, random: Random): void {
    const innovations = this.windowInnovations();
    innovations.draw(random, day.shockRank);
    day.return = day.scale * innovations.shock;
    day.realizedVariance = day.variance * innovations.surprise;
    day.jumped = random.uniform() < day.jumpProbability;
    this.fast = FAST.persistence * this.fast + FAST.share * innovations.revision;
    this.slow = SLOW.persistence * this.slow + SLOW.share * innovations.revision;
    this.ahead++;
  }

  copyFrom(origin: this): void {
    this.forecast = origin.currentForecast();
    this.components = origin.components;
    this.innovations ??= origin.innovations;
    this.ahead = origin.ahead;
    this.fast = origin.fast;
    this.slow = origin.slow;
  }

  pathBlock(lanes: Lanes, dates: readonly EpochDay[]): PathBlock {
    const forecast = this.currentForecast();
    dates.forEach((date, ahead) => forecast.extendTo(ahead, date));
    return new AutoPaths(lanes, forecast, this.windowInnovations());
  }

  expectedVariances(days: number, firstDate: EpochDay): Float64Array {
    const forecast = this.currentForecast();
    let date = firstDate;
    for (let ahead = 0; ahead < days; ahead++) {
      forecast.extendTo(ahead, date);
      date = this.history.calendar.nextTradingDay(date);
    }
    return Float64Array.from(forecast.variances.slice(0, days));
  }

  private windowInnovations(): Innovations {
    return (this.innovations ??= new Innovations(this.parameters, this.history, this.shock, this.surprise));
  }

  private currentForecast(): VarianceForecast {
    return (this.forecast ??= new VarianceForecast(this.filter));
  }
}
