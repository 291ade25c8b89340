import { clamp, dot } from '../numerics/statistics.js';
import { type Scenarios, withoutDrift } from './scenarios.js';

export interface Covariance {
  volatility: number[];
  correlation: number[][];
  covariance: number[][];
}

/**
 * Of the given members' log returns. It is a matrix of inner products, and so positive semi-definite. A member that
 * does not move has the correlation 0 with the others.
 */
export function covarianceOf(scenarios: Scenarios, members: readonly number[]): Covariance {
  const centred = withoutDrift(scenarios);
  const rows = centred.returns[0].length;
  const roots =
    centred.kind === 'weighted'
      ? centred.weights.map(Math.sqrt)
      : new Float64Array(rows).fill(Math.sqrt(1 / rows));
  const columns = members.map((member) => centred.returns[member].map((value, row) => value * roots[row]));
  const lengths = columns.map((column) => Math.sqrt(dot(column, column)));
  const volatility =
    centred.kind === 'weighted' ? members.map((member) => centred.marginals[member].scale) : lengths;
  const correlation = members.map(() => new Array<number>(members.length).fill(1));
  for (let i = 0; i < members.length; i++) {
    for (let j = 0; j < i; j++)
      correlation[i][j] = correlation[j][i] = clamp(
        dot(columns[i], columns[j]) / (lengths[i] * lengths[j]) || 0,
        -1,
        1,
      );
  }
  const covariance = correlation.map((row, i) =>
    row.map((value, j) => value * (volatility[i] * volatility[j])),
  );
  return { volatility, correlation, covariance };
}
