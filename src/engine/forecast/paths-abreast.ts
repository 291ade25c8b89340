import type { EpochDay } from '../market/dates.js';
import { DayAbreast } from '../models/abreast.js';
import type { Process } from '../models/model.js';
import { RandomAbreast } from '../numerics/random.js';
import type { ForecastSettings } from './contract.js';
import type { HorizonSample } from './paths.js';

/** Few enough that their state stays in the processor's nearest caches. */
const MOST_ABREAST = 250;

/** Each path's totals of the days before the current one. */
class Totals {
  private readonly returns: Float64Array;
  private readonly realizedVariances: Float64Array;
  private readonly variances: Float64Array;
  private expectedReturn = 0;

  constructor(paths: number) {
    this.returns = new Float64Array(paths);
    this.realizedVariances = new Float64Array(paths);
    this.variances = new Float64Array(paths);
  }

  clear(): void {
    for (const totals of [this.returns, this.realizedVariances, this.variances]) totals.fill(0);
    this.expectedReturn = 0;
  }

  add(day: DayAbreast): void {
    const { returns, realizedVariances, variances } = this;
    const { return: dayReturn, realizedVariance, variance } = day;
    for (let path = 0; path < returns.length; path++) {
      returns[path] += dayReturn[path];
      realizedVariances[path] += realizedVariance[path];
      variances[path] += variance[path];
    }
    this.expectedReturn += day.location;
  }

  /** Writes the totals with this day's to the sample's paths from `first` on, as far as it has any. */
  record(day: DayAbreast, sample: HorizonSample, first: number): void {
    const paths = Math.min(this.returns.length, sample.scales.length - first);
    for (let path = 0; path < paths; path++) {
      sample.locations[first + path] = this.returns[path] + day.location;
      sample.scales[first + path] = day.scale[path];
      sample.realizedVariances[first + path] = this.realizedVariances[path] + day.realizedVariance[path];
      sample.variances[first + path] = this.variances[path] + day.variance[path];
    }
    sample.expectedReturn += paths * (this.expectedReturn + day.location);
  }
}

/** Fills the samples that are kept for each day ahead. False if the process can only walk one path at a time. */
export function walkAbreast(
  walker: Process,
  dates: readonly EpochDay[],
  { cumulative, seed, paths }: ForecastSettings,
  kept: readonly (HorizonSample | undefined)[],
): boolean {
  const width = Math.min(paths, MOST_ABREAST);
  const abreast = walker.abreast?.(width, dates);
  if (!abreast) return false;
  const [random, day, totals] = [new RandomAbreast(seed, width), new DayAbreast(width), new Totals(width)];
  for (let first = 0; first < paths; first += width) {
    random.seek(first);
    abreast.restart();
    totals.clear();
    kept.forEach((sample, ahead) => {
      random.seekDay(ahead);
      abreast.advance(day, random);
      if (sample) totals.record(day, sample, first);
      if (cumulative) totals.add(day);
    });
  }
  return true;
}
