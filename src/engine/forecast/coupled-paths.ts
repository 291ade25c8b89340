import type { EpochDay } from '../market/dates.js';
import { DayAhead, PERCENT, type Process } from '../models/model.js';
import type { PathBlock } from '../models/path-block.js';
import { LANES, Lanes } from '../numerics/lanes/lanes.js';
import { Random } from '../numerics/random.js';

/** Paths whose return shocks the caller chooses, so that a copula can tie those of many series together. */
export interface CoupledPathSettings {
  /** Trading days. */
  horizons: readonly number[];
  /**
   * `ranks[ahead][path]` is the probability below that path's return shock on that day ahead, strictly between 0 and 1.
   * Day 0 is tomorrow. There is a column for each day up to the longest horizon, and all have the same length.
   */
  ranks: readonly Float64Array[];
  /** Seeds the draws that a model makes besides the return shock, such as its jumps. */
  seed: number;
}

/** Each path's log return from the origin to each horizon, in decimals: one array for each horizon, in the order asked. */
export function simulateCoupledReturns(
  origin: Process,
  walker: Process,
  dates: readonly EpochDay[],
  settings: CoupledPathSettings,
): Float64Array[] {
  const { horizons, ranks } = settings;
  if (dates.some((_, ahead) => !ranks[ahead] || ranks[ahead].length !== ranks[0].length))
    throw new RangeError('Each day ahead needs a rank for every path.');
  const kept = dates.map((_, ahead) =>
    horizons.includes(ahead + 1) ? new Float64Array(ranks[0].length) : undefined,
  );
  walker.copyFrom(origin);
  const lanes = Lanes.open();
  const block = lanes && walker.pathBlock?.(lanes, dates);
  if (block) runBlocks(lanes, block, settings, kept);
  else walkPaths(origin, walker, dates, settings, kept);
  return horizons.map((horizon) => kept[horizon - 1] as Float64Array);
}

function runBlocks(
  lanes: Lanes,
  block: PathBlock,
  { ranks, seed }: CoupledPathSettings,
  kept: readonly (Float64Array | undefined)[],
): void {
  const { kernels, doubles } = lanes;
  const day = {
    shockRanks: lanes.column(0.5),
    variance: lanes.column(),
    realizedVariance: undefined,
    scale: lanes.column(),
    return: lanes.column(),
  };
  const totals = lanes.column();
  const random = new Random(seed);
  for (let first = 0; first < ranks[0].length; first += LANES) {
    const width = Math.min(LANES, ranks[0].length - first);
    lanes.seek(random, first, width);
    block.restart();
    kernels.fill(totals, 0);
    for (let ahead = 0; ahead < kept.length; ahead++) {
      doubles.set(ranks[ahead].subarray(first, first + width), day.shockRanks / 8);
      block.step(ahead, day);
      kernels.add(totals, totals, 1 / PERCENT, day.return);
      kept[ahead]?.set(doubles.subarray(totals / 8, totals / 8 + width), first);
    }
  }
}

function walkPaths(
  origin: Process,
  walker: Process,
  dates: readonly EpochDay[],
  { ranks, seed }: CoupledPathSettings,
  kept: readonly (Float64Array | undefined)[],
): void {
  const random = new Random(seed);
  const day = new DayAhead();
  for (let path = 0; path < ranks[0].length; path++) {
    walker.copyFrom(origin);
    let total = 0;
    for (let ahead = 0; ahead < dates.length; ahead++) {
      random.seek(path, ahead);
      day.date = dates[ahead];
      day.shockRank = ranks[ahead][path];
      walker.expect(day);
      walker.simulate(day, random);
      total += day.return / PERCENT;
      const returns = kept[ahead];
      if (returns) returns[path] = total;
    }
  }
}
