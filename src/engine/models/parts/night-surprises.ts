import { mean } from '../../numerics/statistics.js';

/**
 * By row, the night's square over its day's forecast of variance, scaled to a mean of 1 over the given rows. An
 * unknown night counts as 0, as it does in the realized variance.
 */
export function nightSurprises(
  nights: Float64Array,
  rows: readonly number[],
  forecasts: Float64Array,
): Float64Array {
  const ratios = forecasts.map((forecast, t) => (nights[rows[t]] || 0) ** 2 / forecast);
  const usual = mean(ratios);
  const surprises = new Float64Array(nights.length).fill(1);
  if (usual > 0) rows.forEach((row, t) => (surprises[row] = ratios[t] / usual));
  return surprises;
}
