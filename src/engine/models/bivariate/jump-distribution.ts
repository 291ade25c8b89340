import { NormalMixture } from '../../numerics/distributions/normal-mixture.js';
import type { Random } from '../../numerics/random.js';
import { firstAtLeast } from '../../numerics/selection.js';
import { dot } from '../../numerics/statistics.js';
import type { SizeCells } from './size-likelihood.js';

/** f_J, the two-sided truncated mixture (Chorro, Ielpo and Sévi 2017, 17), as plain data. Both sides hold sizes without their sign. */
export interface JumpSizes {
  /** λ. */
  negativeShare: number;
  negative: SizeCells;
  positive: SizeCells;
}

/** The distribution of a day's jump J, given that it has one. */
export class JumpDistribution {
  readonly mean: number;
  readonly meanSquare: number;
  /** Of the cells of both sides in ascending order, with the empty one around 0 between them. */
  private readonly edges: number[];
  private readonly probabilities: number[];
  private readonly middles: number[];
  private readonly widths: number[];
  /** The distribution function at each edge. */
  private readonly below = [0];

  constructor({ negativeShare, negative, positive }: JumpSizes) {
    const edges = (this.edges = [...negative.edges.map((edge) => -edge).reverse(), ...positive.edges]);
    this.probabilities = [
      ...negative.probabilities.map((probability) => negativeShare * probability).reverse(),
      0,
      ...positive.probabilities.map((probability) => (1 - negativeShare) * probability),
    ];
    this.probabilities.forEach((probability, cell) => this.below.push(this.below[cell] + probability));
    this.widths = this.probabilities.map((_, cell) => edges[cell + 1] - edges[cell]);
    this.middles = this.widths.map((width, cell) => edges[cell] + width / 2);
    this.mean = dot(this.probabilities, this.middles);
    const squares = this.middles.map((middle, cell) => middle ** 2 + this.widths[cell] ** 2 / 12);
    this.meanSquare = dot(this.probabilities, squares);
  }

  cdf(x: number): number {
    const cell = firstAtLeast(this.edges, x) - 1;
    if (cell < 0) return 0;
    if (cell >= this.widths.length) return 1;
    return this.below[cell] + (this.probabilities[cell] * (x - this.edges[cell])) / this.widths[cell];
  }

  draw(random: Random): number {
    const cell = Math.min(firstAtLeast(this.below, random.uniform()), this.widths.length) - 1;
    return this.edges[cell] + random.uniform() * this.widths[cell];
  }

  /**
   * The distribution of a normal return to which J is added with the given probability. Each cell acts as a narrow
   * normal.
   */
  addedTo(mean: number, deviation: number, probability: number): NormalMixture {
    return new NormalMixture(
      [1 - probability, ...this.probabilities.map((share) => probability * share)],
      [mean, ...this.middles.map((middle) => mean + middle)],
      [deviation, ...this.widths.map((width) => Math.sqrt(deviation ** 2 + width ** 2 / 12))],
    );
  }
}
