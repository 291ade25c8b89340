import type { TestResult } from './test-result.js';

/**
 * Outcomes of h days that begin on consecutive days overlap, so even correct forecasts have dependent errors.
 * Every h-th one does not: these are the h such sub-series.
 */
export function subSeries<Value>(values: ArrayLike<Value>, horizon: number): Value[][] {
  const parts = Array.from({ length: Math.min(horizon, values.length) }, (): Value[] => []);
  for (let t = 0; t < values.length; t++) parts[t % horizon].push(values[t]);
  return parts;
}

/**
 * Tests each sub-series and gives the worst, its p-value multiplied by their number: the Bonferroni bound of
 * Diebold, Gunther and Tay (1998). Null when no sub-series could be tested.
 */
export function testSubSeries<Value>(
  values: ArrayLike<Value>,
  horizon: number,
  test: (part: Value[]) => TestResult | null,
): TestResult | null {
  const results = subSeries(values, horizon).flatMap((part) => test(part) ?? []);
  if (results.length === 0) return null;
  const worst = results.reduce((least, result) => (result.pValue < least.pValue ? result : least));
  return { statistic: worst.statistic, pValue: Math.min(1, worst.pValue * results.length) };
}
