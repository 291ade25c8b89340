import type { PathBlock } from '../models/path-block.js';
import type { Column } from '../numerics/lanes/kernels.js';
import { LANES, type Lanes } from '../numerics/lanes/lanes.js';
import { Random } from '../numerics/random.js';
import type { ForecastSettings } from './contract.js';
import type { HorizonSample } from './paths.js';

/** Fills the samples, one for each day ahead that is kept, a block of paths at a time. */
export function samplePathBlocks(
  lanes: Lanes,
  block: PathBlock,
  { cumulative, seed, paths, withoutVarianceDistribution, volatilityPaths = 0 }: ForecastSettings,
  kept: readonly (HorizonSample | undefined)[],
): void {
  const { kernels, doubles } = lanes;
  const withRealized = {
    variance: lanes.column(),
    realizedVariance: lanes.column(),
    scale: lanes.column(),
    return: lanes.column(),
  };
  const withoutRealized = { ...withRealized, realizedVariance: undefined };
  // These add up the days drawn so far, if the forecast is cumulative. `locations` is the sum of the earlier days'
  // returns and the current day's location, since the last day's shock is integrated over and not drawn.
  const [locations, variances, realizedVariances] = [lanes.column(), lanes.column(), lanes.column()];
  const random = new Random(seed);
  const keep = (values: Float64Array, first: number, column: Column): void =>
    values.set(doubles.subarray(column / 8, column / 8 + Math.min(LANES, paths - first)), first);

  for (let first = 0; first < paths; first += LANES) {
    const day = withoutVarianceDistribution && first >= volatilityPaths ? withoutRealized : withRealized;
    lanes.seek(random, first, Math.min(LANES, paths - first));
    block.restart();
    kernels.fill(locations, block.location);
    kernels.fill(variances, 0);
    kernels.fill(realizedVariances, day.realizedVariance ? 0 : NaN);
    for (let ahead = 0; ahead < kept.length; ahead++) {
      block.step(ahead, day);
      if (cumulative) {
        kernels.add(variances, variances, 1, day.variance);
        if (day.realizedVariance) kernels.add(realizedVariances, realizedVariances, 1, day.realizedVariance);
      }
      const sample = kept[ahead];
      if (sample) {
        keep(sample.locations, first, locations);
        keep(sample.scales, first, day.scale);
        keep(sample.variances, first, cumulative ? variances : day.variance);
        keep(
          sample.realizedVariances,
          first,
          cumulative ? realizedVariances : (day.realizedVariance ?? realizedVariances),
        );
      }
      if (cumulative && !Number.isNaN(block.location)) kernels.add(locations, locations, 1, day.return);
    }
  }
  kept.forEach((sample, ahead) => {
    if (sample) sample.expectedReturn = paths * (cumulative ? ahead + 1 : 1) * block.location;
  });
}
