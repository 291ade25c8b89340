import {
  type Constraint,
  type Likelihood,
  LogSum,
  type Parameter,
} from '../../../numerics/optimiser/likelihood.js';
import { addMultiple, addProducts, blankColumns, quickDot, setColumn } from '../../../numerics/columns.js';
import type { Columns } from '../../estimator.js';
import type { ErrorFamily } from '../errors/error-family.js';
import { ones } from '../har/har-terms.js';
import { type FilteredVariances, type VarianceRecursion } from './recursion.js';

export interface Regression {
  outcomes: Float64Array;
  /** Regressors of the mean, the constant among them. Left out, the mean is the constant `mu`. */
  mean?: Columns;
}

interface Workspace {
  meanColumns: Float64Array[];
  residuals: Float64Array;
  shocks: Float64Array;
  /** ∂l_t/∂ε_t and ∂l_t/∂h_t, where l_t is the log-likelihood of day t. */
  byResidual: Float64Array;
  byVariance: Float64Array;
}

/**
 * The likelihood of y_t = b′x_t + ε_t with ε_t = √h_t z_t, for any recursion of h and any family of z. The parameters
 * run in that order: the mean's, the recursion's and the family's.
 */
export class VarianceLikelihood implements Likelihood {
  readonly parameters: Parameter[];
  readonly constraints: Constraint[];
  readonly observations: number;
  private readonly means: number;
  private workspace: Workspace | undefined;

  constructor(
    protected readonly regression: Regression,
    readonly recursion: VarianceRecursion,
    readonly family: ErrorFamily,
  ) {
    const names = regression.mean ? Object.keys(regression.mean) : ['mu'];
    this.means = names.length;
    this.observations = regression.outcomes.length;
    this.parameters = [...names.map((name) => ({ name })), ...recursion.parameters, ...family.parameters];
    this.constraints = recursion.constraints(this.parameters, this.means);
  }

  split(values: Float64Array): Record<'mean' | 'recursion' | 'family', Float64Array> {
    const end = this.means + this.recursion.parameters.length;
    return {
      mean: values.slice(0, this.means),
      recursion: values.slice(this.means, end),
      family: values.slice(end),
    };
  }

  evaluate(values: Float64Array, gradient: Float64Array, scores?: Float64Array): number {
    const { family, observations } = this;
    const { filtered, logVariances } = this.filter(values);
    if (!Number.isFinite(logVariances)) return -Infinity;
    const { meanColumns, residuals, shocks, byResidual, byVariance } = this.work;
    const byParameter = new Float64Array(family.parameters.length);
    const daily = scores && blankColumns(byParameter.length, observations);
    const logDensity = family.evaluate(this.split(values).family, shocks, {
      byShock: byResidual,
      byParameter,
      daily,
    });
    // With l = log f(z) − ½ log h and z = ε/√h, the slope in z gives those in ε and h. `byVariance` holds 1/√h so far.
    for (let t = 0; t < residuals.length; t++) {
      const precision = byVariance[t];
      byVariance[t] = -0.5 * precision * precision * (1 + byResidual[t] * shocks[t]);
      byResidual[t] *= precision;
    }
    if (daily) this.writeScores(filtered, daily, scores);

    propagateBack(filtered, byResidual, byVariance);
    gradient.set([
      ...meanColumns.map((column) => -quickDot(column, byResidual)),
      ...filtered.byParameter.map((column) => quickDot(column, byVariance)),
      ...byParameter,
    ]);
    if (filtered.byMean) gradient[0] += quickDot(filtered.byMean, byVariance);
    return logDensity - logVariances / 2;
  }

  /** The residuals ε, their variances h and the shocks z at the given values. They hold until the next call. */
  filterAt(values: Float64Array): Record<'residuals' | 'variances' | 'shocks', Float64Array> {
    const { residuals, shocks } = this.work;
    return { residuals, shocks, variances: this.filter(values).filtered.variances };
  }

