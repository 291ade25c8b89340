import { logGamma, lowerGammaRatio, upperGammaRatio } from '../special-functions.js';
import { type Distribution, invertPositiveTail } from './distribution.js';

/** f(x) = x^(shape − 1) e^(−x/scale) / (Γ(shape) scale^shape). */
export class Gamma implements Distribution {
  readonly mean: number;
  readonly variance: number;
  private readonly logNormalizer: number;

  constructor(
    readonly shape: number,
    readonly scale: number,
  ) {
    this.mean = shape * scale;
    this.variance = shape * scale * scale;
    this.logNormalizer = logGamma(shape) + Math.log(scale);
  }

  logPdf(x: number): number {
    const y = x / this.scale;
    return x > 0 ? (this.shape - 1) * Math.log(y) - y - this.logNormalizer : -Infinity;
  }

  pdf(x: number): number {
    return Math.exp(this.logPdf(x));
  }

  cdf(x: number): number {
    return lowerGammaRatio(this.shape, x / this.scale);
  }

  sf(x: number): number {
    return upperGammaRatio(this.shape, x / this.scale);
  }

  quantile(probability: number): number {
    if (probability > 0.5) return this.upperQuantile(1 - probability);
    return probability > 0 ? invertPositiveTail(this, 'lower', probability, this.mean) : 0;
  }

  upperQuantile(tail: number): number {
    if (tail > 0.5) return this.quantile(1 - tail);
    return tail > 0 ? invertPositiveTail(this, 'upper', tail, this.mean) : Infinity;
  }

  lowerPartialMean(x: number): number {
    return this.mean * lowerGammaRatio(this.shape + 1, x / this.scale);
  }

  upperPartialMean(x: number): number {
    return this.mean * upperGammaRatio(this.shape + 1, x / this.scale);
  }
}

export function chiSquare(degreesOfFreedom: number): Gamma {
  return new Gamma(degreesOfFreedom / 2, 2);
}
