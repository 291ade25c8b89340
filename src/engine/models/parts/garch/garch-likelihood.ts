import { LOG_ROOT_TWO_PI } from '../../../numerics/distributions/normal.js';
import {
  atMost,
  type Constraint,
  type Likelihood,
  LogSum,
  MAXIMUM_PERSISTENCE,
  type Parameter,
} from '../../../numerics/optimiser/likelihood.js';
import { digamma, logBeta } from '../../../numerics/special-functions.js';
import { dot, mean } from '../../../numerics/statistics.js';
import type { Columns } from '../../estimator.js';
import { garchInOnePass, type GarchSums, LOG_BATCH } from './garch-one-pass.js';
import { type GarchCoefficients, firstVariance, negativeSquare, nextVariance } from './garch-variance.js';
import { ones } from '../har/har-terms.js';

/** From 2.05 to 200. The likelihood is far closer to a parabola in 1/ν. */
export const DEGREES_OF_FREEDOM: Parameter = {
  name: 'nu',
  lower: 1 / 200,
  upper: 1 / 2.05,
  reciprocal: true,
};

const UNALLOCATED: Float64Array = new Float64Array(0);

type Term = Exclude<keyof GarchCoefficients, 'backcast'>;

const TERMS = {
  none: [],
  constant: ['omega'],
  garch11: ['omega', 'alpha', 'beta'],
  garch21: ['omega', 'alpha', 'alpha2', 'beta'],
  gjr: ['omega', 'alpha', 'gamma', 'beta'],
} satisfies Record<string, Term[]>;

export interface GarchSpecification {
  outcomes: Float64Array;
  /** Regressors of the mean, the constant among them. Left out, the mean is the constant `mu`. */
  mean?: Columns;
  /** With `none`, the variance is its regressors alone. */
  recursion: keyof typeof TERMS;
  /** Regressors of the variance, none negative. Row t is known before outcome t. */
  variance?: Columns;
  errors: 'normal' | 't';
}

/** A regression with GARCH errors, as plain data. */
export interface GarchEquation {
  /** Coefficients in the order of the columns. */
  mean: number[];
  garch: GarchCoefficients;
  variance: number[];
  /** Null for normal errors. */
  degreesOfFreedom: number | null;
}

/**
 * The likelihood of y_t = b′x_t + √h_t z_t, with h_t from `nextVariance` and z_t normal or unit-variance t (Bollerslev
 * 1987). Parameters run: mean, recursion, variance regressors, 1/ν. The gradient takes one backward pass, whatever
 * their number: λ_t = ∂l_t/∂h_t + β λ_{t+1} is the whole effect of h_t on the likelihood.
 */
export class GarchLikelihood implements Likelihood {
  readonly parameters: Parameter[];
  readonly constraints: Constraint[] = [];
  readonly observations: number;
  readonly terms: readonly Term[];
  /** As `filterAt` left them. */
  residuals = UNALLOCATED;
  variances = UNALLOCATED;
  private readonly meanNames: string[];
  private meanColumns: Float64Array[] = [];
  private readonly varianceColumns: Float64Array[];
  /** x_t: the variance regressors' effect. */
  private added = UNALLOCATED;
  /** ∂l_t/∂ε_t and ∂l_t/∂h_t, which the backward pass turns into whole effects. */
  private byResidual = UNALLOCATED;
  private byVariance = UNALLOCATED;
  private readonly takesOnePass: boolean;
  private last: { values: Float64Array; logLikelihood: number; logVariances: number } | undefined;

