import { mean } from '../../../numerics/statistics.js';

/**
 * By row, the night's square over its day's forecast of variance, scaled to a mean of 1 over the given rows. An
 * unknown night counts as 0, as it does in the realized variance.
 */
export function nightSurprises(
  nights: Float64Array,
  rows: readonly number[],
  forecasts: Float64Array,
): Float64Array {
  const ratios = new Float64Array(forecasts.length);
  for (let t = 0; t < ratios.length; t++) ratios[t] = (nights[rows[t]] || 0) ** 2 / forecasts[t];
  const usual = mean(ratios);
  const surprises = new Float64Array(nights.length).fill(1);
  if (usual > 0) for (let t = 0; t < ratios.length; t++) surprises[rows[t]] = ratios[t] / usual;
  return surprises;
}
