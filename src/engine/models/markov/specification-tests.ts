import { Matrix } from 'ml-matrix';
import { crossProducts, invertSymmetric } from '../../numerics/covariance.js';
import { chiSquare } from '../../numerics/distributions/gamma.js';
import type { Diagnostic } from '../fit.js';
import { type MarkovSwitching, RegimeFilter } from './filter.js';
import { MarkovLikelihood, WIDTH } from './likelihood.js';

/** The score of the omitted term, given two days' regimes and standardised residuals, and the ratio of their σ. */
type OmittedScore = (from: number, to: number, before: number, now: number, spreadRatio: number) => number;

const OMITTED_TERMS: Record<string, OmittedScore> = {
  autocorrelationInRegime1: (from, to, before, now) => (from === 0 && to === 0 ? before * now : 0),
  autocorrelationInRegime2: (from, to, before, now) => (from === 1 && to === 1 ? before * now : 0),
  autocorrelationAcrossRegimes: (_from, _to, before, now, spreadRatio) => before * now * spreadRatio,
  arch: (_from, _to, before, now) => 0.5 * (now * now - 1) * before * before,
};

/**
 * Lagrange multiplier tests of omitted autocorrelation and ARCH, each χ²(1): the four that Lanne (2006, Table 2) reports,
 * after Hamilton (1996). docs/models/mixture-mem.md gives their alternatives. A regime whose variance is at the floor has
 * no residuals to test, so its days count for nothing, and a test of it alone has no p-value.
 */
export function specificationTests(
  switching: MarkovSwitching,
  series: Float64Array,
  varianceFloor: number,
): Diagnostic[] {
  const likelihood = new MarkovLikelihood(series, varianceFloor);
  const values = Float64Array.from([...switching.means, ...switching.variances, ...switching.stay]);
  const scores = new Float64Array(series.length * WIDTH);
  likelihood.evaluate(values, new Float64Array(WIDTH), scores);
  const isFree = likelihood.parameters.map(
    ({ lower = -Infinity, upper = Infinity }, j) =>
      Math.min(values[j] - lower, upper - values[j]) > 1e-9 * Math.abs(values[j]),
  );
  const hasResiduals = [isFree[2], isFree[3]];
  // The score of a mean without residuals is the same rounding error on every day, which would pass for a signal.
  [isFree[0], isFree[1]] = hasResiduals;

  return Object.entries(OMITTED_TERMS).map(([name, score]) => {
    const omitted = conditionalScores(switching, series, (from, to, ...rest) =>
      hasResiduals[from] && hasResiduals[to] ? score(from, to, ...rest) : 0,
    );
    if (!omitted.some((value) => Math.abs(value) > 1e-8)) return { name, statistic: 0, pValue: null };
    // (Σh)′ (Σhh′)⁻¹ (Σh), where h holds the scores of the free parameters and of the omitted term.
    const rows = new Float64Array(series.length * (WIDTH + 1));
    const totals = Matrix.zeros(WIDTH + 1, 1);
    for (let t = 0; t < series.length; t++) {
      for (let j = 0; j <= WIDTH; j++) {
        if (j < WIDTH && !isFree[j]) continue;
        rows[t * (WIDTH + 1) + j] = j < WIDTH ? scores[t * WIDTH + j] : omitted[t];
        totals.set(j, 0, totals.get(j, 0) + rows[t * (WIDTH + 1) + j]);
      }
    }
    const statistic = totals.dot(invertSymmetric(crossProducts(rows, WIDTH + 1)).inverse.mmul(totals));
    return { name, statistic, pValue: chiSquare(1).sf(statistic) };
  });
}

/** h_t = E(Σ_{τ≤t} score_τ | x_1..x_t) − E(Σ_{τ<t} score_τ | x_1..x_{t−1}), by a recursion on the current regime. */
function conditionalScores(
  switching: MarkovSwitching,
  series: Float64Array,
  score: OmittedScore,
): Float64Array {
  const { means, stay } = switching;
  const spreads = switching.variances.map(Math.sqrt);
  const filter = new RegimeFilter(switching);
  const scores = new Float64Array(series.length);
  let second = filter.observe(series[0]);
  // The expected sum so far, given each regime.
  let sums = [0, 0];
  let expected = 0;
  for (let t = 1; t < series.length; t++) {
    const [filtered, earlier] = [[1 - second, second], sums];
    sums = [0, 1].map((to) => {
      let [total, chance] = [0, 0];
      for (let from = 0; from < 2; from++) {
        const joint = filtered[from] * (from === to ? stay[from] : 1 - stay[from]);
        const before = (series[t - 1] - means[from]) / spreads[from];
        const now = (series[t] - means[to]) / spreads[to];
        total += joint * (earlier[from] + score(from, to, before, now, spreads[from] / spreads[to]));
        chance += joint;
      }
      return total / chance;
    });
    second = filter.observe(series[t]);
    scores[t] = (1 - second) * sums[0] + second * sums[1] - expected;
    expected += scores[t];
  }
  return scores;
}
