import { type Distribution, invertPositiveTail } from './distribution.js';

/** A distribution with mean 0 and variance 1 that is symmetric about 0, defined by its upper half. */
export abstract class SymmetricDistribution implements Distribution {
  readonly mean = 0;
  readonly variance = 1;

  abstract logPdf(x: number): number;
  abstract upperPartialMean(x: number): number;
  /** P(X > x) for x ≥ 0. */
  protected abstract tailBeyond(x: number): number;

  pdf(x: number): number {
    return Math.exp(this.logPdf(x));
  }

  sf(x: number): number {
    return x >= 0 ? this.tailBeyond(x) : 1 - this.tailBeyond(-x);
  }

  cdf(x: number): number {
    return this.sf(-x);
  }

  quantile(probability: number): number {
    return 0 - this.upperQuantile(probability);
  }

  upperQuantile(tail: number): number {
    if (tail > 0.5) return -this.upperQuantile(1 - tail);
    if (tail <= 0) return Infinity;
    // So near the centre the cdf is straight, and the solver would only chase rounding errors.
    if (tail > 0.5 - 1e-6) return (0.5 - tail) / this.pdf(0);
    const normalGuess = Math.sqrt((-Math.PI / 2) * Math.log(4 * tail * (1 - tail)));
    return invertPositiveTail(this, 'upper', tail, normalGuess);
  }

  lowerPartialMean(x: number): number {
    return -this.upperPartialMean(x);
  }
}
