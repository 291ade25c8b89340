import { EigenvalueDecomposition, Matrix } from 'ml-matrix';

/** Directions with a smaller eigenvalue, once the diagonal is 1, count as collinear. */
const COLLINEAR_BELOW = 1e-12;

/** Σ_t x_t x′_{t−lag}, for rows x_t of `width` values laid one after another. */
export function crossProducts(rows: Float64Array, width: number, lag = 0): Matrix {
  const products = new Matrix(width, width);
  for (let i = 0; i < width; i++) {
    for (let j = lag === 0 ? i : 0; j < width; j++) {
      const offset = j - i - lag * width;
      let total = 0;
      for (let at = lag * width + i; at < rows.length; at += width) total += rows[at] * rows[at + offset];
      products.set(i, j, total);
      if (lag === 0) products.set(j, i, total);
    }
  }
  return products;
}

/** Σ_l (1 − |l|/(lags + 1)) Σ_t s_t s′_{t−l} over |l| ≤ lags (Newey and West 1987). */
export function longRunCrossProducts(scores: Float64Array, width: number, lags: number): Matrix {
  const total = crossProducts(scores, width);
  for (let lag = 1; lag <= lags; lag++) {
    const weighted = crossProducts(scores, width, lag).mul(1 - lag / (lags + 1));
    total.add(weighted).add(weighted.transpose());
  }
  return total;
}

/** The inverse of a symmetric matrix over the directions in which it is positive, whatever its variables' units. */
export function invertSymmetric(matrix: Matrix): { inverse: Matrix; rank: number } {
  const scales = matrix.diag().map((entry) => (entry > 0 ? 1 / Math.sqrt(entry) : 0));
  const scaled = matrix.clone().mulRowVector(scales).mulColumnVector(scales);
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(scaled, {
    assumeSymmetric: true,
  });
  const reciprocals = realEigenvalues.map((value) => (value > COLLINEAR_BELOW ? 1 / value : 0));
  const inverse = eigenvectorMatrix.clone().mulRowVector(reciprocals).mmul(eigenvectorMatrix.transpose());
  return {
    inverse: inverse.mulRowVector(scales).mulColumnVector(scales),
    rank: reciprocals.filter((value) => value > 0).length,
  };
}

export function sandwich(bread: Matrix, meat: Matrix): Matrix {
  return bread.mmul(meat).mmul(bread);
}

export function standardErrors(covariance: Matrix): number[] {
  return covariance.diag().map((entry) => Math.sqrt(Math.max(0, entry)));
}
