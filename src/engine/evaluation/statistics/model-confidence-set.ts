import { meanSquare } from '../../numerics/statistics.js';
import type { ResampledLosses } from './stationary-bootstrap.js';
import { tRatio } from './test-result.js';

interface Elimination {
  model: number;
  /** The largest pairwise t ratio among the models that were left. */
  statistic: number;
}

/** Removes the model that loses to another by the largest t ratio, until none is left. */
function eliminate(means: number[], standardErrors: number[][]): Elimination[] {
  const left = new Set(means.keys());
  const order: Elimination[] = [];
  while (left.size > 0) {
    let worst = { model: -1, statistic: -Infinity };
    for (const model of left) {
      for (const rival of left) {
        const statistic = tRatio(means[model] - means[rival], standardErrors[model][rival]);
        if (statistic > worst.statistic) worst = { model, statistic };
      }
    }
    order.push(worst);
    left.delete(worst.model);
  }
  return order;
}

/**
 * Each model's p-value in the model confidence set, by the range statistic (Hansen, Lunde and Nason 2011).
 * The models with a p-value above α hold the best one with a probability of at least 1 − α. Losses must be finite.
 */
export function modelConfidenceSet({ means, deviations }: ResampledLosses): number[] {
  const differences = (i: number, j: number): Float64Array =>
    deviations[i].map((deviation, at) => deviation - deviations[j][at]);
  const standardErrors = means.map((_, i) => means.map((_, j) => Math.sqrt(meanSquare(differences(i, j)))));
  const order = eliminate(means, standardErrors);

  // From the last model back to the first the set only grows, so each replication's range needs only the new pairs.
  const ranges = new Float64Array(deviations[0].length);
  const stepPValues = new Array<number>(order.length);
  for (let step = order.length - 1; step >= 0; step--) {
    const { model, statistic } = order[step];
    for (const { model: rival } of order.slice(step + 1)) {
      differences(model, rival).forEach((difference, at) => {
        ranges[at] = Math.max(ranges[at], Math.abs(tRatio(difference, standardErrors[model][rival])));
      });
    }
    stepPValues[step] = ranges.filter((range) => range >= statistic).length / ranges.length;
  }

  const pValues = new Array<number>(order.length);
  order.forEach(({ model }, step) => (pValues[model] = Math.max(...stepPValues.slice(0, step + 1))));
  return pValues;
}
