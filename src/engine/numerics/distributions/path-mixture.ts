import { solveIncreasing } from '../root.js';
import { maximum, mean as average, meanSquare, standardErrorOfMean, sum, variance } from '../statistics.js';
import type { Density, Distribution } from './distribution.js';
import { StudentT } from './student-t.js';
import { tabulate, type TabulatedDistribution } from './tabulated.js';
import { ExponentiatedDensity, singlePoint } from './transformed.js';

/** One way in which the last day of the paths can go, with its probability and a location and a scale for each path. */
export interface PathPart {
  weight: number;
  locations: Float64Array;
  scales: Float64Array;
}

/**
 * The average over simulated paths of the distributions location + scale · shock, for a shock of mean 0 and variance 1.
 * Averaging conditional distributions is less noisy than counting draws, and gives a smooth density. Most models have
 * one part, of weight 1.
 */
export class PathMixture implements Distribution {
  readonly mean: number;
  readonly variance: number;
  private readonly shock: TabulatedDistribution;
  private readonly sampleMean: number;
  /** The mean absolute size of an outcome, roughly: unlike the variance, it is not ruled by one wild path. */
  private readonly spread: number;

  /** `knownMean` and `knownVariance` are the distribution's own, where they are known better than the paths give them. */
  constructor(
    shock: Distribution,
    private readonly parts: readonly PathPart[],
    knownMean?: number,
    knownVariance?: number,
  ) {
    this.shock = tabulate(shock);
    const centre = (this.sampleMean = this.overParts(({ locations }) => average(locations)));
    this.mean = knownMean ?? centre;
    this.variance =
      knownVariance ??
      this.overParts(
        ({ locations, scales }) =>
          variance(locations) + (average(locations) - centre) ** 2 + meanSquare(scales),
      );
    const distance = this.overParts(({ locations }) => meanDistance(locations, centre));
    this.spread = Math.hypot(
      1.25 * distance,
      this.overParts(({ scales }) => average(scales)),
    );
  }

  private overParts(of: (part: PathPart) => number): number {
    return this.parts.reduce((total, part) => total + part.weight * of(part), 0);
  }

  /** For each path, the mean over its parts of a function of the standardized x. */
  private byPath(x: number, of: (z: number, scale: number) => number): Float64Array {
    const values = new Float64Array(this.parts[0].scales.length);
    for (const { weight, locations, scales } of this.parts)
      for (let i = 0; i < values.length; i++)
        values[i] += weight * of((x - locations[i]) / scales[i], scales[i]);
    return values;
  }

  pdf(x: number): number {
    const { shock } = this;
    let density = 0;
    for (const { weight, locations, scales } of this.parts) {
      let total = 0;
      for (let i = 0; i < scales.length; i++) total += shock.pdf((x - locations[i]) / scales[i]) / scales[i];
      density += (weight * total) / scales.length;
    }
    return density;
  }

  logPdf(x: number): number {
    const density = this.pdf(x);
    if (density * this.spread > 1e-7) return Math.log(density);
    // So far out, the table has lost its relative accuracy and the terms may underflow.
    const terms = this.parts.map(({ weight, locations, scales }) =>
      scales.map(
        (scale, i) => this.shock.exact.logPdf((x - locations[i]) / scale) + Math.log(weight / scale),
      ),
    );
    const largest = maximum(terms.map(maximum));
    return (
      largest + Math.log(sum(terms.map((logs) => average(logs.map((term) => Math.exp(term - largest))))))
    );
  }

  cdf(x: number): number {
    const { shock } = this;
    let probability = 0;
    for (const { weight, locations, scales } of this.parts) {
      let total = 0;
      for (let i = 0; i < scales.length; i++) total += shock.cdf((x - locations[i]) / scales[i]);
      probability += (weight * total) / scales.length;
    }
    return Math.min(1, Math.max(0, probability));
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
    const { shock } = this;
    let partialMean = 0;
    for (const { weight, locations, scales } of this.parts) {
      let total = 0;
      for (let i = 0; i < scales.length; i++) {
        const z = (x - locations[i]) / scales[i];
        total += locations[i] * shock.cdf(z) + scales[i] * shock.lowerPartialMean(z);
      }
      partialMean += (weight * total) / scales.length;
    }
    return partialMean;
  }

  upperPartialMean(x: number): number {
    return this.sampleMean - this.lowerPartialMean(x);
  }

  /** The standard error of a quantile at `x`: that of the averaged cdf, over the density. */
  quantileError(x: number): number {
    const probabilities = this.byPath(x, (z) => this.shock.cdf(z));
    return standardErrorOfMean(probabilities) / this.pdf(x);
  }

  /**
   * The standard error of the mean excess beyond `x`, over all outcomes. Over the tail's probability it is that of the
   * expected shortfall, in which the quantile's own error cancels to first order.
   */
  excessError(x: number, side: 'lower' | 'upper'): number {
    const { shock } = this;
    const whole = side === 'upper' ? 1 : 0;
    return standardErrorOfMean(
      this.byPath(x, (z, scale) => scale * (z * (shock.cdf(z) - whole) - shock.lowerPartialMean(z))),
    );
  }
}

function meanDistance(values: Float64Array, centre: number): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += Math.abs(values[i] - centre);
  return total / values.length;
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
  const locations = logs.map((value) => centre + pull * (value - centre));
  const scales = new Float64Array(draws.length).fill(share * spread);
  const logDistribution = new PathMixture(KERNEL, [{ weight: 1, locations, scales }]);
  return new ExponentiatedDensity(logDistribution, knownMean, variance(draws));
}
