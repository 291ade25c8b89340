// Loops over columns of a sample. Each is a function of its own, because V8 compiles it tighter than a closure.

/** Columns of zeros in one allocation. */
export function blankColumns(count: number, days: number): Float64Array[] {
  const memory = new Float64Array(count * days);
  return Array.from({ length: count }, (_, i) => memory.subarray(i * days, (i + 1) * days));
}

/** Adds factor · column to the totals, and gives the totals back. */
export function addMultiple(totals: Float64Array, factor: number, column: Float64Array): Float64Array {
  for (let t = 0; t < totals.length; t++) totals[t] += factor * column[t];
  return totals;
}

export function addProducts(
  totals: Float64Array,
  factor: number,
  left: Float64Array,
  right: Float64Array,
): void {
  for (let t = 0; t < totals.length; t++) totals[t] += factor * left[t] * right[t];
}

/** Writes a column of a matrix that is stored by rows. */
export function setColumn(matrix: Float64Array, width: number, at: number, column: Float64Array): void {
  for (let t = 0; t < column.length; t++) matrix[t * width + at] = column[t];
}

/** A dot product in four running sums, which a processor adds side by side. */
export function quickDot(left: Float64Array, right: Float64Array): number {
  let first = 0;
  let second = 0;
  let third = 0;
  let fourth = 0;
  let t = 0;
  for (; t + 3 < left.length; t += 4) {
    first += left[t] * right[t];
    second += left[t + 1] * right[t + 1];
    third += left[t + 2] * right[t + 2];
    fourth += left[t + 3] * right[t + 3];
  }
  for (; t < left.length; t++) first += left[t] * right[t];
  return first + second + third + fourth;
}

/** Σ factors[j] · columns[j]. Four columns share each pass, which is quicker than one at a time. */
export function combineColumns(
  columns: readonly Float64Array[],
  factors: Float64Array,
  rows: number,
): Float64Array {
  const totals = new Float64Array(rows);
  for (let at = 0; at < columns.length; at += 4) {
    const a = columns[at];
    const [b, c, d] = [columns[at + 1] ?? a, columns[at + 2] ?? a, columns[at + 3] ?? a];
    const [p, q, r, s] = [0, 1, 2, 3].map((next) => (at + next < columns.length ? factors[at + next] : 0));
    for (let row = 0; row < rows; row++) totals[row] += p * a[row] + q * b[row] + (r * c[row] + s * d[row]);
  }
  return totals;
}

/** The dot product of each column with the vector. */
export function dotColumns(columns: readonly Float64Array[], vector: Float64Array): Float64Array {
  const products = new Float64Array(columns.length + 3);
  for (let at = 0; at < columns.length; at += 4) {
    const a = columns[at];
    const [b, c, d] = [columns[at + 1] ?? a, columns[at + 2] ?? a, columns[at + 3] ?? a];
    let [p, q, r, s] = [0, 0, 0, 0];
    for (let row = 0; row < vector.length; row++) {
      const value = vector[row];
      p += value * a[row];
      q += value * b[row];
      r += value * c[row];
      s += value * d[row];
    }
    products.set([p, q, r, s], at);
  }
  return products.subarray(0, columns.length);
}
