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

/** Resamples days in blocks of geometric length, the same for every model and loss (Politis and Romano 1994). */
export class StationaryBootstrap {
  /** For each replication, the start and the end of each of its blocks in turn. */
  private readonly blocks: Int32Array[];

  constructor(
    readonly days: number,
    readonly meanBlock: number,
    replications: number,
    random: Random,
  ) {
    const endRate = -Math.log1p(-1 / meanBlock);
    const edges = new Int32Array(2 * days);
    this.blocks = Array.from({ length: replications }, () => {
      let used = 0;
      for (let left = days; left > 0;) {
        const start = random.integer(days);
        const length = Math.min(left, 1 + Math.floor(random.exponential() / endRate));
        edges[used++] = start;
        edges[used++] = start + length;
        left -= length;
      }
      return edges.slice(0, used);
    });
  }

  resample(losses: readonly Float64Array[]): ResampledLosses {
    const means = losses.map(mean);
    const deviations = losses.map((values, model) => this.meansOf(circularTotals(values, means[model])));
    return { losses, means, deviations, meanBlock: this.meanBlock };
  }

  private meansOf(totals: Float64Array): Float64Array {
    const means = new Float64Array(this.blocks.length);
    for (let replication = 0; replication < means.length; replication++) {
      const edges = this.blocks[replication];
      let total = 0;
      for (let at = 0; at < edges.length; at += 2) total += totals[edges[at + 1]] - totals[edges[at]];
      means[replication] = total / this.days;
    }
    return means;
  }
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
