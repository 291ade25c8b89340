import { dot } from '../statistics.js';

export interface Parameter {
  name: string;
  lower?: number;
  upper?: number;
  /** The search runs over the reciprocal of what is reported, and the bounds are the reciprocal's. */
  reciprocal?: boolean;
}

/** A smooth condition on several parameters, met where its slack is not negative. Keep slacks of order 1. */
export interface Constraint {
  slack(values: Float64Array): number;
  gradient(values: Float64Array): ArrayLike<number>;
}

export interface Likelihood {
  readonly parameters: readonly Parameter[];
  readonly constraints?: readonly Constraint[];
  readonly observations: number;
  /** The search ends within the root of this many standard errors of the optimum. Left out, it is 1e-7. */
  readonly tolerance?: number;
  /**
   * The summed log-likelihood, or −Infinity where it is undefined. It overwrites `gradient`, and when `scores` is
   * given (rarely, and zeroed) it also writes each observation's gradient at `scores[t * parameters.length + j]`.
   */
  evaluate(values: Float64Array, gradient: Float64Array, scores?: Float64Array): number;
}

export const MAXIMUM_PERSISTENCE = 0.999;

/** Σ weight · parameter ≤ limit, with the weights given by parameter name. Unknown names count for nothing. */
export function atMost(
  parameters: readonly Parameter[],
  weights: Record<string, number>,
  limit: number,
): Constraint {
  const gradient = Float64Array.from(parameters, ({ name }) => -(weights[name] ?? 0));
  return { slack: (values) => limit + dot(gradient, values), gradient: () => gradient };
}

/** Sums logarithms by multiplying their arguments, taking a logarithm only before the product leaves the range. */
export class LogSum {
  private product = 1;
  private flushed = 0;

  add(positive: number): void {
    this.product *= positive;
    if (this.product > 1e150 || this.product < 1e-150) {
      this.flushed += Math.log(this.product);
      this.product = 1;
    }
  }

  get total(): number {
    return this.flushed + Math.log(this.product);
  }
}
