import { standardNormal } from '../../numerics/distributions/normal.js';
import { sampleQuantile } from '../../numerics/selection.js';
import { maximum, mean, standardDeviation } from '../../numerics/statistics.js';
import { Estimator } from '../estimator.js';
import { PERCENT } from '../model.js';
import { LEAST_JUMPS } from '../parts/jumps/fit-hazard.js';
import { fitJumpSizes } from './fit-jumps.js';
import { JumpDistribution } from './jump-distribution.js';
import { SIZE_FAMILIES, type SizeFamily } from './size-likelihood.js';

export type SizeDensities = Record<'size' | 'kernel' | SizeFamily, number[]>;

const POINTS = 201;

/**
 * The densities of signed jumps, in decimal log returns, as in Figures 2 and 3 of Chorro, Ielpo and Sévi (2017): a normal
 * kernel estimate, and equation 17 as fitted with each family. Null with too few jumps to fit.
 */
export function jumpSizeDensities(jumps: readonly number[]): SizeDensities | null {
  if (jumps.length < LEAST_JUMPS) return null;
  // Silverman's rule (1986, 3.31) is applied to the sizes without their signs, or the gap between the two peaks would widen it.
  const sizes = jumps.map(Math.abs);
  const quartileSpread = (sampleQuantile(sizes, 0.75) - sampleQuantile(sizes, 0.25)) / 1.34;
  const spread = Math.max(Math.min(standardDeviation(sizes), quartileSpread), mean(sizes) / 100);
  const bandwidth = 0.9 * spread * jumps.length ** -0.2;
  // One crash must not make the grid too coarse for the peaks.
  const reach = Math.min(maximum(sizes), 2 * sampleQuantile(sizes, 0.95)) + 3 * bandwidth;
  const step = (2 * reach) / (POINTS - 1);
  const size = Array.from({ length: POINTS }, (_, i) => i * step - reach);
  // Each value is the mean density over the step around its point, so the values add up to the probability.
  const densityOf = (cdf: (x: number) => number): number[] =>
    size.map((x) => Math.max(0, cdf(x + step / 2) - cdf(x - step / 2)) / step);

  const inPercent = jumps.map((jump) => jump * PERCENT);
  const fitted = SIZE_FAMILIES.map((family) => {
    const distribution = new JumpDistribution(
      fitJumpSizes(new Estimator({ inference: false }), inPercent, family),
    );
    return [family, densityOf((x) => distribution.cdf(x * PERCENT))];
  });
  const kernel = densityOf((x) => mean(jumps.map((jump) => standardNormal.cdf((x - jump) / bandwidth))));
  return { size, kernel, ...(Object.fromEntries(fitted) as Record<SizeFamily, number[]>) };
}
