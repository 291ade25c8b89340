import { singlePoint } from '../../numerics/distributions/transformed.js';
import { type Holding, type Leg, netLegs } from '../holdings.js';
import type { Scenarios } from '../scenarios.js';
import { LinearBook } from './linear-book.js';
import type { Profit } from './profit.js';
import { SampledProfit } from './sampled.js';
import { WeightedProfit } from './weighted.js';

/** A perfect hedge. Without any one part, what is left is the opposite of that part. */
function noProfit(scenarios: Scenarios, legs: readonly Leg[]): Profit {
  return {
    ...singlePoint(0),
    marginalRisk: () => ({ var: new Float64Array(legs.length), es: new Float64Array(legs.length) }),
    varWithout: (part, tail) => ({ var: valueAtRisk(scenarios, [opposite(part)], tail), approximate: false }),
  };
}

/** `legs` has one leg for each term. */
export function profitDistribution(scenarios: Scenarios, legs: readonly Leg[]): Profit {
  if (scenarios.kind === 'sampled') return new SampledProfit(scenarios, legs);
  const book = new LinearBook(scenarios, legs);
  return book.riskless ? noProfit(scenarios, legs) : new WeightedProfit(book);
}

export function valueAtRisk(
  scenarios: Scenarios,
  holdings: readonly Pick<Holding, 'legs'>[],
  tail: number,
): number {
  return 0 - profitDistribution(scenarios, netLegs(holdings)).quantile(tail);
}

export function opposite(legs: readonly Leg[]): Pick<Holding, 'legs'> {
  return { legs: legs.map(({ term, amount }) => ({ term, amount: -amount })) };
}
