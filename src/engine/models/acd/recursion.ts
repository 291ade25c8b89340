import type { Density, Distribution } from '../../numerics/distributions/distribution.js';
import { ScaledDensity } from '../../numerics/distributions/transformed.js';
import { type AcdErrors, ERROR_FAMILIES } from './error-distributions.js';

/** A fitted ACD(1,1). */
export interface Acd {
  delta: number;
  alpha: number;
  beta: number;
  errors: AcdErrors;
  /** θ₁ and θ₂, as far as the distribution has them. */
  shapes: number[];
  /** The window's mean, at which the recursion starts. */
  first: number;
  /** Smaller values count as this. */
  floor: number;
}

/** ψ ← δ + αx + βψ, the mean of the next value. */
export class AcdRecursion {
  mean: number;
  /** `mean`, averaged over the values drawn since the last observed one. */
  meanOverDraws: number;
  private readonly errors: Distribution;

  constructor(private readonly acd: Acd) {
    this.mean = this.meanOverDraws = acd.first;
    this.errors = ERROR_FAMILIES[acd.errors].distribution(acd.shapes);
  }

  /** Moves on by a value, and returns its error. */
  observe(value: number): number {
    const floored = Math.max(value, this.acd.floor);
    const error = floored / this.mean;
    this.mean = this.meanOverDraws = this.next(this.mean, floored);
    return error;
  }

  /** Moves on by the value of the given rank, and returns it. */
  draw(rank: number): number {
    const value = this.mean * this.errors.quantile(rank);
    this.mean = this.next(this.mean, value);
    this.meanOverDraws = this.next(this.meanOverDraws, this.meanOverDraws);
    return value;
  }

  /** Of the next value times `factor`. */
  distribution(factor = 1): Density {
    return new ScaledDensity(this.errors, 0, factor * this.mean);
  }

  /** The recursion is linear, so each mean stands in for its outcome. */
  means(days: number): Float64Array {
    const means = new Float64Array(days).fill(this.mean);
    for (let ahead = 1; ahead < days; ahead++) means[ahead] = this.next(means[ahead - 1], means[ahead - 1]);
    return means;
  }

  copyFrom(origin: AcdRecursion): void {
    this.mean = origin.mean;
    this.meanOverDraws = origin.meanOverDraws;
  }

  private next(mean: number, value: number): number {
    const { delta, alpha, beta } = this.acd;
    return delta + alpha * value + beta * mean;
  }
}
