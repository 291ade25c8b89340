import type { FitPart } from '../../models/fit.js';
import { sampleQuantile } from '../../numerics/selection.js';
import { mean } from '../../numerics/statistics.js';
import type { ParameterSummary } from '../contract.js';

/** One parameter of one fit. */
export type RefitEstimate = [part: string, name: string, value: number];

export function estimatesOf(parts: readonly FitPart[]): RefitEstimate[] {
  return parts.flatMap((part) =>
    part.parameters.map(({ name, value }): RefitEstimate => [part.name, name, value]),
  );
}

/** Each parameter over the refits that had it, as in Tables 4 to 7 of Chorro, Ielpo and Sévi (2017). */
export function summarizeParameters(estimates: readonly RefitEstimate[]): ParameterSummary[] {
  const groups = new Map<string, { part: string; name: string; values: number[] }>();
  for (const [part, name, value] of estimates) {
    const key = JSON.stringify([part, name]);
    const group = groups.get(key) ?? { part, name, values: [] };
    groups.set(key, group);
    group.values.push(value);
  }
  return [...groups.values()].map(({ part, name, values }) => ({
    part,
    name,
    fits: values.length,
    mean: mean(values),
    quantile5: sampleQuantile(values, 0.05),
    quantile95: sampleQuantile(values, 0.95),
  }));
}
