import { LOG_ROOT_TWO_PI } from '../../numerics/distributions/normal.js';
import { type Likelihood, LogSum, type Parameter } from '../../numerics/optimiser/likelihood.js';

const LEAST_PROBABILITY = 1e-6;
export const WIDTH = 6;

/**
 * x_t is normal with the mean and variance of its regime, which stays from one day to the next with the probability p₁₁
 * or p₂₂. The filter (Hamilton 1989) starts from the chain's stationary distribution, and carries its own derivatives.
 */
export class MarkovLikelihood implements Likelihood {
  readonly parameters: Parameter[];
  readonly observations: number;

  /** Without a floor, a regime that closed in on equal values would have an unbounded likelihood. */
  constructor(
    private readonly series: Float64Array,
    varianceFloor: number,
  ) {
    this.observations = series.length;
    const probability = { lower: LEAST_PROBABILITY, upper: 1 - LEAST_PROBABILITY };
    this.parameters = [
      { name: 'mu1' },
      { name: 'mu2' },
      { name: 'sigmaSquared1', lower: varianceFloor },
      { name: 'sigmaSquared2', lower: varianceFloor },
      { name: 'p11', ...probability },
      { name: 'p22', ...probability },
    ];
  }

  evaluate(values: Float64Array, gradient: Float64Array, scores?: Float64Array): number {
    const { series } = this;
    const mu1 = values[0];
    const mu2 = values[1];
    const precision1 = 1 / values[2];
    const precision2 = 1 / values[3];
    const leave1 = 1 - values[4];
    const leave2 = 1 - values[5];
    const memory = 1 - leave1 - leave2;
    const logFactor1 = 0.5 * Math.log(precision1);
    const logFactor2 = 0.5 * Math.log(precision2);

    // The probability of regime 2 before the day is seen, and its derivatives in the order of the parameters.
    let prior = leave1 / (leave1 + leave2);
    let d0 = 0;
    let d1 = 0;
    let d2 = 0;
    let d3 = 0;
    let d4 = -(1 - prior) / (leave1 + leave2);
    let d5 = prior / (leave1 + leave2);
    const remainders = new LogSum();
    let total = -series.length * LOG_ROOT_TWO_PI;
    gradient.fill(0);

    for (let t = 0; t < series.length; t++) {
      const byMu1 = (series[t] - mu1) * precision1;
      const byMu2 = (series[t] - mu2) * precision2;
      const log1 = logFactor1 - 0.5 * byMu1 * (series[t] - mu1);
      const log2 = logFactor2 - 0.5 * byMu2 * (series[t] - mu2);
      const byVariance1 = 0.5 * (byMu1 * byMu1 - precision1);
      const byVariance2 = 0.5 * (byMu2 * byMu2 - precision2);

      // Densities over the larger of the two, which takes one exponential and cannot underflow both.
      const gap = Math.abs(log1 - log2);
      const smaller = gap < 100 ? Math.exp(-gap) : 0;
      const density1 = log1 > log2 ? 1 : smaller;
      const density2 = log1 > log2 ? smaller : 1;
      const density = (1 - prior) * density1 + prior * density2;
      total += log1 > log2 ? log1 : log2;
      remainders.add(density);

      const inverse = 1 / density;
      const second = prior * density2 * inverse;
      const first = 1 - second;
      const byPrior = (density2 - density1) * inverse;
      const s0 = byPrior * d0 + first * byMu1;
      const s1 = byPrior * d1 + second * byMu2;
      const s2 = byPrior * d2 + first * byVariance1;
      const s3 = byPrior * d3 + second * byVariance2;
      gradient[0] += s0;
      gradient[1] += s1;
      gradient[2] += s2;
      gradient[3] += s3;
      gradient[4] += byPrior * d4;
      gradient[5] += byPrior * d5;
      if (scores) {
        scores[t * WIDTH] = s0;
        scores[t * WIDTH + 1] = s1;
        scores[t * WIDTH + 2] = s2;
        scores[t * WIDTH + 3] = s3;
        scores[t * WIDTH + 4] = byPrior * d4;
        scores[t * WIDTH + 5] = byPrior * d5;
      }

      const carry = memory * smaller * inverse * inverse;
      const doubt = memory * first * second;
      d0 = carry * d0 - doubt * byMu1;
      d1 = carry * d1 + doubt * byMu2;
      d2 = carry * d2 - doubt * byVariance1;
      d3 = carry * d3 + doubt * byVariance2;
      d4 = carry * d4 - first;
      d5 = carry * d5 + second;
      prior = leave1 + memory * second;
    }
    return total + remainders.total;
  }
}
