import { NormalMixture } from '../../numerics/distributions/normal-mixture.js';
import type { Random } from '../../numerics/random.js';
import { solveIncreasing } from '../../numerics/root.js';
import { firstAtLeast } from '../../numerics/selection.js';
import { dot, sum } from '../../numerics/statistics.js';
import type { SizeCells } from './size-likelihood.js';

/** f_J, the two-sided truncated mixture (Chorro, Ielpo and Sévi 2017, 17), as plain data. Both sides hold sizes without their sign. */
export interface JumpSizes {
  /** λ. */
  negativeShare: number;
  negative: SizeCells;
  positive: SizeCells;
}

export interface NormalPart {
  weight: number;
  mean: number;
  deviation: number;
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

  quantile(probability: number): number {
    const cell = Math.min(firstAtLeast(this.below, probability), this.widths.length) - 1;
    return (
      this.edges[cell] + (this.widths[cell] * (probability - this.below[cell])) / this.probabilities[cell]
    );
  }

  /** The parts of a return to which J is added with the given probability. Each cell acts as a narrow normal. */
  addedTo({ weight, mean, deviation }: NormalPart, probability: number): NormalPart[] {
    const withJump = this.probabilities.map((share, cell) => ({
      weight: weight * probability * share,
      mean: mean + this.middles[cell],
      deviation: Math.sqrt(deviation ** 2 + this.widths[cell] ** 2 / 12),
    }));
    return [{ weight: weight * (1 - probability), mean, deviation }, ...withJump];
  }
}

export function mixtureOf(parts: readonly NormalPart[]): NormalMixture {
  return new NormalMixture(
    parts.map(({ weight }) => weight),
    parts.map(({ mean }) => mean),
    parts.map(({ deviation }) => deviation),
  );
}

/**
 * Thins the tail of fitted sizes until their mean square is the sample's, if it was more. A Cauchy's variance is set by
 * where it is cut off, not by the data. Multiplying the density by exp(−τ x²) gives the distribution with that mean
 * square that is nearest to the fitted one in the Kullback–Leibler sense, and still allows jumps beyond those seen.
 */
export function taper({ edges, probabilities }: SizeCells, meanSquare: number): SizeCells {
  const squares = probabilities.map(
    (_, cell) => (edges[cell] ** 2 + edges[cell] * edges[cell + 1] + edges[cell + 1] ** 2) / (3 * meanSquare),
  );
  // With all sizes alike, the lowest cell alone has more than their mean square.
  const wanted = Math.max(1, squares[1]);
  if (dot(probabilities, squares) <= wanted) return { edges, probabilities };
  const tilted = (tau: number): number[] => {
    const masses = probabilities.map((mass, cell) => mass * Math.exp(-tau * (squares[cell] - squares[0])));
    const total = sum(masses);
    return masses.map((mass) => mass / total);
  };
  const logTau = solveIncreasing((log) => {
    const masses = tilted(Math.exp(log));
    const found = dot(masses, squares);
    return {
      value: wanted - found,
      slope:
        Math.exp(log) *
        dot(
          masses,
          squares.map((square) => (square - found) ** 2),
        ),
    };
  }, -3);
  return { edges, probabilities: tilted(Math.exp(logTau)) };
}
