import { solveIncreasing } from '../root.js';

/** Enough to score an outcome: its probability integral transform and its log score. */
export interface BasicDistribution {
  logPdf(x: number): number;
  cdf(x: number): number;
  quantile(probability: number): number;
}

/** Enough to describe and draw a forecast density. A variance of 0 marks a single point. */
export interface Density extends BasicDistribution {
  readonly mean: number;
  readonly variance: number;
  pdf(x: number): number;
}

/** Enough for VaR and ES in either tail. The upper tail has methods of its own, because 1 − cdf loses it. */
export interface Distribution extends Density {
  /** True where the density has steps, so that a rule for smooth functions cannot integrate it. */
  readonly isRough?: boolean;
  /** P(X > x). */
  sf(x: number): number;
  /** The value with `tail` of the probability above it. */
  upperQuantile(tail: number): number;
  /** E[X · 1(X ≤ x)]. */
  lowerPartialMean(x: number): number;
  /** E[X · 1(X > x)]. */
  upperPartialMean(x: number): number;
}

/** The mean of the lowest `tail` of outcomes. An atom at the quantile counts in part (Acerbi and Tasche 2002). */
export function lowerShortfall(
  distribution: Distribution,
  tail: number,
  quantile = distribution.quantile(tail),
): number {
  return (
    quantile -
    Math.max(0, quantile * distribution.cdf(quantile) - distribution.lowerPartialMean(quantile)) / tail
  );
}

/** The mean of the highest `tail` of outcomes. */
export function upperShortfall(
  distribution: Distribution,
  tail: number,
  quantile = distribution.upperQuantile(tail),
): number {
  return (
    quantile +
    Math.max(0, distribution.upperPartialMean(quantile) - quantile * distribution.sf(quantile)) / tail
  );
}

/**
 * The x > 0 at which a tail of a distribution has the given probability. It solves for log x on the log of the tail,
 * where the common distributions are close to straight.
 */
export function invertPositiveTail(
  distribution: Pick<Distribution, 'pdf' | 'cdf' | 'sf'>,
  side: 'lower' | 'upper',
  probability: number,
  start: number,
): number {
  const logX = solveIncreasing((y) => {
    const x = Math.exp(y);
    const tail = side === 'lower' ? distribution.cdf(x) : distribution.sf(x);
    const excess = Math.log(tail / probability);
    return { value: side === 'lower' ? excess : -excess, slope: (x * distribution.pdf(x)) / tail };
  }, Math.log(start));
  return Math.exp(logX);
}