  constructor(
    private readonly specification: GarchSpecification,
    private readonly backcast: number,
  ) {
    const { outcomes, recursion, errors, variance = {} } = specification;
    this.observations = outcomes.length;
    this.terms = TERMS[recursion];
    this.meanNames = specification.mean ? Object.keys(specification.mean) : ['mu'];
    this.varianceColumns = Object.values(variance);
    this.takesOnePass =
      (recursion === 'garch11' || recursion === 'gjr') &&
      this.varianceColumns.length === 0 &&
      specification.mean === undefined;

    const least = 1e-6 * backcast;
    const bounds = {
      omega: { lower: least },
      alpha: { lower: 0, upper: 1 },
      alpha2: { lower: -1, upper: 1 },
      gamma: { lower: -1, upper: 2 },
      beta: { lower: 0, upper: 1 },
    };
    this.parameters = [
      ...this.meanNames.map((name) => ({ name })),
      ...this.terms.map((name) => ({ name, ...bounds[name] })),
      ...Object.entries(variance).map(([name, column]) => ({
        name,
        lower: recursion === 'none' ? least / mean(column) : 0,
      })),
      ...(errors === 't' ? [DEGREES_OF_FREEDOM] : []),
    ];
    if (this.terms.includes('beta')) {
      const weights = { alpha: 1, alpha2: 1, gamma: 0.5, beta: 1 };
      this.constraints.push(atMost(this.parameters, weights, MAXIMUM_PERSISTENCE));
    }
    if (recursion === 'gjr') this.constraints.push(atMost(this.parameters, { alpha: -1, gamma: -1 }, 0));
    if (recursion === 'garch21') this.constraints.push(positiveWeights(this.meanNames.length + 1));
  }

  equation(values: ArrayLike<number>): GarchEquation {
    const first = this.meanNames.length;
    const afterTerms = first + this.terms.length;
    const term = (name: Term): number =>
      this.terms.includes(name) ? values[first + this.terms.indexOf(name)] : 0;
    return {
      mean: this.meanNames.map((_, j) => values[j]),
      garch: {
        omega: term('omega'),
        alpha: term('alpha'),
        alpha2: term('alpha2'),
        gamma: term('gamma'),
        beta: term('beta'),
        backcast: this.backcast,
      },
      variance: this.varianceColumns.map((_, j) => values[afterTerms + j]),
      degreesOfFreedom: this.specification.errors === 't' ? 1 / values[values.length - 1] : null,
    };
  }

  evaluate(values: Float64Array, gradient: Float64Array, scores?: Float64Array): number {
    this.last = undefined;
    const equation = this.equation(values);
    const { logVariances, logKernels, weightedSquares } =
      this.takesOnePass && !scores
        ? this.onePass(equation, gradient)
        : this.twoPasses(equation, gradient, scores);
    if (!Number.isFinite(logVariances)) return -Infinity;
    const nu = equation.degreesOfFreedom;
    if (nu !== null) {
      const byNu = this.observations * peakSlope(nu) - logKernels / 2 + weightedSquares / (2 * (nu - 2));
      gradient[values.length - 1] = -nu * nu * byNu;
    }
    const logLikelihood = this.total(nu, logVariances, nu === null ? weightedSquares : logKernels);
    this.last = { values: values.slice(), logLikelihood, logVariances };
    return logLikelihood;
  }

  private onePass({ mean, garch, degreesOfFreedom }: GarchEquation, gradient: Float64Array): GarchSums {
    const pass = garchInOnePass(this.specification.outcomes, mean[0], garch, degreesOfFreedom);
    gradient[0] = pass.gradient.mu;
    this.terms.forEach((term, j) => (gradient[1 + j] = pass.gradient[term]));
    return pass;
  }

  private twoPasses(equation: GarchEquation, gradient: Float64Array, scores?: Float64Array): GarchSums {
    const sums = this.filter(equation);
    const { meanColumns, varianceColumns } = this;
    if (!Number.isFinite(sums.logVariances)) return sums;
    if (scores) this.writeScores(equation, scores);

    const byTerm = this.propagateBack(equation.garch);
    let at = 0;
    for (const column of meanColumns) gradient[at++] = -dot(column, this.byResidual);
    for (const term of this.terms) gradient[at++] = byTerm[term];
    for (const column of varianceColumns) gradient[at++] = dot(column, this.byVariance);
    return sums;
  }

  /** Makes `residuals` and `variances` those of the given values. */
  filterAt(values: Float64Array): void {
    this.last = undefined;
    this.filter(this.equation(values));
  }

  /** The log-likelihood, less what it would be with the same errors and the variance fixed at its geometric mean. */
  gainOverConstantVariance(values: Float64Array): number {
    if (!this.last?.values.every((value, j) => value === values[j]))
      this.evaluate(values, new Float64Array(values.length));
    if (!this.last) return NaN;
    const { observations } = this;
    const { mean, degreesOfFreedom: nu } = this.equation(values);
    // One pass leaves no residuals behind.
    const [series, centre] = this.takesOnePass ? [this.specification.outcomes, mean[0]] : [this.residuals, 0];
    const { logLikelihood, logVariances } = this.last;
    const precision = Math.exp(-logVariances / observations);
    return logLikelihood - this.total(nu, logVariances, constantMisfit(series, centre, precision, nu));
  }

