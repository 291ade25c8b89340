import type { DensityScores, DensityTarget } from '../contract.js';
import type { DensityColumns } from '../forecast-table.js';
import { berkowitz } from '../statistics/berkowitz.js';
import { pitAutocorrelogram, pitHistogram, pitUniformity } from '../statistics/pit.js';
import { testSubSeries } from '../statistics/sub-series.js';
import { meanOfKnown } from './known-values.js';

/** Null when the model has no such density, or the series no such outcome. */
export function scoreDensity(
  target: DensityTarget,
  { pit, logScore }: DensityColumns,
  horizon: number,
): DensityScores | null {
  const pits = Array.from(pit).filter(Number.isFinite);
  if (pits.length < 2) return null;
  return {
    target,
    days: pits.length,
    logScore: meanOfKnown(logScore),
    histogram: pitHistogram(pits),
    uniformity: testSubSeries(pits, horizon, pitUniformity),
    berkowitz: testSubSeries(pits, horizon, berkowitz),
    autocorrelogram: pitAutocorrelogram(pits),
  };
}
