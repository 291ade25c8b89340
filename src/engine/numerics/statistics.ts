/** A loop that has met several kinds of array is compiled to box each number, which is several times slower. */
function typed(values: ArrayLike<number>): Float64Array {
  return values instanceof Float64Array ? values : new Float64Array(values);
}

export function sum(given: ArrayLike<number>): number {
  const values = typed(given);
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

/** The optimiser's many short arrays are not worth converting, so they have a loop of their own. */
export function dot(left: ArrayLike<number>, right: ArrayLike<number>): number {
  if (left instanceof Float64Array && right instanceof Float64Array) return typedDot(left, right);
  let total = 0;
  for (let i = 0; i < left.length; i++) total += left[i] * right[i];
  return total;
}

function typedDot(left: Float64Array, right: Float64Array): number {
  let total = 0;
  for (let i = 0; i < left.length; i++) total += left[i] * right[i];
  return total;
}

export function clamp(value: number, lowest: number, highest: number): number {
  return value < lowest ? lowest : value > highest ? highest : value;
}

export function meanSquare(values: ArrayLike<number>): number {
  return dot(values, values) / values.length;
}

/** About the mean, with the divisor n − `lostDegrees`. */
export function variance(given: ArrayLike<number>, lostDegrees = 0): number {
  const values = typed(given);
  const centre = mean(values);
  let total = 0;
  for (let i = 0; i < values.length; i++) total += (values[i] - centre) * (values[i] - centre);
  return total / (values.length - lostDegrees);
}

export function standardDeviation(values: ArrayLike<number>, lostDegrees = 0): number {
  return Math.sqrt(variance(values, lostDegrees));
}

/** Of the mean of independent values. */
export function standardErrorOfMean(values: ArrayLike<number>): number {
  return Math.sqrt(variance(values) / Math.max(1, values.length - 1));
}

function standardizedMoment(values: ArrayLike<number>, order: number): number {
  const [centre, spread] = [mean(values), standardDeviation(values)];
  return mean(Float64Array.from(values, (value) => ((value - centre) / spread) ** order));
}

/** NaN for a constant series. */
export function skewness(values: ArrayLike<number>): number {
  return standardizedMoment(values, 3);
}

/** 3 for a normal; NaN for a constant series. */
export function kurtosis(values: ArrayLike<number>): number {
  return standardizedMoment(values, 4);
}

export function minimum(given: ArrayLike<number>): number {
  const values = typed(given);
  let least = Infinity;
  for (let i = 0; i < values.length; i++) if (values[i] < least) least = values[i];
  return least;
}

export function maximum(given: ArrayLike<number>): number {
  const values = typed(given);
  let most = -Infinity;
  for (let i = 0; i < values.length; i++) if (values[i] > most) most = values[i];
  return most;
}

/** At lags 1 to `lags`, about the mean and with the divisor n; zeros for a constant series. */
export function autocorrelations(values: ArrayLike<number>, lags: number): Float64Array {
  const centre = mean(values);
  const centred = Float64Array.from(values).map((value) => value - centre);
  const total = dot(centred, centred);
  return Float64Array.from({ length: lags }, (_, i) =>
    total > 0 ? dot(centred.subarray(i + 1), centred) / total : 0,
  );
}
