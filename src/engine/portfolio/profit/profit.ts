import type { Density } from '../../numerics/distributions/distribution.js';
import type { Leg } from '../holdings.js';

/** For each leg of a book, what one unit of its amount adds to the VaR and to the ES (Euler's allocation). */
export interface MarginalRisk {
  var: Float64Array;
  es: Float64Array;
}

/** The distribution of a book's profit in the base currency. `tail` is one less the confidence. */
export interface Profit extends Density {
  /** Each, times the legs' amounts, sums to the book's own. */
  marginalRisk(tail: number): MarginalRisk;
  /** The VaR of the book without some legs, where that is quicker to find than the VaR of another book. */
  varWithout(part: readonly Leg[], tail: number): { var: number; approximate: boolean };
}
