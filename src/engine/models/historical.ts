import { InterpolatedSample } from '../numerics/distributions/interpolated-sample.js';
import { standardNormal } from '../numerics/distributions/normal.js';
import { singlePoint } from '../numerics/distributions/transformed.js';
import type { Random } from '../numerics/random.js';
import { mean, meanSquare, standardDeviation } from '../numerics/statistics.js';
import { estimate } from './estimator.js';
import {
  type DayAhead,
  inPercent,
  type Model,
  type PredictiveDistributions,
  PERCENT,
  type Process,
} from './model.js';

const DAYS = 250;
/** The share of its spread by which a path's last return is smoothed, so that the paths give a density. */
const BANDWIDTH = 0.2;

interface Sample {
  returns: Float64Array;
  /** The returns in rising order. Only paths with given ranks need them. */
  sorted?: Float64Array;
  distribution: InterpolatedSample;
  meanSquare: number;
  mean: number;
  spread: number;
}

class HistoricalProcess implements Process {
  readonly shock = standardNormal;
  private end = 0;
  private current: Sample | undefined;

  constructor(private readonly returns: Float64Array) {}

  /** In sample, the window's first 250 days stand for any day before their end. */
  private get sample(): Sample {
    if (this.current) return this.current;
    const end = Math.max(this.end, DAYS);
    const returns = inPercent(this.returns.subarray(end - DAYS, end));
    const distribution = new InterpolatedSample(returns);
    const moments = {
      meanSquare: meanSquare(returns),
      mean: mean(returns),
      spread: standardDeviation(returns),
    };
    return (this.current = { returns, distribution, ...moments });
  }

  observe(row: number): void {
    this.end = row + 1;
    this.current = undefined;
  }

  expect(day: DayAhead): void {
    const { sample } = this;
    day.variance = sample.meanSquare;
    day.expectedReturn = day.location = sample.mean;
    day.scale = sample.spread;
  }

  distributions(day: DayAhead): PredictiveDistributions {
    return { return: this.sample.distribution, realizedVariance: singlePoint(day.variance) };
  }

  simulate(day: DayAhead, random: Random): void {
    const { sample } = this;
    const returns = Number.isNaN(day.shockRank)
      ? sample.returns
      : (sample.sorted ??= sample.returns.slice().sort());
    day.return = returns[Math.floor(day.drawShockRank(random) * DAYS)];
    day.realizedVariance = day.variance;
    day.location = sample.mean + Math.sqrt(1 - BANDWIDTH ** 2) * (day.return - sample.mean);
    day.scale = BANDWIDTH * sample.spread;
  }

  copyFrom(origin: this): void {
    this.current = origin.sample;
  }

  expectedVariances(days: number): Float64Array {
    return new Float64Array(days).fill(this.sample.meanSquare);
  }
}

/** Tomorrow is one of the last 250 days, and a longer horizon is that many independent draws of them. */
export const historical: Model<null> = {
  id: 'historical',
  summary: 'Historical simulation over the last 250 daily returns.',
  reference: 'Market practice',
  needs: ['return'],
  minimumDays: DAYS,
  options: [],
  acceptsIdleDays: true,
  ignores: {
    window: `always takes the last ${DAYS} returns`,
    fit: `has no parameters to reuse, and takes the ${DAYS} returns up to asOf`,
  },
  fit({ days }, estimator) {
    const returns = days.return.subarray(-DAYS);
    const moments = [
      estimate('mu', mean(returns) * PERCENT),
      estimate('sigma', standardDeviation(returns) * PERCENT),
    ];
    estimator.record('historical', moments, DAYS);
    return null;
  },
  start: (_, { days }) => new HistoricalProcess(days.return),
};
