import type { ReturnDistribution } from './return-distribution.js';
import type { SurpriseDistribution } from './surprise-distribution.js';
import type { VarianceEquation } from './variance-equation.js';
import type { WindowScale } from './window-scale.js';

/** The weights of the variance's terms and of the return's. */
export interface Equations {
  variance: VarianceEquation;
  returns: Pick<ReturnDistribution, 'weights'> | null;
}

export interface AutoParameters extends Equations {
  /** The length of the window. */
  days: number;
  scale: WindowScale;
  /** Null for a series of variances alone. */
  returns: ReturnDistribution | null;
  /** Null for a series without realized variances. */
  surprise: SurpriseDistribution | null;
  /** The priors' weights, which replace the fitted ones if the regime breaks after the window. */
  pooled: Equations;
}
