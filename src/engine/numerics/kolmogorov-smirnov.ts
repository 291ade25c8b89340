/**
 * The largest distance D between the sample's distribution function and `cdf`. The p-value is Kolmogorov's limit
 * 2 Σ (−1)^(k−1) exp(−2k²λ²) at λ = (√n + 0.12 + 0.11/√n) D (Stephens 1970). It is too high for a distribution that was
 * fitted to the same sample.
 */
export function kolmogorovSmirnov(
  sample: ArrayLike<number>,
  cdf: (x: number) => number,
): { statistic: number; pValue: number } {
  const n = sample.length;
  const statistic = Float64Array.from(sample, cdf)
    .sort()
    .reduce((most, probability, i) => Math.max(most, probability - i / n, (i + 1) / n - probability), 0);
  const lambda = (Math.sqrt(n) + 0.12 + 0.11 / Math.sqrt(n)) * statistic;
  // The series converges slowly here, and its sum is 1 to twelve digits.
  if (lambda < 0.2) return { statistic, pValue: 1 };
  let pValue = 0;
  for (let k = 30; k >= 1; k--) pValue = 2 * Math.exp(-2 * (k * lambda) ** 2) - pValue;
  return { statistic, pValue: Math.min(1, pValue) };
}
