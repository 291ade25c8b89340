import { Matrix } from 'ml-matrix';
import { crossProducts, invertSymmetric, longRunCrossProducts, sandwich } from './covariance.js';
import { dot, variance } from './statistics.js';

/** Regressors: a row of `width` values for each observation, one after another. A constant is a column of ones. */
export interface Design {
  width: number;
  rows: Float64Array;
}

export function designFromColumns(columns: readonly ArrayLike<number>[]): Design {
  const width = columns.length;
  const rows = new Float64Array(width * columns[0].length);
  columns.forEach((column, j) => {
    for (let t = 0; t < column.length; t++) rows[t * width + j] = column[t];
  });
  return { width, rows };
}

/** Ordinary least squares. Collinear columns share their effect, and a column of zeros gets 0. */
export class LeastSquares {
  readonly coefficients: number[];
  readonly residuals: Float64Array;
  /** The sum of squared residuals over n − rank. */
  readonly residualVariance: number;
  /** Less than the design's width when columns are collinear. */
  readonly rank: number;
  private readonly inverse: Matrix;

  constructor(
    private readonly design: Design,
    private readonly outcomes: Float64Array,
  ) {
    const { width, rows } = design;
    ({ inverse: this.inverse, rank: this.rank } = invertSymmetric(crossProducts(rows, width)));
    const moments = new Array<number>(width).fill(0);
    for (let j = 0; j < width; j++) {
      let total = 0;
      for (let t = 0; t < outcomes.length; t++) total += rows[t * width + j] * outcomes[t];
      moments[j] = total;
    }
    this.coefficients = this.inverse.mmul(Matrix.columnVector(moments)).to1DArray();
    this.residuals = outcomes.slice();
    this.coefficients.forEach((coefficient, j) => {
      for (let t = 0; t < outcomes.length; t++) this.residuals[t] -= coefficient * rows[t * width + j];
    });
    this.residualVariance = dot(this.residuals, this.residuals) / Math.max(1, outcomes.length - this.rank);
  }

  /** About the outcomes' mean; 0 when they are constant. */
  get rSquared(): number {
    const total = variance(this.outcomes) * this.outcomes.length;
    return total > 0 ? 1 - dot(this.residuals, this.residuals) / total : 0;
  }

  /** Of the coefficients, under independent errors of equal variance. */
  classicCovariance(): Matrix {
    return this.inverse.clone().mul(this.residualVariance);
  }

  /** Newey and West (1987), without prewhitening or a small-sample factor. With 0 lags it is White's (1980). */
  neweyWestCovariance(lags = neweyWestLags(this.outcomes.length)): Matrix {
    const { width, rows } = this.design;
    const scores = rows.map((value, at) => value * this.residuals[Math.floor(at / width)]);
    return sandwich(this.inverse, longRunCrossProducts(scores, width, lags));
  }
}

/** ⌊4 (n/100)^(2/9)⌋ (Newey and West 1994). */
export function neweyWestLags(observations: number): number {
  return Math.floor(4 * (observations / 100) ** (2 / 9));
}
