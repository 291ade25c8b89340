import { logGamma, lowerGammaRatio, upperGammaRatio } from '../special-functions.js';
import type { Distribution } from './distribution.js';

/** With mean 1: P(X > x) = exp(−(x/scale)^shape), scale = 1/Γ(1 + 1/shape). Shape 1 is the exponential. */
export class Weibull implements Distribution {
  readonly mean = 1;
  readonly variance: number;
  readonly scale: number;

  constructor(readonly shape: number) {
    this.scale = Math.exp(-logGamma(1 + 1 / shape));
    this.variance = this.scale ** 2 * Math.exp(logGamma(1 + 2 / shape)) - 1;
  }

  private cumulativeHazard(x: number): number {
    return x > 0 ? (x / this.scale) ** this.shape : 0;
  }

  logPdf(x: number): number {
    if (x <= 0) return -Infinity;
    return Math.log(this.shape / x) + this.shape * Math.log(x / this.scale) - this.cumulativeHazard(x);
  }

  pdf(x: number): number {
    return Math.exp(this.logPdf(x));
  }

  cdf(x: number): number {
    return -Math.expm1(-this.cumulativeHazard(x));
  }

  sf(x: number): number {
    return Math.exp(-this.cumulativeHazard(x));
  }

  quantile(probability: number): number {
    return this.scale * (-Math.log1p(-probability)) ** (1 / this.shape);
  }

  upperQuantile(tail: number): number {
    return this.scale * (-Math.log(tail)) ** (1 / this.shape);
  }

  lowerPartialMean(x: number): number {
    return lowerGammaRatio(1 + 1 / this.shape, this.cumulativeHazard(x));
  }

  upperPartialMean(x: number): number {
    return upperGammaRatio(1 + 1 / this.shape, this.cumulativeHazard(x));
  }
}
