import { solveIncreasing } from '../root.js';

/** Enough to score an outcome: its probability integral transform and its log score. */
export interface ProbabilityLaw {
  logPdf(x: number): number;
  cdf(x: number): number;
  quantile(probability: number): number;
}

/** Enough to describe and draw a forecast density. A variance of 0 marks a single point. */
export interface Density extends ProbabilityLaw {
  readonly mean: number;
  readonly variance: number;
  pdf(x: number): number;
}

/** Enough for VaR and ES in either tail. The upper tail has methods of its own, because 1 − cdf loses it. */
export interface Distribution extends Density {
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
export function lowerShortfall(law: Distribution, tail: number, quantile = law.quantile(tail)): number {
  return quantile - Math.max(0, quantile * law.cdf(quantile) - law.lowerPartialMean(quantile)) / tail;
}

/** The mean of the highest `tail` of outcomes. */
export function upperShortfall(law: Distribution, tail: number, quantile = law.upperQuantile(tail)): number {
  return quantile + Math.max(0, law.upperPartialMean(quantile) - quantile * law.sf(quantile)) / tail;
}

/**
 * The x > 0 at which a tail of a law has the given probability. It solves for log x on the log of the tail,
 * where the common laws are close to straight.
 */
export function invertPositiveTail(
  law: Pick<Distribution, 'pdf' | 'cdf' | 'sf'>,
  side: 'lower' | 'upper',
  probability: number,
  start: number,
): number {
  const logX = solveIncreasing((y) => {
    const x = Math.exp(y);
    const tail = side === 'lower' ? law.cdf(x) : law.sf(x);
    const excess = Math.log(tail / probability);
    return { value: side === 'lower' ? excess : -excess, slope: (x * law.pdf(x)) / tail };
  }, Math.log(start));
  return Math.exp(logX);
}
