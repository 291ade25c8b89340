import { Burr } from '../../numerics/distributions/burr.js';
import { digamma } from '../../numerics/special-functions.js';
import type { Estimator } from '../estimator.js';
import { Source } from './day-measures.js';
import type { Sample } from './sample.js';
import { fitWithPriors, type LikelihoodWithPriors, type Prior } from './shrinkage.js';
import { LEAST_DAYS } from './window-scale.js';

/** The realized variance over its forecast: a Burr with mean 1, whose upper tail falls as x^−tailIndex. */
export interface SurpriseDistribution {
  kappa: number;
  tailIndex: number;
}

/** A tail index above 2 keeps the variance finite. */
const PRIORS: readonly Prior[] = [
  { name: 'kappa', prior: 3.5, spread: 1, lower: 0.3, upper: 50 },
  { name: 'tailIndex', prior: 2.7, spread: 0.5, lower: 2.1, upper: 50 },
];
/** A frozen day counts as this quiet, and no quieter. */
const LEAST_LOG_RATIO = -5;

export function surpriseDistribution({ kappa, tailIndex }: SurpriseDistribution): Burr {
  return new Burr(kappa, kappa / tailIndex);
}

/** With α the tail index, q = α/κ and s = log(σ²θ) + κ log u: log f = log α − log u + s − (q + 1) log(1 + eˢ). */
export function surpriseLikelihood(
  logRatios: readonly number[],
  weights: readonly number[],
): LikelihoodWithPriors {
  return {
    parameters: PRIORS,
    observations: logRatios.length,
    evaluate(values, gradient, scores) {
      const [kappa, tailIndex] = values;
      const q = tailIndex / kappa;
      // The mean of 1 sets σ²θ = m^κ, with m = Γ(1 + 1/κ) Γ(q − 1/κ)/Γ(q).
      const logM = Math.log(surpriseDistribution({ kappa, tailIndex }).theta / q) / kappa;
      const [first, second, third] = [digamma(1 + 1 / kappa), digamma(q - 1 / kappa), digamma(q)];
      const sByKappa = logM - (first + (tailIndex - 1) * second - tailIndex * third) / kappa;
      const logTailIndex = Math.log(tailIndex);

      gradient.fill(0);
      let total = 0;
      for (let t = 0; t < logRatios.length; t++) {
        const s = kappa * (logM + logRatios[t]);
        const odds = Math.exp(s);
        const logTail = Math.log(1 + odds);
        total += weights[t] * (logTailIndex - logRatios[t] + s - (q + 1) * logTail);
        const byS = 1 - ((q + 1) * odds) / (1 + odds);
        const byKappa = weights[t] * (byS * (sByKappa + logRatios[t]) + (q / kappa) * logTail);
        const byTailIndex = weights[t] * (1 / tailIndex + byS * (second - third) - logTail / kappa);
        gradient[0] += byKappa;
        gradient[1] += byTailIndex;
        scores?.set([byKappa, byTailIndex], 2 * t);
      }
      return total;
    },
  };
}

/** Null for a series with too few realized variances. */
export function fitSurpriseDistribution(
  sample: Sample,
  logForecasts: Float64Array,
  estimator: Estimator,
): SurpriseDistribution | null {
  const [logRatios, weights]: number[][] = [[], []];
  for (let t = 0; t < sample.length; t++) {
    if (sample.sources[t] !== Source.realized) continue;
    logRatios.push(Math.max(LEAST_LOG_RATIO, Math.log(sample.outcomes[t]) - logForecasts[t]));
    weights.push(sample.recency[t]);
  }
  if (logRatios.length < LEAST_DAYS) return null;
  const [kappa, tailIndex] = fitWithPriors(
    estimator,
    'surprise',
    surpriseLikelihood(logRatios, weights),
  ).values;
  return { kappa, tailIndex };
}
