import type { Distribution } from '../numerics/distributions/distribution.js';
import { tabulate } from '../numerics/distributions/tabulated.js';
import { quickExp } from '../numerics/exponential.js';
import { MAXIMUM_PERSISTENCE } from '../numerics/optimiser/likelihood.js';
import { maximum } from '../numerics/statistics.js';
import { checkMemory } from './parts/fitting/stationarity.js';
import { garchFamilyModel, likelihoodOf } from './parts/garch/garch-family.js';
import { MEMORIES } from './parts/garch/garch-recursion.js';
import { blankFilter, type VarianceRecursion, type VarianceState } from './parts/garch/recursion.js';

/** E|z| of a normal. It centres |z| whatever the errors, as in arch, and ω takes up the difference. */
const MEAN_SIZE = Math.sqrt(2 / Math.PI);
/** A shock may multiply the variance by about this much, or by more if one of the window's did. */
const LARGEST_RISE = 20;

interface Egarch {
  omega: number;
  alpha: number;
  gamma: number;
  beta: number;
  backcast: number;
  /**
   * A larger |z| moves the variance as if it were this large. The exponential of a t has no mean, so without a limit
   * the variance two days ahead would have none. No shock of the window exceeds it, so it leaves the fit alone.
   */
  shockLimit: number;
}

/** log h_t = ω + α (|z_{t−1}| − √(2/π)) + γ z_{t−1} + β log h_{t−1} (Nelson 1991). */
class EgarchVariance implements VarianceState {
  logNext = 0;
  /** 1/√h of the next error. */
  precision = 0;
  /** For each lag k, log E exp(βᵏ · what a day adds to log h). */
  private readonly logMeans: number[] = [];

  constructor(private readonly egarch: Egarch) {
    this.moveTo(egarch.omega + egarch.beta * Math.log(egarch.backcast));
  }

  get next(): number {
    return 1 / (this.precision * this.precision);
  }

  add(error: number): void {
    this.moveTo(this.impact(error * this.precision) + this.egarch.beta * this.logNext);
  }

  copyFrom(origin: this): void {
    this.moveTo(origin.logNext);
  }

  /** The days' shocks are independent, so the mean of the exponential of their sum is a product of means. */
  expectedVariances(days: number, shock: Distribution): Float64Array {
    const { logMeans, egarch } = this;
    for (let lag = logMeans.length; lag < days - 1; lag++) {
      const left = egarch.beta ** lag;
      logMeans.push(Math.log(tabulate(shock).meanOf((z) => quickExp(left * this.impact(z)))));
    }
    let added = 0;
    return Float64Array.from({ length: days }, (_, day) => {
      if (day > 0) added += logMeans[day - 1];
      return Math.exp(egarch.beta ** day * this.logNext + added);
    });
  }

  private impact(shock: number): number {
    const { omega, alpha, gamma, shockLimit } = this.egarch;
    const z = Math.abs(shock) > shockLimit ? Math.sign(shock) * shockLimit : shock;
    return omega + alpha * (Math.abs(z) - MEAN_SIZE) + gamma * z;
  }

  private moveTo(logVariance: number): void {
    this.logNext = logVariance;
    this.precision = quickExp(-0.5 * logVariance);
  }
}

function coefficientsOf(values: Float64Array, backcast: number, shockLimit = Infinity): Egarch {
  return { omega: values[0], alpha: values[1], gamma: values[2], beta: values[3], backcast, shockLimit };
}

export function egarchRecursion(backcast: number, days: number): VarianceRecursion {
  const filtered = blankFilter(4, days);
  return {
    parameters: [
      { name: 'omega' },
      // With a negative α, a variance that is too low makes the next one lower still, and the filter can collapse.
      { name: 'alpha', lower: 0, upper: 2 },
      { name: 'gamma', lower: -1, upper: 1 },
      { name: 'beta', lower: 0, upper: MAXIMUM_PERSISTENCE },
    ],
    starts: MEMORIES.map(({ alpha, beta }) => [
      (1 - alpha - beta) * Math.log(backcast),
      2 * alpha,
      0,
      alpha + beta,
    ]),
    constraints: () => [],
    filter(values, errors) {
      const { variances, carry } = filtered;
      const [byOmega, byAlpha, byGamma, byBeta] = filtered.byParameter;
      const [byError] = filtered.byError;
      const egarch = coefficientsOf(values, backcast);
      const { alpha, gamma, beta } = egarch;
      const state = new EgarchVariance(egarch);
      variances[0] = byOmega[0] = state.next;
      byBeta[0] = state.next * Math.log(backcast);
      for (let t = 1; t < days; t++) {
        const { logNext: lastLog, precision } = state;
        const z = errors[t - 1] * precision;
        const byShock = alpha * (2 * +(z > 0) - 1) + gamma;
        state.add(errors[t - 1]);
        const variance = (variances[t] = byOmega[t] = state.next);
        byAlpha[t] = variance * (Math.abs(z) - MEAN_SIZE);
        byGamma[t] = variance * z;
        byBeta[t] = variance * lastLog;
        byError[t - 1] = variance * byShock * precision;
        carry[t] = variance * precision * precision * (beta - 0.5 * byShock * z);
      }
      return filtered;
    },
  };
}

export const egarch = garchFamilyModel<Egarch>({
  id: 'egarch',
  summary:
    'Exponential GARCH(1,1): the logarithm of the variance follows the size and the sign of each shock.',
  reference: 'Nelson (1991)',
  likelihood: likelihoodOf(egarchRecursion),
  settle({ estimator, values, backcast, shocks }) {
    const steepest = Math.max(values[1] + Math.abs(values[2]), 1e-6);
    const limit = Math.max(Math.log(LARGEST_RISE) / steepest, maximum(shocks().map(Math.abs)));
    const coefficients = coefficientsOf(values, backcast, limit);
    checkMemory(estimator, 'egarch', 1 / (1 - coefficients.beta));
    return coefficients;
  },
  start: (coefficients) => new EgarchVariance(coefficients),
});
