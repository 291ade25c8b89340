import { blankColumns } from '../../../numerics/columns.js';
import type { Distribution } from '../../../numerics/distributions/distribution.js';
import type { Column } from '../../../numerics/lanes/kernels.js';
import type { Lanes } from '../../../numerics/lanes/lanes.js';
import type { Constraint, Parameter } from '../../../numerics/optimiser/likelihood.js';

/** A variance recursion under fixed coefficients, as it moves through real or simulated errors. */
export interface VarianceState {
  /** The variance of the next error. */
  readonly next: number;
  add(error: number): void;
  copyFrom(origin: this): void;
  /** The mean variance of each of the next days under these shocks, where it has a closed form. */
  expectedVariances?(days: number, shock: Distribution): Float64Array;
  /** The same recursion in every lane of a block of paths, where it has a vector kernel. */
  inLanes?(lanes: Lanes): VarianceLanes;
}

export interface VarianceLanes {
  readonly next: Column;
  restart(): void;
  add(errors: Column): void;
}

/**
 * The variances h_t of a sample, and their partial derivatives. Each derivative holds h_{t−1} fixed: the likelihood
 * chains them through `carry`, so a recursion only differentiates a single step.
 */
export interface FilteredVariances {
  variances: Float64Array;
  /** ∂h_t/∂h_{t−1}. */
  carry: Float64Array;
  /** ∂h_t/∂θ, one column for each parameter. */
  byParameter: Float64Array[];
  /** `byError[k][t]` is ∂h_{t+1+k}/∂ε_t. */
  byError: Float64Array[];
  /** A recursion with too many lags for `byError` gives ∂h_t/∂μ here, and then serves a constant mean μ only. */
  byMean?: Float64Array;
}

/** A variance recursion on one sample, in the form that a likelihood needs. Any recursion suits any error family. */
export interface VarianceRecursion {
  readonly parameters: readonly Parameter[];
  /** The usual start comes first. The others are tried where the likelihood may have several peaks. */
  readonly starts: readonly (readonly number[])[];
  /** `all` are the likelihood's parameters, among which the recursion's own begin at `first`. */
  constraints(all: readonly Parameter[], first: number): Constraint[];
  /** The arrays of the result may be overwritten by the next call. */
  filter(values: Float64Array, errors: Float64Array): FilteredVariances;
}

/** Room for the result of a recursion that looks back one day. */
export function blankFilter(parameters: number, days: number): FilteredVariances {
  const [variances, carry, byLastError, ...byParameter] = blankColumns(3 + parameters, days);
  return { variances, carry, byParameter, byError: [byLastError] };
}
