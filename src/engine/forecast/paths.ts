import type { EpochDay } from '../market/dates.js';
import { DayAhead, type Process } from '../models/model.js';
import { Lanes } from '../numerics/lanes/lanes.js';
import { Random } from '../numerics/random.js';
import { Problem } from '../problem.js';
import { count } from '../wording.js';
import type { ForecastSettings } from './contract.js';
import { samplePathBlocks } from './path-blocks.js';

/** The limit on horizons times paths. Each pair takes 32 bytes. */
const MOST_KEPT = 10_000_000;

/** What the paths say about one horizon, in percent. */
export class HorizonSample {
  /** Given a path up to its last shock, the return is location + scale · shock. */
  readonly locations: Float64Array;
  readonly scales: Float64Array;
  readonly realizedVariances: Float64Array;
  /** The sum of a path's one-day forecasts, whose mean is that of the realized variance, with less noise. */
  readonly variances: Float64Array;
  // These are sums over all the paths. Blocks of paths fill in `expectedReturn` only.
  continuous = 0;
  jump = 0;
  overnight = 0;
  jumpProbability = 0;
  expectedReturn = 0;

  /** Each path's continuous and jump variation, if the settings ask for them. */
  readonly componentDraws: Record<'continuous' | 'jump', Float64Array> | undefined;

  constructor({ paths, withComponentDistributions }: ForecastSettings) {
    const blank = (): Float64Array => new Float64Array(paths).fill(NaN);
    this.componentDraws = withComponentDistributions ? { continuous: blank(), jump: blank() } : undefined;
    this.locations = new Float64Array(paths);
    this.scales = new Float64Array(paths);
    this.realizedVariances = new Float64Array(paths);
    this.variances = new Float64Array(paths);
  }
}

/**
 * Runs `walker` from the state of `origin` over the dates, once for each path. Draws depend only on the seed, the path
 * and the day ahead, so a horizon's sample is the same whichever others are asked for.
 */
export function simulatePaths(
  origin: Process,
  walker: Process,
  dates: readonly EpochDay[],
  settings: ForecastSettings,
): Map<number, HorizonSample> {
  const { horizons, cumulative, seed, paths } = settings;
  const distinct = [...new Set(horizons)];
  if (distinct.length * paths > MOST_KEPT) {
    const detail = `${count(distinct.length, 'horizon')} of ${count(paths, 'path')} are too many at once. Ask for fewer horizons or paths: their product may be ${MOST_KEPT / 1e6} million.`;
    throw new Problem('too-large', 'too_many_paths', detail);
  }
  const samples = new Map(distinct.map((horizon) => [horizon, new HorizonSample(settings)]));
  walker.copyFrom(origin);
  const kept = dates.map((_, ahead) => samples.get(ahead + 1));
  const lanes = Lanes.open();
  const block = lanes && walker.pathBlock?.(lanes, dates);
  if (block) {
    samplePathBlocks(lanes, block, settings, kept);
    return samples;
  }
  const random = new Random(seed);
  const day = new DayAhead();
  for (let path = 0; path < paths; path++) {
    random.seek(path);
    walker.copyFrom(origin);
    walkPath(walker, dates, cumulative, random, day, kept, path);
  }
  return samples;
}

function walkPath(
  walker: Process,
  dates: readonly EpochDay[],
  cumulative: boolean,
  random: Random,
  day: DayAhead,
  kept: readonly (HorizonSample | undefined)[],
  path: number,
): void {
  // Totals of the days before the current one; they stay 0 when a day stands alone.
  let returns = 0;
  let expectedReturn = 0;
  let realizedVariance = 0;
  let realizedContinuous = 0;
  let realizedJump = 0;
  let variance = 0;
  let continuous = 0;
  let jump = 0;
  let overnight = 0;
  let jumped = false;
  for (let ahead = 0; ahead < dates.length; ahead++) {
    random.seekDay(ahead);
    day.date = dates[ahead];
    walker.expect(day);
    walker.simulate(day, random);
    const sample = kept[ahead];
    if (sample) {
      sample.locations[path] = returns + day.location;
      sample.scales[path] = day.scale;
      sample.realizedVariances[path] = realizedVariance + day.realizedVariance;
      sample.variances[path] = variance + day.variance;
      sample.continuous += continuous + day.continuous;
      sample.jump += jump + day.jump;
      sample.overnight += overnight + day.overnight;
      sample.jumpProbability += jumped ? 1 : day.jumpProbability;
      sample.expectedReturn += expectedReturn + day.expectedReturn;
      if (sample.componentDraws) {
        sample.componentDraws.continuous[path] = realizedContinuous + day.realizedContinuous;
        sample.componentDraws.jump[path] = realizedJump + day.realizedJump;
      }
    }
    if (!cumulative) continue;
    returns += day.return;
    expectedReturn += day.expectedReturn;
    realizedVariance += day.realizedVariance;
    realizedContinuous += day.realizedContinuous;
    realizedJump += day.realizedJump;
    variance += day.variance;
    continuous += day.continuous;
    jump += day.jump;
    overnight += day.overnight;
    jumped ||= day.jumped;
  }
}
