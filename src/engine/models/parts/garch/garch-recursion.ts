import { addMultiple, blankColumns } from '../../../numerics/columns.js';
import {
  atMost,
  type Constraint,
  MAXIMUM_PERSISTENCE,
  type Parameter,
} from '../../../numerics/optimiser/likelihood.js';
import { mean } from '../../../numerics/statistics.js';
import type { Columns } from '../../estimator.js';
import {
  firstVariance,
  type GarchCoefficients,
  negativeSquare,
  nextVariance,
  NO_GARCH,
} from './garch-variance.js';
import type { FilteredVariances, VarianceRecursion } from './recursion.js';

type Term = Exclude<keyof GarchCoefficients, 'backcast'>;

const TERMS = {
  none: [],
  constant: ['omega'],
  garch11: ['omega', 'alpha', 'beta'],
  garch21: ['omega', 'alpha', 'alpha2', 'beta'],
  gjr: ['omega', 'alpha', 'gamma', 'beta'],
} satisfies Record<string, Term[]>;

/** With `none`, the variance is its regressors alone. */
export type GarchForm = keyof typeof TERMS;

/** The usual start, then those of a short and of a very long memory. */
export const MEMORIES = [
  { alpha: 0.08, beta: 0.87 },
  { alpha: 0.15, beta: 0.4 },
  { alpha: 0.01, beta: 0.985 },
];

/** The recursion of `nextVariance` in one of its forms. Its parameters are the form's terms, then any regressors'. */
export class GarchRecursion implements VarianceRecursion {
  readonly terms: readonly Term[];
  readonly parameters: Parameter[];
  readonly starts: number[][];
  private readonly regressors: Float64Array[];
  private columns: Float64Array[] | undefined;

  /** No regressor may be negative, and its row t is known before outcome t. */
  constructor(
    private readonly form: GarchForm,
    private readonly backcast: number,
    regressors: Columns = {},
  ) {
    this.terms = TERMS[form];
    this.regressors = Object.values(regressors);
    const levels = this.regressors.map((column) => mean(column));
    const least = 1e-6 * backcast;
    const bounds = {
      omega: { lower: least },
      alpha: { lower: 0, upper: 1 },
      alpha2: { lower: -1, upper: 1 },
      gamma: { lower: -1, upper: 2 },
      beta: { lower: 0, upper: 1 },
    };
    this.parameters = [
      ...this.terms.map((name) => ({ name, ...bounds[name] })),
      ...Object.keys(regressors).map((name, j) => ({ name, lower: form === 'none' ? least / levels[j] : 0 })),
    ];
    // A start has the sample's variance, of which the constant and the regressors share what the recursion leaves.
    this.starts = (this.terms.includes('beta') ? MEMORIES : [{ alpha: 0, beta: 0 }]).map(
      ({ alpha, beta }) => {
        const share = ((1 - alpha - beta) * backcast) / (levels.length + (form === 'none' ? 0 : 1));
        const gamma = form === 'gjr' ? alpha : 0;
        const start = { omega: share, alpha: alpha - gamma / 2, alpha2: 0, gamma, beta };
        return [
          ...this.terms.map((term) => start[term]),
          ...levels.map((level) => (level > 0 ? share / level : 0)),
        ];
      },
    );
  }

  constraints(all: readonly Parameter[], first: number): Constraint[] {
    if (!this.terms.includes('beta')) return [];
    const stationary = atMost(all, { alpha: 1, alpha2: 1, gamma: 0.5, beta: 1 }, MAXIMUM_PERSISTENCE);
    if (this.form === 'gjr') return [stationary, atMost(all, { alpha: -1, gamma: -1 }, 0)];
    return this.form === 'garch21' ? [stationary, positiveWeights(first + 1)] : [stationary];
  }

  coefficients(values: ArrayLike<number>): GarchCoefficients {
    const coefficients = { ...NO_GARCH, backcast: this.backcast };
    this.terms.forEach((term, j) => (coefficients[term] = values[j]));
    return coefficients;
  }

  filter(values: Float64Array, errors: Float64Array): FilteredVariances {
    const { backcast, terms, regressors } = this;
    const days = errors.length;
    const garch = this.coefficients(values);
    const { alpha, alpha2, gamma, beta } = garch;
    // The first three start two days early, with what stands for the time before the sample.
    this.columns ??= blankColumns(8, days + 2);
    const [squares, falls, variances, added, byLast, byOlder, carry, ones] = this.columns;
    squares[0] = squares[1] = variances[1] = backcast;
    falls[1] = backcast / 2;
    if (regressors.length > 0) added.fill(0);
    regressors.forEach((column, j) => addMultiple(added.subarray(0, days), values[terms.length + j], column));

    let next = firstVariance(garch);
    for (let t = 0; t < days; t++) {
      const error = errors[t];
      const variance = (variances[t + 2] = next + added[t]);
      next = nextVariance(garch, error, squares[t + 1], variance);
      squares[t + 2] = error * error;
      falls[t + 2] = negativeSquare(error);
      byLast[t] = 2 * alpha * error + gamma * (error - Math.abs(error));
      carry[t] = beta;
      byOlder[t] = 2 * alpha2 * error;
    }
    const lagged = (column: Float64Array, lag: number): Float64Array =>
      column.subarray(2 - lag, 2 - lag + days);
    if (ones[0] !== 1) ones.fill(1);
    const byTerm = {
      omega: lagged(ones, 0),
      alpha: lagged(squares, 1),
      alpha2: lagged(squares, 2),
      gamma: lagged(falls, 1),
      beta: lagged(variances, 1),
    };
    return {
      variances: lagged(variances, 0),
      carry,
      byParameter: [...terms.map((term) => byTerm[term]), ...regressors],
      byError: this.form === 'garch21' ? [byLast, byOlder] : [byLast],
    };
  }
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
