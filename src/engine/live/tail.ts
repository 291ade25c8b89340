// VaR and ES of a spell. The shape of its distribution holds all day, so that part of the work is done once.
import { lowerShortfall, upperShortfall } from '../numerics/distributions/distribution.js';
import { standardNormal } from '../numerics/distributions/normal.js';
import { SkewedT } from '../numerics/distributions/skewed-t.js';
import { meanSimpleReturn, tailSlices, type TailSlices } from '../numerics/distributions/slices.js';
import type { Marginal } from '../portfolio/scenarios.js';

/** One tail of a shock with mean 0 and variance 1. */
export class Tail {
  private readonly sign: number;
  private readonly quantile: number;
  private readonly shortfall: number;
  private readonly slice: () => TailSlices;
  private slices: TailSlices | undefined;

  constructor({ tailWeight, skew }: Marginal, confidence: number, side: 'long' | 'short') {
    const shock = tailWeight > 0 ? new SkewedT(1 / tailWeight, skew) : standardNormal;
    const [tail, long] = [1 - confidence, side === 'long'];
    this.sign = long ? -1 : 1;
    this.quantile = long ? shock.quantile(tail) : shock.upperQuantile(tail);
    this.shortfall = (long ? lowerShortfall : upperShortfall)(shock, tail, this.quantile);
    this.slice = () => tailSlices(shock, long ? 'lower' : 'upper', tail, this.quantile);
  }

  /** In log returns, positive for a loss. */
  risk({ mean, scale }: Marginal): { var: number; es: number } {
    return {
      var: 0 + this.sign * (mean + scale * this.quantile),
      es: 0 + this.sign * (mean + scale * this.shortfall),
    };
  }

  /** The mean loss in money beyond the VaR, as a share of the position's value. */
  esShare({ mean, scale }: Marginal): number {
    return 0 + this.sign * meanSimpleReturn((this.slices ??= this.slice()), mean, scale);
  }
}
