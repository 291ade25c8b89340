import { betaRatio, logBeta } from '../special-functions.js';
import type { Distribution } from './distribution.js';

/**
 * With mean 1: P(X > x) = (1 + σ² θ x^κ)^(−1/σ²), as in the R package ACDm. The mean needs κ > σ², and the
 * variance is infinite unless κ > 2σ².
 */
export class Burr implements Distribution {
  readonly mean = 1;
  readonly variance: number;
  readonly theta: number;

  constructor(
    readonly kappa: number,
    readonly sigma2: number,
  ) {
    // Of X (σ²θ)^(1/κ).
    const moment = (order: number): number =>
      Math.exp(logBeta(1 + order / kappa, 1 / sigma2 - order / kappa)) / sigma2;
    this.theta = moment(1) ** kappa / sigma2;
    this.variance = kappa > 2 * sigma2 ? moment(2) / moment(1) ** 2 - 1 : Infinity;
  }

  private odds(x: number): number {
    return x > 0 ? this.sigma2 * this.theta * x ** this.kappa : 0;
  }

  private valueAt(logSurvival: number): number {
    return (Math.expm1(-this.sigma2 * logSurvival) / (this.sigma2 * this.theta)) ** (1 / this.kappa);
  }

  logPdf(x: number): number {
    if (x <= 0) return -Infinity;
    const { kappa, sigma2, theta } = this;
    return Math.log(theta * kappa) + (kappa - 1) * Math.log(x) - (1 / sigma2 + 1) * Math.log1p(this.odds(x));
  }

  pdf(x: number): number {
    return Math.exp(this.logPdf(x));
  }

  cdf(x: number): number {
    return -Math.expm1(-Math.log1p(this.odds(x)) / this.sigma2);
  }

  sf(x: number): number {
    return Math.exp(-Math.log1p(this.odds(x)) / this.sigma2);
  }

  quantile(probability: number): number {
    return this.valueAt(Math.log1p(-probability));
  }

  upperQuantile(tail: number): number {
    return this.valueAt(Math.log(tail));
  }

  lowerPartialMean(x: number): number {
    const odds = this.odds(x);
    return betaRatio(1 + 1 / this.kappa, 1 / this.sigma2 - 1 / this.kappa, odds / (1 + odds), 1 / (1 + odds));
  }

  upperPartialMean(x: number): number {
    const odds = this.odds(x);
    return betaRatio(1 / this.sigma2 - 1 / this.kappa, 1 + 1 / this.kappa, 1 / (1 + odds), odds / (1 + odds));
  }
}
