import type { WindowScale } from './day-measures.js';
import type { ReturnDistribution } from './return-distribution.js';
import type { SurpriseDistribution } from './surprise-distribution.js';
import type { VarianceEquation } from './variance-equation.js';

export interface AutoParameters {
  /** The length of the window. */
  days: number;
  levels: WindowScale;
  variance: VarianceEquation;
  /** Null for a series of variances alone. */
  returns: ReturnDistribution | null;
  /** Null for a series of returns alone. */
  surprise: SurpriseDistribution | null;
}