  /** The log-likelihood, less what it would be with the same errors and the variance fixed at its geometric mean. */
  gainOverConstantVariance(values: Float64Array, logLikelihood: number): number {
    const logVariances = this.logVariancesAt(values);
    const { mean, family } = this.split(values);
    const residuals = this.residualsAt(mean);
    const { shocks, byResidual: byShock } = this.work;
    const precision = Math.exp(-logVariances / (2 * residuals.length));
    for (let t = 0; t < residuals.length; t++) shocks[t] = precision * residuals[t];
    const logDensity = this.family.evaluate(family, shocks, { byShock, byParameter: family.slice() });
    return logLikelihood - (logDensity - logVariances / 2);
  }

  /** Σ log h. */
  protected logVariancesAt(values: Float64Array): number {
    return this.filter(values).logVariances;
  }

  private get work(): Workspace {
    if (this.workspace) return this.workspace;
    const [residuals, shocks, byResidual, byVariance] = blankColumns(4, this.observations);
    const meanColumns = Object.values(this.regression.mean ?? { mu: ones(this.observations) });
    return (this.workspace = { meanColumns, residuals, shocks, byResidual, byVariance });
  }

  private residualsAt(mean: Float64Array): Float64Array {
    const { residuals, meanColumns } = this.work;
    residuals.set(this.regression.outcomes);
    meanColumns.forEach((column, j) => addMultiple(residuals, -mean[j], column));
    return residuals;
  }

  /** `logVariances` is NaN if a variance is not positive. */
  private filter(values: Float64Array): { filtered: FilteredVariances; logVariances: number } {
    const { mean, recursion } = this.split(values);
    const residuals = this.residualsAt(mean);
    const filtered = this.recursion.filter(recursion, residuals);
    const { variances } = filtered;
    const { shocks, byVariance: precisions } = this.work;
    const logPrecisions = new LogSum();
    for (let t = 0; t < residuals.length; t++) {
      const precision = (precisions[t] = 1 / Math.sqrt(variances[t]));
      shocks[t] = residuals[t] * precision;
      logPrecisions.add(precision);
    }
    return { filtered, logVariances: -2 * logPrecisions.total };
  }

  /** Each day's own gradient needs the whole derivative dh_t/dθ = ∂h_t/∂θ + carry_t · dh_{t−1}/dθ, carried forward. */
  private writeScores(filtered: FilteredVariances, ofFamily: Float64Array[], scores: Float64Array): void {
    const { meanColumns, byResidual, byVariance } = this.work;
    const { carry, byError, byMean } = filtered;
    const width = this.parameters.length;
    const slopes = new Float64Array(this.observations);
    let at = 0;
    for (const column of meanColumns) {
      slopes.fill(0);
      byError.forEach((byLag, lag) => addProducts(slopes.subarray(1 + lag), -1, column, byLag));
      if (byMean) slopes.set(byMean);
      carryForward(slopes, slopes, carry, byVariance);
      addProducts(slopes, -1, column, byResidual);
      setColumn(scores, width, at++, slopes);
    }
    for (const effects of filtered.byParameter) {
      carryForward(slopes, effects, carry, byVariance);
      setColumn(scores, width, at++, slopes);
    }
    for (const column of ofFamily) setColumn(scores, width, at++, column);
  }
}

/** Writes ∂l_t/∂h_t · dh_t/dθ, given the `effects` ∂h_t/∂θ. */
function carryForward(
  to: Float64Array,
  effects: Float64Array,
  carry: Float64Array,
  byVariance: Float64Array,
): void {
  let slope = 0;
  for (let t = 0; t < to.length; t++) {
    slope = effects[t] + carry[t] * slope;
    to[t] = byVariance[t] * slope;
  }
}

/**
 * Turns the effects of h_t and ε_t on day t's likelihood into their effects on the whole sample's, in one backward pass
 * whatever the number of parameters: λ_t = ∂l_t/∂h_t + carry_{t+1} · λ_{t+1}.
 */
function propagateBack(
  { carry, byError }: FilteredVariances,
  byResidual: Float64Array,
  byVariance: Float64Array,
): void {
  let carried = 0;
  for (let t = byVariance.length - 1; t >= 0; t--) carried = carry[t] * (byVariance[t] += carried);
  byError.forEach((byLag, lag) =>
    addProducts(byResidual.subarray(0, -1 - lag), 1, byLag, byVariance.subarray(1 + lag)),
  );
}
