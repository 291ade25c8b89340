import type { Parameter } from '../../../numerics/optimiser/likelihood.js';

/** A fitted error distribution, as plain data. With nothing but a null `degreesOfFreedom`, it is the normal. */
export interface FittedErrors {
  /** Of a t or a skewed t. */
  degreesOfFreedom: number | null;
  skew?: number;
  /** Of a generalized error distribution. */
  shape?: number;
  /** The standardized residuals that make up an empirical distribution. */
  residuals?: number[];
}

/** Where an `ErrorFamily` writes the derivatives of log f. */
export interface ErrorSlopes {
  /** By z, for each day. */
  byShock: Float64Array;
  /** By each of the family's parameters, summed over the days. */
  byParameter: Float64Array;
  /** The same for each day, one column for each parameter. It is seldom asked for. */
  daily?: Float64Array[];
}

/** Densities f with mean 0 and variance 1, in the form that a likelihood needs. Any family suits any recursion. */
export interface ErrorFamily {
  readonly parameters: readonly Parameter[];
  readonly start: readonly number[];
  fitted(values: ArrayLike<number>): FittedErrors;
  /** Gives Σ log f(z) over the shocks, and writes its derivatives. */
  evaluate(values: Float64Array, shocks: Float64Array, slopes: ErrorSlopes): number;
}
