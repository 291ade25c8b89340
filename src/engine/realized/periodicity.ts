import { meanSquare } from '../numerics/statistics.js';

/** How volatility varies through the day, with an entry for each step of the grid. */
export interface Periodicity {
  /** The step's variance, in proportion to the others'. */
  variance: Float64Array;
  /** The returns that it rests on; 0 where there were too few, and the variance is then the mean one. */
  observations: Float64Array;
}

/** A day's returns, and the standard deviation of its average step. */
export interface ScaledDay {
  returns: Float64Array;
  scale: number;
}

const FEWEST_RETURNS = 15;
/** The 99% quantile of χ²(1). */
const OUTLIER_SQUARE = 6.635;
/** The shortest half of few values is often far too narrow, so the outlier bound widens by this over their number. */
const SMALL_SAMPLE = 20;

/** 0.741 · the narrowest range that holds ⌊n/2⌋ + 1 of the sorted values (Chorro, Ielpo and Sévi 2017, 16). */
function shortestHalf(sorted: Float64Array): number {
  const reach = Math.floor(sorted.length / 2);
  let narrowest = Infinity;
  for (let low = 0; low + reach < sorted.length; low++) {
    narrowest = Math.min(narrowest, sorted[low + reach] - sorted[low]);
  }
  return 0.741 * narrowest;
}

/** 1.081 · the mean square of the values within √6.635 `spread` of zero; of them all, if none is. */
function weightedVariance(values: Float64Array, spread: number): number {
  const limit = OUTLIER_SQUARE * (spread * (1 + SMALL_SAMPLE / values.length)) ** 2;
  let [sum, kept] = [0, 0];
  for (let index = 0; index < values.length; index++) {
    const square = values[index] * values[index];
    if (square > limit) continue;
    sum += square;
    kept++;
  }
  return kept > 0 ? (1.081 * sum) / kept : meanSquare(values);
}

/** One step's standardised returns, sorted. Zeros are idle or missing prices, and would collapse the shortest half. */
function sampleStep(days: readonly ScaledDay[], step: number): Float64Array {
  const values = new Float64Array(days.length);
  let size = 0;
  for (const { returns, scale } of days) {
    if (step < returns.length && returns[step] !== 0) values[size++] = returns[step] / scale;
  }
  return values.subarray(0, size).sort();
}

/**
 * The weighted standard deviation of Boudt, Croux and Laurent (2011): for each step, the variance of the
 * standardised returns that are not outliers by the shortest-half scale, itself normalised to a mean square of 1.
 */
export function estimatePeriodicity(days: readonly ScaledDay[]): Periodicity {
  const steps = days.reduce((most, { returns }) => Math.max(most, returns.length), 0);
  const known = Array.from({ length: steps }, (_, step) => ({ step, values: sampleStep(days, step) })).filter(
    ({ values }) => values.length >= FEWEST_RETURNS,
  );
  const spreads = known.map(({ values }) => shortestHalf(values));
  const unit = Math.sqrt(meanSquare(spreads));
  const variances = known.map(({ values }, index) => weightedVariance(values, spreads[index] / unit));
  const total = variances.reduce((sum, value) => sum + value, 0);
  const periodicity = { variance: new Float64Array(steps).fill(1), observations: new Float64Array(steps) };
  known.forEach(({ step, values }, index) => {
    periodicity.variance[step] = (variances[index] * known.length) / total;
    periodicity.observations[step] = values.length;
  });
  return periodicity;
}
