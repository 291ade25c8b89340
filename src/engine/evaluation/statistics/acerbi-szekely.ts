import { upperGammaRatio } from '../../numerics/special-functions.js';
import { mean, sum } from '../../numerics/statistics.js';
import { binomialProbability, binomialTail } from './binomial.js';
import { isException } from './losses.js';
import type { TestResult } from './test-result.js';

export interface TailOutcome {
  valueAtRisk: number;
  /** Positive. */
  shortfall: number;
  result: number;
}

/**
 * Z₂ = 1 + Σ r_t 1[r_t < −VaR_t] / (n α ES_t) (Acerbi and Székely 2014). It is 0 on average when ES is right, and
 * negative when ES is too small; the p-value is for that side alone.
 *
 * The authors simulate Z₂'s distribution and find that it hardly depends on the tail's shape. So we take losses beyond
 * VaR as exponential, which gives it a closed form: k exceptions, each over its ES, sum to k·v plus a gamma variable of
 * shape k and scale 1 − v, where v is the mean of VaR/ES and k is binomial.
 */
export function acerbiSzekely(outcomes: readonly TailOutcome[], tail: number): TestResult {
  const days = outcomes.length;
  const losses = outcomes.map(({ valueAtRisk, shortfall, result }) =>
    isException(valueAtRisk, result) ? -result / shortfall : 0,
  );
  const total = sum(losses);
  const statistic = 1 - total / (days * tail);
  if (total <= 0) return { statistic, pValue: 1 };

  const v = mean(outcomes.map(({ valueAtRisk, shortfall }) => valueAtRisk / shortfall));
  let pValue = 0;
  let k = 1;
  for (; k <= days && k * v < total; k++) {
    if (v < 1) pValue += binomialProbability(k, days, tail) * upperGammaRatio(k, (total - k * v) / (1 - v));
  }
  return { statistic, pValue: Math.min(1, pValue + binomialTail(k - 1, days, tail)) };
}
