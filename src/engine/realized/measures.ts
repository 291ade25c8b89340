import type { SeriesOptions } from '../market/series-options.js';
import type { Day } from './day.js';

// All measures take a day's M log returns r. Variances are in squared returns, and quarticities in their squares.

/** E|Z|^(4/3) = 2^(2/3) Γ(7/6) / Γ(1/2) for a standard normal Z. */
const MU_FOUR_THIRDS = 0.8308609250295592;
const MEDIAN_SCALE = Math.PI / (6 - 4 * Math.sqrt(3) + Math.PI);

/**
 * (π/2) · M/(M − lag) · Σ |r_j| |r_{j−lag}| (Barndorff-Nielsen and Shephard, 2004). Lag 2 is the staggered form of
 * Huang and Tauchen (2005), which bid-ask bounce biases less.
 */
export function bipowerVariation(returns: Float64Array, lag: number): number {
  const M = returns.length;
  if (M <= lag) return NaN;
  let sum = 0;
  for (let j = lag; j < M; j++) sum += Math.abs(returns[j] * returns[j - lag]);
  return (Math.PI / 2) * (M / (M - lag)) * sum;
}

/** M · μ⁻³ · M/(M − 2 lag) · Σ (|r_j| |r_{j−lag}| |r_{j−2 lag}|)^(4/3) (Huang and Tauchen, 2005). */
export function tripowerQuarticity(returns: Float64Array, lag: number): number {
  const M = returns.length;
  if (M <= 2 * lag) return NaN;
  let sum = 0;
  for (let j = 2 * lag; j < M; j++) {
    const product = returns[j] * returns[j - lag] * returns[j - 2 * lag];
    sum += product * Math.cbrt(product);
  }
  return (M * M * sum) / ((M - 2 * lag) * MU_FOUR_THIRDS * MU_FOUR_THIRDS * MU_FOUR_THIRDS);
}

/**
 * π/(6 − 4√3 + π) · M/(M − 2 lag) · Σ median(|r_{j−lag}|, |r_j|, |r_{j+lag}|)² (Andersen, Dobrev and Schaumburg, 2012).
 * Lag 2 is the staggered form of Chorro, Ielpo and Sévi (2017).
 */
export function medianRealizedVariance(returns: Float64Array, lag = 1): number {
  const M = returns.length;
  if (M <= 2 * lag) return NaN;
  let sum = 0;
  for (let j = 2 * lag; j < M; j++) {
    const a = Math.abs(returns[j - 2 * lag]);
    const b = Math.abs(returns[j - lag]);
    const median = Math.max(Math.min(a, b), Math.min(Math.max(a, b), Math.abs(returns[j])));
    sum += median * median;
  }
  return MEDIAN_SCALE * (M / (M - 2 * lag)) * sum;
}

/** Fills in the day's variances and quarticities, as docs/data.md defines them. */
export function measureVariation(day: Day, returns: Float64Array, bipower: SeriesOptions['bipower']): void {
  const M = returns.length;
  const decay = Math.exp(-4 / M);
  let positive = 0;
  let negative = 0;
  let absolute = 0;
  let fourth = 0;
  let late = 0;
  for (let j = 0; j < M; j++) {
    const square = returns[j] * returns[j];
    if (returns[j] > 0) positive += square;
    else negative += square;
    absolute += Math.abs(returns[j]);
    fourth += square * square;
    late = late * decay + square;
  }
  const lag = bipower === 'staggered' ? 2 : 1;
  day.intervals = M;
  day.rv = positive + negative;
  day.bv = bipowerVariation(returns, lag);
  day.tq = tripowerQuarticity(returns, lag);
  day.medRv = medianRealizedVariance(returns);
  day.staggeredMedRv = medianRealizedVariance(returns, 2);
  day.rq = (M / 3) * fourth;
  day.rsPositive = positive;
  day.rsNegative = negative;
  day.absoluteRv = ((Math.PI / 2) * absolute * absolute) / M;
  day.lateRv = late;
}
