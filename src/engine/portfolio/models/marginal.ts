import type { Distribution } from '../../numerics/distributions/distribution.js';
import { SkewedT } from '../../numerics/distributions/skewed-t.js';
import { StudentT } from '../../numerics/distributions/student-t.js';
import { clamp } from '../../numerics/statistics.js';
import type { Marginal } from '../scenarios.js';

export const NO_MOVE: Marginal = { mean: 0, scale: 0, tailWeight: 0, skew: 0 };

const [LEAST_TAIL_WEIGHT, MOST_TAIL_WEIGHT, MOST_SKEW] = [1 / 200, 1 / 2.5, 0.6];
const NEWTON_STEPS = 5;
const NUDGE = 1e-4;

/** Of the 1% and 99% quantiles: their distance, that over the 5% and 95% quantiles' distance, and their lopsidedness. */
function shapeOf(distribution: Distribution): { width: number; heaviness: number; asymmetry: number } {
  const [low, high] = [distribution.quantile(0.01), distribution.upperQuantile(0.01)];
  const width = high - low;
  return {
    width,
    heaviness: width / (distribution.upperQuantile(0.05) - distribution.quantile(0.05)),
    asymmetry: (high + low - 2 * distribution.mean) / width,
  };
}

/** The skewed t that has a distribution's mean, its 1% and 99% quantiles, and the distance between its 5% and 95% ones. */
export function matchMarginal(distribution: Distribution): Marginal {
  const wanted = shapeOf(distribution);
  const shapeAt = (tailWeight: number, skew: number): typeof wanted =>
    shapeOf(new SkewedT(1 / tailWeight, skew));
  // Each parameter moves mostly its own measure, so Newton's steps can take turns.
  let [tailWeight, skew] = [0.15, 0];
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const { heaviness } = shapeAt(tailWeight, skew);
    const byTail = (shapeAt(tailWeight + NUDGE, skew).heaviness - heaviness) / NUDGE;
    tailWeight = clamp(
      tailWeight + (wanted.heaviness - heaviness) / byTail,
      LEAST_TAIL_WEIGHT,
      MOST_TAIL_WEIGHT,
    );
    const { asymmetry } = shapeAt(tailWeight, skew);
    const bySkew = (shapeAt(tailWeight, skew + NUDGE).asymmetry - asymmetry) / NUDGE;
    skew = clamp(skew + (wanted.asymmetry - asymmetry) / bySkew, -MOST_SKEW, MOST_SKEW);
  }
  return { mean: distribution.mean, scale: wanted.width / shapeAt(tailWeight, skew).width, tailWeight, skew };
}

/** One day ahead, a return is a multiple of the model's shock. A t or a skewed t is then taken as it is. */
export function oneDayMarginal(distribution: Distribution, shock: Distribution | undefined): Marginal {
  if (!(shock instanceof SkewedT || shock instanceof StudentT)) return matchMarginal(distribution);
  return {
    mean: distribution.mean,
    scale: Math.sqrt(distribution.variance),
    tailWeight: 1 / shock.degreesOfFreedom,
    skew: shock instanceof SkewedT ? shock.skew : 0,
  };
}
