import type { Distribution } from './distribution.js';
import { StudentT } from './student-t.js';

/**
 * The skewed t of Hansen (1994, equations 10 to 13), with mean 0 and variance 1. Y = bX + a is a unit-variance t
 * whose left half is stretched by 1 − λ and whose right half by 1 + λ; a and b are Y's mean and standard deviation.
 * It needs ν > 2 and |λ| < 1. A negative λ gives the longer left tail.
 */
export class SkewedT implements Distribution {
  readonly mean = 0;
  readonly variance = 1;
  private readonly t: StudentT;
  readonly a: number;
  readonly b: number;

  constructor(
    readonly degreesOfFreedom: number,
    readonly skew: number,
  ) {
    this.t = new StudentT(degreesOfFreedom);
    this.a = 4 * skew * this.t.upperPartialMean(0);
    this.b = Math.sqrt(1 + 3 * skew * skew - this.a * this.a);
  }

  logPdf(x: number): number {
    return Math.log(this.b) + this.t.logPdf(this.unskewed(x));
  }

  pdf(x: number): number {
    return Math.exp(this.logPdf(x));
  }

  cdf(x: number): number {
    const t = this.unskewed(x);
    return t < 0 ? (1 - this.skew) * this.t.cdf(t) : 1 - (1 + this.skew) * this.t.sf(t);
  }

  sf(x: number): number {
    const t = this.unskewed(x);
    return t < 0 ? 1 - (1 - this.skew) * this.t.cdf(t) : (1 + this.skew) * this.t.sf(t);
  }

  quantile(probability: number): number {
    return this.withTails(probability, 1 - probability);
  }

  upperQuantile(tail: number): number {
    return this.withTails(1 - tail, tail);
  }

  lowerPartialMean(x: number): number {
    return -this.upperPartialMean(x);
  }

  /** Integrates the side away from the mode, where one stretch holds; the two sides cancel, as the mean is 0. */
  upperPartialMean(x: number): number {
    const t = this.unskewed(x);
    const stretch = t < 0 ? 1 - this.skew : 1 + this.skew;
    const shift = t < 0 ? this.a * this.t.cdf(t) : -this.a * this.t.sf(t);
    return (stretch * (stretch * this.t.upperPartialMean(t) + shift)) / this.b;
  }

  /** The value of the symmetric t that x corresponds to. */
  private unskewed(x: number): number {
    const y = this.b * x + this.a;
    return y / (y < 0 ? 1 - this.skew : 1 + this.skew);
  }

  private withTails(below: number, above: number): number {
    const [left, right] = [1 - this.skew, 1 + this.skew];
    const y =
      below < left / 2 ? left * this.t.quantile(below / left) : right * this.t.upperQuantile(above / right);
    return (y - this.a) / this.b;
  }
}
