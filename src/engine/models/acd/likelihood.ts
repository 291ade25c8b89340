import {
  atMost,
  type Constraint,
  type Likelihood,
  MAXIMUM_PERSISTENCE,
  type Parameter,
} from '../../numerics/optimiser/likelihood.js';
import { mean, sum } from '../../numerics/statistics.js';
import { LONG_RUN_LIMIT } from '../parts/fitting/long-run-mean.js';
import { type AcdErrors, ERROR_FAMILIES } from './error-distributions.js';

/** A Burr has moments below the order θ₁/θ₂. Near 1, its mean would rest on a tail that no window has seen. */
const LEAST_TAIL_INDEX = 2.05;

/**
 * x_t = ψ_t ε_t, with ψ_t = δ + α x_{t−1} + β ψ_{t−1} from ψ_1 = the mean of x, and errors of mean 1 (Engle and Russell
 * 1998). The values must be positive.
 */
export class AcdLikelihood implements Likelihood {
  readonly parameters: Parameter[];
  readonly constraints: Constraint[];
  /** α + β < 1, and δ/(1 − α − β) ≤ LONG_RUN_LIMIT · the mean. */
  readonly reversion: Constraint[];
  readonly observations: number;
  private readonly mean: number;
  private readonly logSum: number;

  constructor(
    private readonly series: Float64Array,
    private readonly errors: AcdErrors,
  ) {
    this.observations = series.length;
    this.mean = mean(series);
    this.logSum = sum(series.map(Math.log));
    const parameters = (this.parameters = [
      { name: 'delta', lower: 1e-6 * this.mean },
      { name: 'alpha', lower: 0, upper: 1 },
      { name: 'beta', lower: 0, upper: 1 },
      ...ERROR_FAMILIES[errors].shapes,
    ]);
    this.reversion = [
      atMost(parameters, { alpha: 1, beta: 1 }, MAXIMUM_PERSISTENCE),
      atMost(parameters, { delta: 1 / (LONG_RUN_LIMIT * this.mean), alpha: 1, beta: 1 }, 1),
    ];
    this.constraints = [...this.reversion];
    if (errors === 'burr')
      this.constraints.push(atMost(parameters, { theta1: -1, theta2: LEAST_TAIL_INDEX }, 0));
  }

  evaluate(values: Float64Array, gradient: Float64Array, scores?: Float64Array): number {
    const { series } = this;
    const [delta, alpha, beta] = values;
    const width = values.length;
    const density = ERROR_FAMILIES[this.errors].density(values.subarray(3));
    const [slopes, score] = [new Float64Array(3), new Float64Array(5)];
    let psi = this.mean;
    let byDelta = 0;
    let byAlpha = 0;
    let byBeta = 0;
    let total = -this.logSum;
    gradient.fill(0);
    for (let t = 0; t < series.length; t++) {
      total += density(Math.log(series[t] / psi), slopes);
      const byPsi = -slopes[0] / psi;
      score[0] = byPsi * byDelta;
      score[1] = byPsi * byAlpha;
      score[2] = byPsi * byBeta;
      score[3] = slopes[1];
      score[4] = slopes[2];
      for (let j = 0; j < width; j++) gradient[j] += score[j];
      if (scores) for (let j = 0; j < width; j++) scores[t * width + j] = score[j];
      byDelta = 1 + beta * byDelta;
      byAlpha = series[t] + beta * byAlpha;
      byBeta = psi + beta * byBeta;
      psi = delta + alpha * series[t] + beta * psi;
    }
    return total;
  }
}
