import type { Random } from '../../numerics/random.js';
import { mean } from '../../numerics/statistics.js';

/** Several models' losses on the same days, and how their means vary when the days are resampled. */
export interface ResampledLosses {
  losses: readonly Float64Array[];
  means: number[];
  /** For each model and replication, the resampled mean less the observed one. */
  deviations: Float64Array[];
  meanBlock: number;
}

/** Running totals about the mean, twice round the series, so that a block which wraps is one subtraction. */
function circularTotals(values: Float64Array, centre: number): Float64Array {
  const totals = new Float64Array(2 * values.length + 1);
  for (let t = 0; t < 2 * values.length; t++) totals[t + 1] = totals[t] + values[t % values.length] - centre;
  return totals;
}

/** Draws blocks of days, with geometric lengths and the same for every model (Politis and Romano 1994). */
export function resampleLosses(
  losses: readonly Float64Array[],
  meanBlock: number,
  replications: number,
  random: Random,
): ResampledLosses {
  const n = losses[0].length;
  const means = losses.map(mean);
  const totals = losses.map((values, model) => circularTotals(values, means[model]));
  const deviations = losses.map(() => new Float64Array(replications));
  const endRate = -Math.log1p(-1 / meanBlock);
  for (let replication = 0; replication < replications; replication++) {
    for (let left = n; left > 0;) {
      const start = random.integer(n);
      const length = Math.min(left, 1 + Math.floor(random.exponential() / endRate));
      for (let model = 0; model < totals.length; model++) {
        deviations[model][replication] += (totals[model][start + length] - totals[model][start]) / n;
      }
      left -= length;
    }
  }
  return { losses, means, deviations, meanBlock };
}

/**
 * n times the variance of the resampled mean: γ₀ + 2 Σ κ_i γ_i, where κ_i = (1 − i/n) wⁱ + (i/n) wⁿ⁻ⁱ and
 * w = 1 − 1/meanBlock (Politis and Romano 1994, lemma 1). Running sums over the earlier days s make it one pass.
 */
export function bootstrapLongRunVariance(values: Float64Array, meanBlock: number): number {
  const [n, centre, w] = [values.length, mean(values), 1 - 1 / meanBlock];
  let near = 0; // Σ w^(t−s) x_s
  let nearByLag = 0; // Σ (t − s) w^(t−s) x_s
  let wrapped = 0; // Σ w^s x_s
  let wrappedByLag = 0; // Σ (t − s) w^s x_s
  let total = 0;
  for (let t = 0; t < n; t++) {
    const x = values[t] - centre;
    total += x * (x + 2 * (near - nearByLag / n + (w ** (n - t) * wrappedByLag) / n));
    near = w * (near + x);
    nearByLag = w * nearByLag + near;
    wrapped += w ** t * x;
    wrappedByLag += wrapped;
  }
  return Math.max(0, total / n);
}
