// Loops over columns of a sample. Each is a function of its own, because V8 compiles it tighter than a closure.

/** Columns of zeros in one allocation. */
export function blankColumns(count: number, days: number): Float64Array[] {
  const memory = new Float64Array(count * days);
  return Array.from({ length: count }, (_, i) => memory.subarray(i * days, (i + 1) * days));
}

export function addMultiple(totals: Float64Array, factor: number, column: Float64Array): void {
  for (let t = 0; t < totals.length; t++) totals[t] += factor * column[t];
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
