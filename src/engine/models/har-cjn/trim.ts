import { solveIncreasing } from '../../numerics/root.js';
import { errorDistribution } from '../parts/errors/error-distribution.js';

/** A shock is held within ± `limit`, and then multiplied by `scale`. */
export interface Trim {
  limit: number;
  scale: number;
}

/**
 * The trim that gives a unit-variance t (a normal for null) the wanted mean square. The limit comes down from
 * `widest` first, which leaves the well-fitted centre alone; only a mean square that is still too small is scaled up.
 * By parts, E min(z², c²) = 1 + 2 (c² − 1) P(z > c) − 2 c E[z 1(z > c)] (ν − 1)/(ν − 2).
 */
export function matchMeanSquare(nu: number | null, wanted: number, widest: number): Trim {
  const distribution = errorDistribution({ degreesOfFreedom: nu });
  const tailFactor = nu === null ? 1 : (nu - 1) / (nu - 2);
  const meanSquare = (c: number): number =>
    1 + 2 * (c * c - 1) * distribution.sf(c) - 2 * c * distribution.upperPartialMean(c) * tailFactor;
  if (meanSquare(widest) <= wanted) return { limit: widest, scale: Math.sqrt(wanted / meanSquare(widest)) };
  const logLimit = solveIncreasing((y) => {
    const c = Math.exp(y);
    return { value: meanSquare(c) - wanted, slope: 4 * c * c * distribution.sf(c) };
  }, 0);
  return { limit: Math.exp(logLimit), scale: 1 };
}
