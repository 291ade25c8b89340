import { firstAtLeast } from '../selection.js';
import { mean, meanSquare } from '../statistics.js';
import type { Distribution } from './distribution.js';

/** The share of the sample, at each end, in which every order statistic is a knot. */
const EXACT_SHARE = 0.1;
/** Between those, one in this many is, so that the density is not a comb. */
const CENTRE_STEP = 10;
const TAIL_VALUES = 5;

/**
 * A sample as a continuous distribution. From the second lowest value to the 10% point, and likewise at the top, its
 * quantiles are the sample's (type 7 of Hyndman and Fan 1996). Past the second value from each end the tail is
 * exponential, so that an outcome beyond all that were seen still has a probability and a score.
 */
export class InterpolatedSample implements Distribution {
  readonly mean: number;
  readonly variance: number;
  private readonly knots: number[] = [];
  private readonly probabilities: number[] = [];
  /** E[X · 1(X ≤ knot)]. */
  private readonly partialMeans: number[] = [];
  private readonly tailMass: number;
  private readonly lowerExcess: number;
  private readonly upperExcess: number;

  constructor(sample: Float64Array) {
    const { knots, probabilities, partialMeans } = this;
    const sorted = sample.slice().sort();
    const last = sorted.length - 1;
    // Equal values are moved apart by a trifle, since a cdf with steps has no density.
    const gap = 1e-9 * Math.sqrt(meanSquare(sorted)) || 1e-15;
    const exact = Math.ceil(EXACT_SHARE * last);
    for (let rank = 1; rank < last; rank++) {
      if (rank > exact && rank < last - exact && (rank - exact) % CENTRE_STEP !== 0) continue;
      knots.push(Math.max(sorted[rank], (knots.at(-1) ?? -Infinity) + gap));
      probabilities.push(rank / last);
    }
    // A tail is as long as its last gap, or as the mean excess of its last few values if that is more.
    const excess = (outer: Float64Array, inner: number, lastGap: number): number =>
      Math.max(Math.abs(mean(outer) - inner), lastGap, gap);
    this.lowerExcess = excess(sorted.subarray(0, TAIL_VALUES), sorted[TAIL_VALUES], sorted[1] - sorted[0]);
    this.upperExcess = excess(
      sorted.subarray(-TAIL_VALUES),
      sorted[last - TAIL_VALUES],
      sorted[last] - sorted[last - 1],
    );
    this.tailMass = 1 / last;

    const [lowTail, highTail] = [knots[0] - this.lowerExcess, this.top + this.upperExcess];
    partialMeans.push(this.tailMass * lowTail);
    let square =
      this.tailMass * (lowTail ** 2 + this.lowerExcess ** 2 + highTail ** 2 + this.upperExcess ** 2);
    for (let i = 1; i < knots.length; i++) {
      const [from, to, mass] = [knots[i - 1], knots[i], probabilities[i] - probabilities[i - 1]];
      partialMeans.push(partialMeans[i - 1] + (mass * (from + to)) / 2);
      square += (mass * (from * from + from * to + to * to)) / 3;
    }
    this.mean = partialMeans[knots.length - 1] + this.tailMass * highTail;
    this.variance = square - this.mean ** 2;
  }

  private get top(): number {
    return this.knots[this.knots.length - 1];
  }

  private slopeBelow(knot: number): number {
    const { knots, probabilities } = this;
    return (probabilities[knot] - probabilities[knot - 1]) / (knots[knot] - knots[knot - 1]);
  }

  logPdf(x: number): number {
    const { knots, tailMass, lowerExcess, upperExcess } = this;
    if (x <= knots[0]) return Math.log(tailMass / lowerExcess) + (x - knots[0]) / lowerExcess;
    if (x > this.top) return Math.log(tailMass / upperExcess) + (this.top - x) / upperExcess;
    return Math.log(this.slopeBelow(firstAtLeast(knots, x)));
  }

  pdf(x: number): number {
    return Math.exp(this.logPdf(x));
  }

  cdf(x: number): number {
    if (x <= this.knots[0]) return this.lowerExcess * this.pdf(x);
    if (x > this.top) return 1 - this.sf(x);
    const knot = firstAtLeast(this.knots, x);
    return this.probabilities[knot] - (this.knots[knot] - x) * this.slopeBelow(knot);
  }

  sf(x: number): number {
    return x > this.top ? this.upperExcess * this.pdf(x) : 1 - this.cdf(x);
  }

  quantile(probability: number): number {
    const { knots, probabilities, tailMass } = this;
    if (probability <= tailMass) return knots[0] + this.lowerExcess * Math.log(probability / tailMass);
    const knot = firstAtLeast(probabilities, probability);
    if (knot === knots.length) return this.top - this.upperExcess * Math.log((1 - probability) / tailMass);
    return knots[knot] - (probabilities[knot] - probability) / this.slopeBelow(knot);
  }

  upperQuantile(tail: number): number {
    return this.quantile(1 - tail);
  }

  lowerPartialMean(x: number): number {
    if (x <= this.knots[0]) return this.cdf(x) * (x - this.lowerExcess);
    if (x > this.top) return this.mean - this.upperPartialMean(x);
    const knot = firstAtLeast(this.knots, x);
    return this.partialMeans[knot] - ((this.probabilities[knot] - this.cdf(x)) * (x + this.knots[knot])) / 2;
  }

  upperPartialMean(x: number): number {
    return x > this.top ? this.sf(x) * (x + this.upperExcess) : this.mean - this.lowerPartialMean(x);
  }
}
