import type { Distribution } from '../../../numerics/distributions/distribution.js';
import { standardNormal } from '../../../numerics/distributions/normal.js';
import { StudentT } from '../../../numerics/distributions/student-t.js';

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
export class GarchVariance {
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
}

/** ε² 1[ε < 0], without the branch that a processor would mispredict half the time. */
export function negativeSquare(error: number): number {
  return 0.5 * error * (error - Math.abs(error));
}

/** For symmetric errors. */
export function persistence({ alpha, alpha2, gamma, beta }: GarchCoefficients): number {
  return alpha + alpha2 + gamma / 2 + beta;
}

/** The unit-variance t, or the normal for null. */
export function errorDistribution(degreesOfFreedom: number | null): Distribution {
  return degreesOfFreedom === null ? standardNormal : new StudentT(degreesOfFreedom);
}
