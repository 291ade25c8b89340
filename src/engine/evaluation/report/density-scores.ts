import type { DensityScores, DensityTarget } from '../contract.js';
import type { DensityColumns } from '../forecast-table.js';
import { berkowitz } from '../statistics/berkowitz.js';
import { pitAutocorrelogram, pitHistogram, pitUniformity } from '../statistics/pit.js';
import { testSubSeries } from '../statistics/sub-series.js';
import type { TestResult } from '../statistics/test-result.js';
import { meanOfKnown } from './known-values.js';

/** Null when the model has no such density, or the series no such outcome. */
export function scoreDensity(
  target: DensityTarget,
  { pit, logScore }: DensityColumns,
  horizon: number,
): DensityScores | null {
  const pits = Array.from(pit).filter(Number.isFinite);
  if (pits.length < 2) return null;
  // Sizes are scored only where there was a jump, so their sub-series are taken by origin, not by place in the list.
  const test = (of: (pits: number[]) => TestResult | null): TestResult | null =>
    target === 'jumpSize' && horizon > 1
      ? testSubSeries(Array.from(pit), horizon, (part) => of(part.filter(Number.isFinite)))
      : testSubSeries(pits, horizon, of);
  return {
    target,
    days: pits.length,
    logScore: meanOfKnown(logScore),
    histogram: pitHistogram(pits),
    uniformity: test(pitUniformity),
    berkowitz: test(berkowitz),
    autocorrelogram: pitAutocorrelogram(pits),
  };
}
