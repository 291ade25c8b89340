import { Gamma } from '../../numerics/distributions/gamma.js';
import { tabulate, type TabulatedDistribution } from '../../numerics/distributions/tabulated.js';
import { ScaledDistribution } from '../../numerics/distributions/transformed.js';
import type { WeightedGamma } from './gamma-mixture.js';
import { LONGEST_LAG, type MemComponent } from './layout.js';

/** A fitted multiplicative error model of a volatility. */
export interface Mem {
  components: MemComponent[];
  /** The window's mean, which stands for every value and mean before the first day. */
  first: number;
  /** Smaller values count as this. */
  floor: number;
}

/** A gamma of a lower shape is too steep at 0 for a table, and one of a higher is all but a single point. */
const TABULATED_SHAPES = [2, 1e5];

/** The quantile function of a gamma with a mean of 1. */
function unitQuantiles(shape: number): (rank: number) => number {
  if (shape > TABULATED_SHAPES[1]) return () => 1;
  const exact = new Gamma(shape, 1 / shape);
  if (shape < TABULATED_SHAPES[0]) return (rank) => exact.quantile(rank);
  const root = Math.sqrt(shape);
  const table: TabulatedDistribution = tabulate(new ScaledDistribution(exact, -root, root));
  return (rank) => Math.max(0, 1 + table.quantile(rank) / root);
}

/** The components' means as they move from day to day. */
export class MemRecursion {
  readonly means: Float64Array;
  /** The last values, the newest first. */
  private readonly recent = new Float64Array(LONGEST_LAG);
  private quantiles: ((rank: number) => number)[] | undefined;

  constructor(private readonly mem: Mem) {
    this.means = new Float64Array(mem.components.length).fill(mem.first);
    this.recent.fill(mem.first);
  }

  /** E v = Σ π_i μ_i. */
  get mean(): number {
    const { components } = this.mem;
    let total = 0;
    for (let i = 0; i < components.length; i++) total += components[i].weight * this.means[i];
    return total;
  }

  /** E v² = Σ π_i μ_i² (1 + 1/γ_i). */
  get meanSquare(): number {
    const { components } = this.mem;
    let total = 0;
    for (let i = 0; i < components.length; i++)
      total += components[i].weight * this.means[i] * this.means[i] * (1 + 1 / components[i].shape);
    return total;
  }

  /** The distribution of the next value. */
  mixture(): WeightedGamma[] {
    return this.mem.components.map(({ weight, shape }, i) => ({
      weight,
      distribution: new Gamma(shape, this.means[i] / shape),
    }));
  }

  /** Moves on by a value, and returns its ratio to its mean. */
  observe(value: number): number {
    const floored = Math.max(value, this.mem.floor);
    const ratio = floored / this.mean;
    this.add(floored);
    return ratio;
  }

  /** Moves on by the value that has the given rank in the component that a uniform `choice` picks, and returns it. */
  draw(choice: number, rank: number): number {
    const i = choice < this.mem.components[0].weight ? 0 : 1;
    const value = this.means[i] * this.errorQuantile(i, rank);
    this.add(value);
    return value;
  }

  errorQuantile(component: number, rank: number): number {
    this.quantiles ??= this.mem.components.map(({ shape }) => unitQuantiles(shape));
    return this.quantiles[component](rank);
  }

  add(value: number): void {
    const { means, recent } = this;
    const { components } = this.mem;
    for (let lag = LONGEST_LAG - 1; lag > 0; lag--) recent[lag] = recent[lag - 1];
    recent[0] = value;
    for (let i = 0; i < components.length; i++) {
      const { omega, alpha1, alpha2, alpha6, beta } = components[i];
      const mean =
        omega + alpha1 * value + alpha2 * recent[1] + alpha6 * recent[LONGEST_LAG - 1] + beta * means[i];
      // The constraints on the weights of past values do not cover the first days, which lean on the starting values.
      means[i] = Math.max(mean, omega);
    }
  }

  copyFrom(origin: MemRecursion): void {
    this.means.set(origin.means);
    this.recent.set(origin.recent);
  }
}
