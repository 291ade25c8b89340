import { bootstrapLongRunVariance, type ResampledLosses } from './stationary-bootstrap.js';
import { type TestResult, tRatio } from './test-result.js';

/**
 * Whether any rival beats the benchmark, allowing for the search among them (Hansen 2005). The statistic is the
 * largest t ratio of a rival's mean gain, or 0. The p-value is the consistent one: a rival that trails by more than
 * √(2 ln ln n) standard errors keeps its deficit in the bootstrap, so that poor models do not cost power.
 */
export function superiorPredictiveAbility(resampled: ResampledLosses, benchmark: number): TestResult {
  const { losses, means, deviations, meanBlock } = resampled;
  const n = losses[benchmark].length;
  const threshold = Math.sqrt(2 * Math.log(Math.log(n)));
  const largest = new Float64Array(deviations[benchmark].length);
  let statistic = 0;
  for (let rival = 0; rival < losses.length; rival++) {
    if (rival === benchmark) continue;
    const gains = losses[benchmark].map((loss, t) => loss - losses[rival][t]);
    const standardError = Math.sqrt(bootstrapLongRunVariance(gains, meanBlock) / n);
    const ratio = tRatio(means[benchmark] - means[rival], standardError);
    statistic = Math.max(statistic, ratio);
    if (standardError === 0) continue;
    const deficit = ratio < -threshold ? ratio : 0;
    for (let at = 0; at < largest.length; at++) {
      const noise = (deviations[benchmark][at] - deviations[rival][at]) / standardError;
      largest[at] = Math.max(largest[at], deficit + noise);
    }
  }
  return { statistic, pValue: largest.filter((value) => value >= statistic).length / largest.length };
}
