import type { Levels } from './readings.js';
import type { ReturnLaw } from './return-law.js';
import type { SurpriseLaw } from './surprise-law.js';
import type { VarianceEquation } from './variance-equation.js';

export interface AutoParameters {
  /** The length of the window. */
  days: number;
  levels: Levels;
  variance: VarianceEquation;
  /** Null for a series of variances alone. */
  returns: ReturnLaw | null;
  /** Null for a series of returns alone. */
  surprise: SurpriseLaw | null;
}
