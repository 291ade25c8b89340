import { solveIncreasing } from '../root.js';
import { maximum, mean as average, meanSquare, standardErrorOfMean, variance } from '../statistics.js';
import type { Density, Distribution } from './distribution.js';
import { StudentT } from './student-t.js';
import { tabulate, type TabulatedDistribution } from './tabulated.js';
import { ExponentiatedDensity, singlePoint } from './transformed.js';

/**
 * The average over simulated paths of the distributions location + scale · shock, for a shock of mean 0 and variance 1.
 * Averaging conditional distributions is less noisy than counting draws, and gives a smooth density.
 */
export class PathMixture implements Distribution {
  readonly variance: number;
  private readonly shock: TabulatedDistribution;
  private readonly sampleMean: number;
  /** The mean absolute size of an outcome, roughly: unlike the variance, it is not ruled by one wild path. */
  private readonly spread: number;

  /** `mean` and `knownVariance` are the distribution's own, where they are known better than the paths give them. */
  constructor(
    shock: Distribution,
    private readonly locations: Float64Array,
    private readonly scales: Float64Array,
    readonly mean = average(locations),
    knownVariance?: number,
  ) {
    this.shock = tabulate(shock);
    this.sampleMean = average(locations);
    this.variance = knownVariance ?? variance(locations) + meanSquare(scales);
    let distance = 0;
    for (let i = 0; i < locations.length; i++) distance += Math.abs(locations[i] - this.sampleMean);
    this.spread = Math.hypot((1.25 * distance) / locations.length, average(scales));
  }

  pdf(x: number): number {
    const { shock, locations, scales } = this;
    let total = 0;
    for (let i = 0; i < scales.length; i++) total += shock.pdf((x - locations[i]) / scales[i]) / scales[i];
    return total / scales.length;
  }

  logPdf(x: number): number {
    const density = this.pdf(x);
    if (density * this.spread > 1e-7) return Math.log(density);
    // So far out, the table has lost its relative accuracy and the terms may underflow.
    const terms = this.scales.map(
      (scale, i) => this.shock.exact.logPdf((x - this.locations[i]) / scale) - Math.log(scale),
    );
    const largest = maximum(terms);
    return largest + Math.log(average(terms.map((term) => Math.exp(term - largest))));
  }

  cdf(x: number): number {
    const { shock, locations, scales } = this;
    let total = 0;
    for (let i = 0; i < scales.length; i++) total += shock.cdf((x - locations[i]) / scales[i]);
    return Math.min(1, Math.max(0, total / scales.length));
  }

  sf(x: number): number {
    return 1 - this.cdf(x);
  }

  quantile(probability: number): number {
    const { sampleMean, spread } = this;
    const sign = probability < 0.5 ? 1 : -1;
    const wanted = Math.min(probability, 1 - probability);
    // The logarithm of a tail is close to straight, which suits Newton's method.
    const standardized = solveIncreasing((y) => {
      const x = sampleMean + spread * y;
      const tail = sign > 0 ? this.cdf(x) : this.sf(x);
      return { value: sign * Math.log(tail / wanted), slope: (spread * this.pdf(x)) / tail };
    }, this.shock.quantile(probability));
    return sampleMean + spread * standardized;
  }

  upperQuantile(tail: number): number {
    return this.quantile(1 - tail);
  }

  lowerPartialMean(x: number): number {
    const { shock, locations, scales } = this;
    let total = 0;
    for (let i = 0; i < scales.length; i++) {
      const z = (x - locations[i]) / scales[i];
      total += locations[i] * shock.cdf(z) + scales[i] * shock.lowerPartialMean(z);
    }
    return total / scales.length;
  }

  upperPartialMean(x: number): number {
    return this.sampleMean - this.lowerPartialMean(x);
  }

  /** The standard error of a quantile at `x`: that of the averaged cdf, over the density. */
  quantileError(x: number): number {
    const probabilities = this.scales.map((scale, i) => this.shock.cdf((x - this.locations[i]) / scale));
    return standardErrorOfMean(probabilities) / this.pdf(x);
  }

  /**
   * The standard error of the mean excess beyond `x`, over all outcomes. Over the tail's probability it is that of the
   * expected shortfall, in which the quantile's own error cancels to first order.
   */
  excessError(x: number, side: 'lower' | 'upper'): number {
    const { shock, locations } = this;
    const excesses = this.scales.map((scale, i) => {
      const z = (x - locations[i]) / scale;
      return scale * (z * (shock.cdf(z) - (side === 'upper' ? 1 : 0)) - shock.lowerPartialMean(z));
    });
    return standardErrorOfMean(excesses);
  }
}

/** Its tails keep the log score of an outcome beyond every draw moderate. */
const KERNEL = new StudentT(8);

/**
 * A kernel density of positive draws, smoothed in logarithms with the bandwidth 0.9 σ n^(−1/5) (Silverman 1986, 3.31).
 * The draws are pulled toward their centre so that smoothing adds no variance.
 */
export function smoothPositiveDraws(draws: Float64Array, knownMean: number): Density {
  const logs = draws.map((draw) => Math.log(Math.max(draw, 1e-12 * knownMean)));
  const [centre, spread] = [average(logs), Math.sqrt(variance(logs))];
  if (spread < 1e-9) return singlePoint(knownMean);
  const share = 0.9 * draws.length ** -0.2;
  const pull = Math.sqrt(1 - share * share);
  const logDistribution = new PathMixture(
    KERNEL,
    logs.map((value) => centre + pull * (value - centre)),
    new Float64Array(draws.length).fill(share * spread),
  );
  return new ExponentiatedDensity(logDistribution, knownMean, variance(draws));
}
