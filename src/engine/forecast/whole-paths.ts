import { PATH, type WholePaths } from '../models/whole-path.js';
import { Random } from '../numerics/random.js';
import type { ForecastSettings } from './contract.js';
import type { HorizonSample } from './paths.js';

const { variance: VARIANCE, realizedVariance: REALIZED_VARIANCE, scale: SCALE, return: RETURN } = PATH;

/** Fills the samples, which are by horizon, from a process that draws each path whole. */
export function sampleWholePaths(
  source: WholePaths,
  { cumulative, seed, paths }: ForecastSettings,
  samples: ReadonlyMap<number, HorizonSample>,
): void {
  const { location } = source;
  if (Number.isNaN(location)) for (const unset of [SCALE, RETURN]) unset.fill(NaN);
  const horizons = [...samples.keys()].sort((a, b) => a - b);
  const kept = horizons.map((horizon) => samples.get(horizon) as HorizonSample);
  const random = new Random(seed);
  for (let path = 0; path < paths; path++) {
    random.seek(path);
    source.draw(random);
    recordPath(path, location, cumulative, horizons, kept);
  }
  horizons.forEach(
    (horizon, at) => (kept[at].expectedReturn = paths * (cumulative ? horizon : 1) * location),
  );
}

function recordPath(
  path: number,
  location: number,
  cumulative: boolean,
  horizons: readonly number[],
  kept: readonly HorizonSample[],
): void {
  // Totals of the days before a horizon's last; they stay 0 when a day stands alone.
  let returns = 0;
  let realizedVariance = 0;
  let variance = 0;
  for (let at = 0, day = 0; at < horizons.length; at++) {
    const last = horizons[at] - 1;
    for (; cumulative && day < last; day++) {
      returns += RETURN[day];
      realizedVariance += REALIZED_VARIANCE[day];
      variance += VARIANCE[day];
    }
    const sample = kept[at];
    sample.locations[path] = returns + location;
    sample.scales[path] = SCALE[last];
    sample.realizedVariances[path] = realizedVariance + REALIZED_VARIANCE[last];
    sample.variances[path] = variance + VARIANCE[last];
  }
}