  /** `misfit` is Σ ε²/h for normal errors, and Σ log(1 + ε²/((ν − 2)h)) for t errors. */
  private total(nu: number | null, logVariances: number, misfit: number): number {
    if (nu === null) return -this.observations * LOG_ROOT_TWO_PI - 0.5 * (logVariances + misfit);
    const logPeak = -logBeta(nu / 2, 0.5) - 0.5 * Math.log(nu - 2);
    return this.observations * logPeak - 0.5 * (logVariances + (nu + 1) * misfit);
  }

  /** Left until it is needed, which in a warm refit by one pass is never. */
  private allocate(): void {
    const days = this.observations;
    this.meanColumns = Object.values(this.specification.mean ?? { mu: ones(days) });
    const memory = new Float64Array(5 * days);
    [this.residuals, this.variances, this.added, this.byResidual, this.byVariance] = [0, 1, 2, 3, 4].map(
      (i) => memory.subarray(i * days, (i + 1) * days),
    );
  }

  private filter(equation: GarchEquation): GarchSums {
    if (this.residuals === UNALLOCATED) this.allocate();
    const { residuals, added, meanColumns, varianceColumns } = this;
    residuals.set(this.specification.outcomes);
    meanColumns.forEach((column, j) => addMultiple(residuals, -equation.mean[j], column));
    if (varianceColumns.length > 0) added.fill(0);
    varianceColumns.forEach((column, j) => addMultiple(added, equation.variance[j], column));
    return this.propagateForward(equation.garch, equation.degreesOfFreedom);
  }

  private propagateForward(garch: GarchCoefficients, nu: number | null): GarchSums {
    const { residuals, variances, added, byResidual, byVariance } = this;
    const tailWeight = nu === null ? 0 : 1 / (nu - 2);
    const peakWeight = nu === null ? 1 : (nu + 1) / (nu - 2);
    const perBackcast = 1 / garch.backcast;
    let next = firstVariance(garch);
    let lastSquare = garch.backcast;
    let logVariances = 0;
    let logKernels = 0;
    let weightedSquares = 0;
    for (let t = 0; t < residuals.length;) {
      // One logarithm serves a batch of products, taken relative to the backcast so that they stay in range.
      const end = Math.min(t + LOG_BATCH, residuals.length);
      let varianceProduct = 1;
      let kernelProduct = 1;
      for (; t < end; t++) {
        const error = residuals[t];
        const variance = (variances[t] = next + added[t]);
        if (!(variance > 0)) return { logVariances: NaN, logKernels: NaN, weightedSquares: NaN };
        next = nextVariance(garch, error, lastSquare, variance);
        lastSquare = error * error;
        const widened = variance + tailWeight * lastSquare;
        const reciprocal = 1 / (variance * widened);
        const weighted = peakWeight * error * variance * reciprocal;
        varianceProduct *= variance * perBackcast;
        kernelProduct *= widened * perBackcast;
        weightedSquares += weighted * error;
        byResidual[t] = -weighted;
        byVariance[t] = 0.5 * widened * reciprocal * (weighted * error - 1);
      }
      logVariances += Math.log(varianceProduct);
      logKernels += Math.log(kernelProduct / varianceProduct);
    }
    logVariances += residuals.length * Math.log(garch.backcast);
    return { logVariances, logKernels, weightedSquares };
  }

