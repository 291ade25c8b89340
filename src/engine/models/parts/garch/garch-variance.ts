import type { Distribution } from '../../../numerics/distributions/distribution.js';
import { SymmetricDistribution } from '../../../numerics/distributions/symmetric.js';
import { tabulate } from '../../../numerics/distributions/tabulated.js';
import type { Lanes } from '../../../numerics/lanes/lanes.js';
import type { VarianceLanes, VarianceState } from './recursion.js';

/** Terms that an equation lacks are 0. */
export interface GarchCoefficients {
  omega: number;
  alpha: number;
  /** Of the square two steps back. */
  alpha2: number;
  /** Added to alpha after a negative error. */
  gamma: number;
  beta: number;
  /** What stands for the squares and the variance before the first observation. */
  backcast: number;
}

export const NO_GARCH: Readonly<GarchCoefficients> = {
  omega: 0,
  alpha: 0,
  alpha2: 0,
  gamma: 0,
  beta: 0,
  backcast: 0,
};

/**
 * h_t = ω + (α + γ 1[ε_{t−1} < 0]) ε²_{t−1} + α₂ ε²_{t−2} + β h_{t−1} + x_t, where x_t, the effect of any regressors, is
 * left to the caller (Bollerslev 1986; Glosten, Jagannathan and Runkle 1993).
 */
export function nextVariance(
  { omega, alpha, alpha2, gamma, beta }: GarchCoefficients,
  error: number,
  olderSquare: number,
  variance: number,
): number {
  return (
    omega + alpha * error * error + gamma * negativeSquare(error) + alpha2 * olderSquare + beta * variance
  );
}

export function firstVariance(coefficients: GarchCoefficients): number {
  return coefficients.omega + persistence(coefficients) * coefficients.backcast;
}

/** The recursion as it moves on. */
export class GarchVariance implements VarianceState {
  /** The next error's variance, without x_t. */
  next = 0;
  lastSquare = 0;

  constructor(readonly coefficients: GarchCoefficients) {
    this.next = firstVariance(coefficients);
    this.lastSquare = coefficients.backcast;
  }

  /** Moves on by an error, and the variance that it had if x_t added to it. */
  add(error: number, variance = this.next): void {
    this.next = nextVariance(this.coefficients, error, this.lastSquare, variance);
    this.lastSquare = error * error;
  }

  copyFrom(origin: GarchVariance): void {
    this.next = origin.next;
    this.lastSquare = origin.lastSquare;
  }

  /** E h_{t+1} = ω + persistence · E h_t, for an equation without α₂. */
  expectedVariances(days: number, shock: Distribution): Float64Array {
    const { coefficients } = this;
    const kept = persistenceUnder(coefficients, shock);
    const variances = new Float64Array(days).fill(this.next);
    for (let day = 1; day < days; day++) variances[day] = coefficients.omega + kept * variances[day - 1];
    return variances;
  }

  inLanes(lanes: Lanes): VarianceLanes {
    const { kernels } = lanes;
    const { omega, alpha, alpha2, gamma, beta } = this.coefficients;
    const [next, lastSquare] = [lanes.column(), lanes.column()];
    return {
      next,
      restart: () => {
        kernels.fill(next, this.next);
        kernels.fill(lastSquare, this.lastSquare);
      },
      add: (errors) => kernels.stepGarch(next, lastSquare, errors, omega, alpha, alpha2, gamma, beta),
    };
  }
}

/** ε² 1[ε < 0], without the branch that a processor would mispredict half the time. */
export function negativeSquare(error: number): number {
  return 0.5 * error * (error - Math.abs(error));
}

/** For symmetric errors. */
export function persistence({ alpha, alpha2, gamma, beta }: GarchCoefficients): number {
  return alpha + alpha2 + gamma / 2 + beta;
}

/** α + α₂ + γ E[z² 1(z < 0)] + β. Falls hold half of the variance only if the shocks are symmetric. */
export function persistenceUnder(coefficients: GarchCoefficients, shock: Distribution): number {
  const { gamma } = coefficients;
  if (gamma === 0 || shock instanceof SymmetricDistribution) return persistence(coefficients);
  const table = tabulate(shock);
  return (
    persistence(coefficients) + gamma * (table.meanOf(negativeSquare) / table.meanOf((z) => z * z) - 0.5)
  );
}
