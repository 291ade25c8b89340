// What a portfolio model gives for one horizon. It is plain data, and knows nothing of positions.
import { addMultiple } from '../numerics/columns.js';
import { mean } from '../numerics/statistics.js';

/** One member's log return over the horizon: `mean` plus `scale` times a skewed t of variance 1. */
export interface Marginal {
  mean: number;
  scale: number;
  /** One over the degrees of freedom, which is 0 for a normal. */
  tailWeight: number;
  skew: number;
}

/** Each row is one equally likely outcome of the members' log returns. */
export interface SampledScenarios {
  kind: 'sampled';
  /** A column for each member. */
  returns: Float64Array[];
}

/**
 * Rows that are not outcomes, but show how the members move together. The correlation of two members is
 * Σ w x y / (spread of x · spread of y) over the rows, and each member's own distribution is its marginal. A
 * correlation matrix in this form is never singular in a way that matters, and takes room in proportion to the members.
 */
export interface WeightedScenarios {
  kind: 'weighted';
  /** A column for each member. */
  returns: Float64Array[];
  /** For each row. They sum to 1. */
  weights: Float64Array;
  /** For each member, √(Σ w x²). It is 0 only where the marginal's scale is. */
  spreads: Float64Array;
  marginals: Marginal[];
  /**
   * For each member, the log of its marginal's scale over the volatility that the rows alone imply. A model gives
   * these when its rows are actual returns, which tell well how volatile one member is beside another.
   */
  volatilityGaps?: Float64Array;
}

export type Scenarios = SampledScenarios | WeightedScenarios;

/** Σ w x y. */
export function weightedDot(weights: Float64Array, left: Float64Array, right: Float64Array): number {
  let total = 0;
  for (let row = 0; row < weights.length; row++) total += weights[row] * left[row] * right[row];
  return total;
}

export function spreadsOf(returns: readonly Float64Array[], weights: Float64Array): Float64Array {
  return Float64Array.from(returns, (column) => Math.sqrt(weightedDot(weights, column, column)));
}

/** The same scenarios with each member's mean log return taken out. */
export function withoutDrift(scenarios: Scenarios): Scenarios {
  if (scenarios.kind === 'weighted')
    return { ...scenarios, marginals: scenarios.marginals.map((marginal) => ({ ...marginal, mean: 0 })) };
  const ones = new Float64Array(scenarios.returns[0].length).fill(1);
  return {
    ...scenarios,
    returns: scenarios.returns.map((column) => addMultiple(column.slice(), -mean(column), ones)),
  };
}
