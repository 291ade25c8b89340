import { standardNormal } from '../../numerics/distributions/normal.js';
import { designFromColumns, LeastSquares } from '../../numerics/least-squares.js';
import { meanSquare } from '../../numerics/statistics.js';
import { chiSquareTest, type TestResult } from './test-result.js';

const FEWEST_PITS = 20;
/** A PIT of exactly 0 or 1 has no normal quantile. */
const NEAREST_TO_EDGE = 1e-12;
const LEAST_VARIANCE = 1e-12;

/**
 * The normal quantiles z of correct PITs are independent N(0, 1). This is the likelihood ratio against
 * z_t = c + ρ z_{t−1} + σ ε_t, given the first value: χ²(3) (Berkowitz 2001). Null for too short a series.
 */
export function berkowitz(pits: readonly number[]): TestResult | null {
  if (pits.length < FEWEST_PITS) return null;
  const z = Float64Array.from(pits, (pit) =>
    standardNormal.quantile(Math.min(1 - NEAREST_TO_EDGE, Math.max(NEAREST_TO_EDGE, pit))),
  );
  const [before, after] = [z.subarray(0, -1), z.subarray(1)];
  const { residuals } = new LeastSquares(designFromColumns([before.map(() => 1), before]), after);
  const variance = Math.max(LEAST_VARIANCE, meanSquare(residuals));
  return chiSquareTest(after.length * (meanSquare(after) - Math.log(variance) - 1), 3);
}
