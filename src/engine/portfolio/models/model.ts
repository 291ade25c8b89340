import type { Estimator } from '../../models/estimator.js';
import type { ModelDescription, ModelOptions } from '../../models/fit.js';
import { Random } from '../../numerics/random.js';
import type { Origin } from '../origin.js';
import { type Marginal, type Scenarios, spreadsOf, type WeightedScenarios } from '../scenarios.js';
import type { MemberForecaster } from './member-forecaster.js';

/**
 * A portfolio model makes joint scenarios of the members' returns, and knows nothing of positions. It first takes a
 * `Part` from each member's own model, one member at a time, so that thousands of histories need not be held at once.
 */
export interface PortfolioModel<Part = unknown> extends Omit<ModelDescription, 'needs'> {
  /** The most portfolio days that it looks back on, where the window allows. */
  mostDays: number;
  /** The series model that each member is fitted with, and what is taken from it. */
  members?: { model: string; part(forecaster: MemberForecaster, origin: Origin, member: number): Part };
  /** Beyond one day its scenarios are `paths` draws. */
  resamples?: boolean;
  /** Estimates the joint parameters, if it has any. */
  fit?(parts: readonly Part[], estimator: Estimator): number[];
  /** For each of the origin's horizons. */
  scenarios(
    origin: Origin,
    parts: readonly Part[],
    given: { options: ModelOptions; parameters: number[] },
  ): Scenarios[];
}

/** Weights that fall by `decay` a day into the past and sum to 1, oldest first. */
export function decayingWeights(days: number, decay: number): Float64Array {
  const weights = new Float64Array(days);
  for (let row = days - 1, weight = (1 - decay) / (1 - decay ** days); row >= 0; row--, weight *= decay)
    weights[row] = weight;
  return weights;
}

/** The mean of persistence^k over the days of a horizon: how much of today's state is left in it. */
export function meanPersistence(persistence: number, horizon: number): number {
  return (1 - persistence ** horizon) / (1 - persistence) / horizon;
}

/** A member that is forecast to move, but stood still on every row, is given rows that are unrelated to the others'. */
export function weightedScenarios(
  rows: readonly Float64Array[],
  weights: Float64Array,
  marginals: Marginal[],
): WeightedScenarios {
  const spreads = spreadsOf(rows, weights);
  const returns = rows.map((column, member) => {
    const { scale } = marginals[member];
    if (spreads[member] > 0 || scale === 0) return column;
    const random = new Random(member);
    const unrelated = column.map(() => scale * random.normal());
    [spreads[member]] = spreadsOf([unrelated], weights);
    return unrelated;
  });
  return { kind: 'weighted', returns, weights, spreads, marginals };
}

/** For each day ahead and each path, one of `rows` past days. A draw depends on the seed, the path and the day alone. */
export function drawDays({ settings }: Origin, rows: number, daysAhead: number): Int32Array[] {
  const random = new Random(settings.seed);
  return Array.from({ length: daysAhead }, (_, ahead) =>
    new Int32Array(settings.paths).map((_, path) => {
      random.seek(path, ahead);
      return random.integer(rows);
    }),
  );
}