  private propagateBack({ alpha, alpha2, gamma, beta }: GarchCoefficients): Record<Term, number> {
    const { residuals, variances, byResidual, byVariance, backcast } = this;
    let byOmega = 0;
    let byAlpha = 0;
    let byAlpha2 = 0;
    let byGamma = 0;
    let byBeta = 0;
    // λ_{t+1} and λ_{t+2}.
    let next = 0;
    let afterNext = 0;
    for (let t = residuals.length - 1; t >= 0; t--) {
      const error = residuals[t];
      byAlpha += next * error * error;
      byAlpha2 += afterNext * error * error;
      byGamma += next * negativeSquare(error);
      byBeta += next * variances[t];
      byResidual[t] +=
        2 * error * (alpha * next + alpha2 * afterNext) + gamma * next * (error - Math.abs(error));
      afterNext = next;
      next = byVariance[t] += beta * next;
      byOmega += next;
    }
    return {
      omega: byOmega,
      alpha: byAlpha + next * backcast,
      alpha2: byAlpha2 + (next + afterNext) * backcast,
      gamma: byGamma + (next * backcast) / 2,
      beta: byBeta + next * backcast,
    };
  }

  /** Each observation's own gradient needs ∂h_t/∂θ = (θ's direct effect on h_t) + β ∂h_{t−1}/∂θ, carried forward. */
  private writeScores({ garch, degreesOfFreedom: nu }: GarchEquation, scores: Float64Array): void {
    const { residuals, variances, byResidual, byVariance, backcast, observations } = this;
    const width = this.parameters.length;
    const direct = new Float64Array(observations + 2);
    let at = 0;
    const carryForward = (effects: Float64Array): void => {
      const column = at++;
      let slope = 0;
      for (let t = 0; t < observations; t++) {
        slope = effects[t] + garch.beta * slope;
        scores[t * width + column] += byVariance[t] * slope;
      }
    };

    for (const column of this.meanColumns) {
      direct.fill(0);
      for (let t = 0; t < observations; t++) {
        const error = residuals[t];
        scores[t * width + at] = -column[t] * byResidual[t];
        direct[t + 1] -= column[t] * (2 * garch.alpha * error + garch.gamma * (error - Math.abs(error)));
        direct[t + 2] -= column[t] * 2 * garch.alpha2 * error;
      }
      carryForward(direct);
    }
    for (const term of this.terms) {
      direct.fill(term === 'omega' ? 1 : term === 'gamma' ? backcast / 2 : backcast);
      if (term === 'beta') direct.set(variances, 1);
      else if (term === 'gamma')
        for (let t = 0; t < observations; t++) direct[t + 1] = negativeSquare(residuals[t]);
      else if (term !== 'omega') {
        const lag = term === 'alpha' ? 1 : 2;
        for (let t = 0; t < observations; t++) direct[t + lag] = residuals[t] * residuals[t];
      }
      carryForward(direct);
    }
    this.varianceColumns.forEach(carryForward);
    if (nu === null) return;
    const peak = peakSlope(nu);
    for (let t = 0; t < observations; t++) {
      const logKernel = Math.log(1 + (residuals[t] * residuals[t]) / ((nu - 2) * variances[t]));
      scores[t * width + at] =
        -nu * nu * (peak - logKernel / 2 - (byResidual[t] * residuals[t]) / (2 * (nu - 2)));
    }
  }
}

/** The derivative by ν of the log density of the unit-variance t at 0. */
export function peakSlope(nu: number): number {
  return 0.5 * (digamma((nu + 1) / 2) - digamma(nu / 2) - 1 / (nu - 2));
}

/** α₂ + αβ ≥ 0 keeps every ARCH(∞) weight of a GARCH(2,1) positive (Nelson and Cao 1992). */
function positiveWeights(alphaAt: number): Constraint {
  return {
    slack: (values) => values[alphaAt + 1] + values[alphaAt] * values[alphaAt + 2],
    gradient: (values) => {
      const gradient = new Float64Array(values.length);
      gradient.set([values[alphaAt + 2], 1, values[alphaAt]], alphaAt);
      return gradient;
    },
  };
}

/** The misfit of `GarchLikelihood.total` when every variance is 1/precision. */
function constantMisfit(series: Float64Array, centre: number, precision: number, nu: number | null): number {
  const logKernels = new LogSum();
  const tailWeight = nu === null ? 0 : 1 / (nu - 2);
  let squares = 0;
  for (let t = 0; t < series.length; t++) {
    const error = series[t] - centre;
    squares += precision * error * error;
    logKernels.add(1 + tailWeight * precision * error * error);
  }
  return nu === null ? squares : logKernels.total;
}

function addMultiple(totals: Float64Array, factor: number, column: Float64Array): void {
  for (let t = 0; t < totals.length; t++) totals[t] += factor * column[t];
}
