import { type Density, invertPositiveTail } from '../../numerics/distributions/distribution.js';
import type { Gamma } from '../../numerics/distributions/gamma.js';
import { maximum, sum } from '../../numerics/statistics.js';

export interface WeightedGamma {
  weight: number;
  distribution: Gamma;
}

/** The distribution of factor · v², where v is a mixture of gammas whose weights sum to 1. */
export class SquaredGammaMixture implements Density {
  readonly mean: number;
  readonly variance: number;

  constructor(
    private readonly parts: readonly WeightedGamma[],
    private readonly factor = 1,
  ) {
    this.mean = factor * this.average(({ shape, scale }) => shape * (shape + 1) * scale ** 2);
    const fourth = this.average(
      ({ shape, scale }) => shape * (shape + 1) * (shape + 2) * (shape + 3) * scale ** 4,
    );
    this.variance = factor ** 2 * fourth - this.mean ** 2;
  }

  logPdf(x: number): number {
    if (!(x > 0)) return -Infinity;
    const root = this.root(x);
    const terms = this.parts.map(({ weight, distribution }) => Math.log(weight) + distribution.logPdf(root));
    const largest = maximum(terms);
    return largest + Math.log(sum(terms.map((term) => Math.exp(term - largest))) / (2 * this.factor * root));
  }

  pdf(x: number): number {
    return Math.exp(this.logPdf(x));
  }

  cdf(x: number): number {
    return this.average((distribution) => distribution.cdf(this.root(x)));
  }

  sf(x: number): number {
    return this.average((distribution) => distribution.sf(this.root(x)));
  }

  quantile(probability: number): number {
    return invertEitherTail(this, probability, this.mean);
  }

  private root(x: number): number {
    return Math.sqrt(Math.max(0, x) / this.factor);
  }

  private average(of: (distribution: Gamma) => number): number {
    return this.parts.reduce((total, { weight, distribution }) => total + weight * of(distribution), 0);
  }
}

/** The quantile of a positive distribution, found in whichever tail is nearer. */
export function invertEitherTail(
  distribution: Parameters<typeof invertPositiveTail>[0],
  probability: number,
  start: number,
): number {
  if (probability <= 0) return 0;
  if (probability >= 1) return Infinity;
  return probability < 0.5
    ? invertPositiveTail(distribution, 'lower', probability, start)
    : invertPositiveTail(distribution, 'upper', 1 - probability, start);
}
