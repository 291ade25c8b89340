import { solveIncreasing } from '../root.js';
import { dot, maximum, sum } from '../statistics.js';
import type { Distribution } from './distribution.js';
import { standardNormal } from './normal.js';

/** So many standard deviations out, a normal's tail is below 1e-23. */
const NEGLIGIBLE = 10;

function normalCdf(z: number): number {
  if (Math.abs(z) < NEGLIGIBLE) return standardNormal.cdf(z);
  return z > 0 ? 1 : 0;
}

/** A finite mixture of normal distributions. The weights sum to 1. */
export class NormalMixture implements Distribution {
  readonly mean: number;
  readonly variance: number;

  constructor(
    private readonly weights: readonly number[],
    private readonly means: readonly number[],
    private readonly deviations: readonly number[],
  ) {
    this.mean = dot(weights, means);
    this.variance = this.average((mean, deviation) => (mean - this.mean) ** 2 + deviation ** 2);
  }

  private average(ofComponent: (mean: number, deviation: number) => number): number {
    const { weights, means, deviations } = this;
    let total = 0;
    for (let i = 0; i < weights.length; i++) total += weights[i] * ofComponent(means[i], deviations[i]);
    return total;
  }

  pdf(x: number): number {
    return this.average((mean, deviation) => standardNormal.pdf((x - mean) / deviation) / deviation);
  }

  logPdf(x: number): number {
    const { weights, means, deviations } = this;
    const terms = weights.map(
      (weight, i) => Math.log(weight / deviations[i]) + standardNormal.logPdf((x - means[i]) / deviations[i]),
    );
    const largest = maximum(terms);
    return largest + Math.log(sum(terms.map((term) => Math.exp(term - largest))));
  }

  cdf(x: number): number {
    return Math.min(
      1,
      this.average((mean, deviation) => normalCdf((x - mean) / deviation)),
    );
  }

  sf(x: number): number {
    return Math.min(
      1,
      this.average((mean, deviation) => normalCdf((mean - x) / deviation)),
    );
  }

  quantile(probability: number): number {
    return probability > 0.5 ? this.invertTail(1, 1 - probability) : this.invertTail(-1, probability);
  }

  upperQuantile(tail: number): number {
    return tail > 0.5 ? this.invertTail(-1, 1 - tail) : this.invertTail(1, tail);
  }

  lowerPartialMean(x: number): number {
    return this.average((mean, deviation) => {
      const z = (x - mean) / deviation;
      return mean * normalCdf(z) - deviation * standardNormal.pdf(z);
    });
  }

  upperPartialMean(x: number): number {
    return this.average((mean, deviation) => {
      const z = (mean - x) / deviation;
      return mean * normalCdf(z) + deviation * standardNormal.pdf(z);
    });
  }

  /** `side` is 1 for the upper tail and −1 for the lower. The logarithm of a tail suits Newton's method. */
  private invertTail(side: number, wanted: number): number {
    if (wanted <= 0) return side * Infinity;
    const spread = Math.sqrt(this.variance);
    const distance = solveIncreasing((y) => {
      const x = this.mean + side * spread * y;
      const tail = side > 0 ? this.sf(x) : this.cdf(x);
      return { value: Math.log(wanted / tail), slope: (spread * this.pdf(x)) / tail };
    }, standardNormal.upperQuantile(wanted));
    return this.mean + side * spread * distance;
  }
}
