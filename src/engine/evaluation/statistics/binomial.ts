import { betaRatio, logGamma } from '../../numerics/special-functions.js';

/** P(X = k) for the successes X in `trials` independent trials. */
export function binomialProbability(k: number, trials: number, chance: number): number {
  const logWays = logGamma(trials + 1) - logGamma(k + 1) - logGamma(trials - k + 1);
  return Math.exp(logWays + k * Math.log(chance) + (trials - k) * Math.log1p(-chance));
}

/** P(X > k) = I_p(k + 1, n − k) (Abramowitz and Stegun 1964, 26.5.24). */
export function binomialTail(k: number, trials: number, chance: number): number {
  if (k < 0) return 1;
  return k >= trials ? 0 : betaRatio(k + 1, trials - k, chance);
}
