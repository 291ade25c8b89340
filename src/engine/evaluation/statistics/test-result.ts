import { chiSquare } from '../../numerics/distributions/gamma.js';

/** A report calls a p-value under this significant. */
export const SIGNIFICANCE = 0.05;

export interface TestResult {
  statistic: number;
  pValue: number;
}

/** Rounding can leave a likelihood ratio just under zero. */
export function chiSquareTest(statistic: number, degreesOfFreedom: number): TestResult {
  if (statistic <= 0) return { statistic: 0, pValue: 1 };
  return { statistic, pValue: chiSquare(degreesOfFreedom).sf(statistic) };
}

/** A mean over its standard error. Two forecasts that never differ have neither, and give 0. */
export function tRatio(mean: number, standardError: number): number {
  return mean === 0 ? 0 : mean / Math.max(standardError, 1e-12 * Math.abs(mean));
}
