export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

export function dot(left: ArrayLike<number>, right: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < left.length; i++) total += left[i] * right[i];
  return total;
}

export function meanSquare(values: ArrayLike<number>): number {
  return dot(values, values) / values.length;
}

/** About the mean, with the divisor n − `lostDegrees`. */
export function variance(values: ArrayLike<number>, lostDegrees = 0): number {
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

export function minimum(values: ArrayLike<number>): number {
  let least = Infinity;
  for (let i = 0; i < values.length; i++) if (values[i] < least) least = values[i];
  return least;
}

export function maximum(values: ArrayLike<number>): number {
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
