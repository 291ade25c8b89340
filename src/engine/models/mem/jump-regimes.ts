import { dot, sum } from '../../numerics/statistics.js';
import { count } from '../../wording.js';
import { estimate, type Estimator } from '../estimator.js';
import { type MarkovSwitching, smoothRegimes } from '../markov/filter.js';
import { fitMarkovSwitching } from '../markov/fit-markov.js';
import { LEAST_JUMPS } from '../parts/jumps/fit-hazard.js';

/**
 * A regime's distribution of j = √RV − √C: 0, or with the given probability a gamma. The regime's normal distribution
 * is only a quasi-likelihood, which would forecast negative jumps and, through its floor, a small one every day. This
 * has the same mean, and the variance that the regime would have without the floor.
 */
export interface JumpRegime {
  probability: number;
  mean: number;
  shape: number;
}

export interface JumpRegimes {
  /** Null for a single regime. */
  switching: MarkovSwitching | null;
  regimes: JumpRegime[];
}

/** Sizes that a regime's few jumps cannot tell apart still get some spread, and wild ones a density that can be used. */
const SHAPES = { least: 0.2, most: 100 };

export function fitJumpRegimes(
  estimator: Estimator,
  name: string,
  jumps: Float64Array,
  varianceFloor: number,
): JumpRegimes {
  const jumpDays = jumps.filter((jump) => jump > 0).length;
  if (jumpDays < LEAST_JUMPS) {
    estimator.warn(
      'simpler_form',
      `The window has ${count(jumpDays, 'jump')}. Markov switching needs ${LEAST_JUMPS}, so ` +
        (jumpDays > 0 ? 'jumps are independent, with a constant probability.' : 'no jump is forecast.'),
    );
  }
  const switching = jumpDays >= LEAST_JUMPS && fitMarkovSwitching(estimator, name, jumps, varianceFloor);
  if (switching) {
    const second = smoothRegimes(switching, jumps);
    const weights = [second.map((probability) => 1 - probability), second];
    return { switching, regimes: weights.map((days) => regimeOf(jumps, days)) };
  }

  const everyDay = jumps.map(() => 1);
  const regime = regimeOf(jumps, everyDay);
  if (jumpDays < LEAST_JUMPS) regime.shape = 1;
  const { probability, mean, shape } = regime;
  const estimates = [
    estimate('probability', probability, Math.sqrt((probability * (1 - probability)) / jumps.length)),
    estimate('meanSize', mean, mean / Math.sqrt(shape * jumpDays)),
  ];
  estimator.record(name, estimates, jumps.length);
  return { switching: null, regimes: [regime] };
}

/** By moments, with each day weighted by the probability that it was in the regime. */
function regimeOf(jumps: Float64Array, weights: Float64Array): JumpRegime {
  const jumpWeights = weights.map((weight, t) => (jumps[t] > 0 ? weight : 0));
  const jumpDays = sum(jumpWeights);
  if (jumpDays < 1e-6) return { probability: 0, mean: 0, shape: 1 };
  const mean = dot(jumpWeights, jumps) / jumpDays;
  const squares = jumps.map((jump) => (jump - mean) ** 2);
  const shape = (mean * mean * jumpDays) / dot(jumpWeights, squares);
  return {
    probability: jumpDays / sum(weights),
    mean,
    shape: Math.min(SHAPES.most, Math.max(SHAPES.least, shape)),
  };
}
