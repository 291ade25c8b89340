import { LOG_ROOT_TWO_PI } from '../../../numerics/distributions/normal.js';
import type { Columns } from '../../estimator.js';
import { ERROR_FAMILIES, type ErrorName } from '../errors/error-distribution.js';
import type { FittedErrors } from '../errors/error-family.js';
import { studentLikelihood } from '../errors/student-errors.js';
import { garchInOnePass } from './garch-one-pass.js';
import { type GarchForm, GarchRecursion } from './garch-recursion.js';
import type { GarchCoefficients } from './garch-variance.js';
import { type Regression, VarianceLikelihood } from './variance-likelihood.js';

export interface GarchSpecification extends Regression {
  recursion: GarchForm;
  /** Regressors of the variance, none negative. Row t is known before outcome t. */
  variance?: Columns;
  errors: ErrorName;
}

/** A regression with GARCH errors, as plain data. */
export interface GarchEquation extends FittedErrors {
  /** Coefficients in the order of the columns. */
  mean: number[];
  garch: GarchCoefficients;
  variance: number[];
}

/** The likelihood of a regression with GARCH errors. The commonest cases take the fused kernel `garchInOnePass`. */
export class GarchLikelihood extends VarianceLikelihood {
  declare readonly recursion: GarchRecursion;
  private readonly takesOnePass: boolean;
  private lastPass: { values: Float64Array; logVariances: number } | undefined;

  constructor(specification: GarchSpecification, backcast: number) {
    const { mean, recursion, variance = {}, errors } = specification;
    super(specification, new GarchRecursion(recursion, backcast, variance), ERROR_FAMILIES[errors]);
    this.takesOnePass =
      (recursion === 'garch11' || recursion === 'gjr') &&
      (errors === 't' || errors === 'normal') &&
      Object.keys(variance).length === 0 &&
      mean === undefined;
  }

  equation(values: Float64Array): GarchEquation {
    const { mean, recursion, family } = this.split(values);
    return {
      mean: [...mean],
      garch: this.recursion.coefficients(recursion),
      variance: [...recursion].slice(this.recursion.terms.length),
      ...this.family.fitted(family),
    };
  }

  override evaluate(values: Float64Array, gradient: Float64Array, scores?: Float64Array): number {
    if (scores || !this.takesOnePass) return super.evaluate(values, gradient, scores);
    const { mean, garch, degreesOfFreedom: nu } = this.equation(values);
    const pass = garchInOnePass(this.regression.outcomes, mean[0], garch, nu);
    const { logVariances, logKernels, weightedSquares } = pass;
    if (!Number.isFinite(logVariances)) return -Infinity;
    this.lastPass = { values: values.slice(), logVariances };
    gradient[0] = pass.gradient.mu;
    this.recursion.terms.forEach((term, j) => (gradient[1 + j] = pass.gradient[term]));
    if (nu === null) return -this.observations * LOG_ROOT_TWO_PI - (logVariances + weightedSquares) / 2;
    const { logLikelihood, slope } = studentLikelihood(nu, this.observations, logKernels, weightedSquares);
    gradient[values.length - 1] = slope;
    return logLikelihood - logVariances / 2;
  }

  protected override logVariancesAt(values: Float64Array): number {
    const { lastPass } = this;
    return lastPass?.values.every((value, j) => value === values[j])
      ? lastPass.logVariances
      : super.logVariancesAt(values);
  }
}
