// The probability integral transform (PIT) of an outcome is the forecast's cdf at it. Correct forecasts give
// independent uniform PITs (Diebold, Gunther and Tay 1998).
import { autocorrelations, mean, sum } from '../../numerics/statistics.js';
import { chiSquareTest, type TestResult } from './test-result.js';

export const PIT_BINS = 20;
const AUTOCORRELOGRAM_LAGS = 20;

/** Counts in bins of equal width from 0 to 1. */
export function pitHistogram(pits: readonly number[]): number[] {
  const counts = new Array<number>(PIT_BINS).fill(0);
  for (const pit of pits) counts[Math.min(PIT_BINS - 1, Math.floor(PIT_BINS * pit))]++;
  return counts;
}

/**
 * Pearson's χ²(19) test of a flat histogram. Null with fewer values than bins, where that distribution is a poor guide.
 */
export function pitUniformity(pits: readonly number[]): TestResult | null {
  if (pits.length < PIT_BINS) return null;
  const expected = pits.length / PIT_BINS;
  const statistic = sum(pitHistogram(pits).map((observed) => (observed - expected) ** 2 / expected));
  return chiSquareTest(statistic, PIT_BINS - 1);
}

export interface Autocorrelogram {
  /** Of the PITs at lags 1, 2, ...: the forecast's centre lags behind. */
  levels: number[];
  /** Of their squared distances from their mean: its spread lags behind. */
  squares: number[];
  /** Independent values stay within ± this 95% of the time. */
  band: number;
}

/** It needs two values or more. */
export function pitAutocorrelogram(pits: readonly number[]): Autocorrelogram {
  const lags = Math.min(AUTOCORRELOGRAM_LAGS, pits.length - 1);
  const centre = mean(pits);
  const squares = pits.map((pit) => (pit - centre) ** 2);
  return {
    levels: Array.from(autocorrelations(pits, lags)),
    squares: Array.from(autocorrelations(squares, lags)),
    band: 1.96 / Math.sqrt(pits.length),
  };
}

/**
 * The PIT of whether an event with the given chance happened, made continuous by an independent uniform draw:
 * F(x − 1) + f(x)·u (Denuit and Lambert 2005).
 */
export function randomizedPit(chance: number, happened: boolean, uniform: number): number {
  return happened ? 1 - chance + chance * uniform : (1 - chance) * uniform;
}
