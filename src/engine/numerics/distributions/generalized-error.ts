import { logGamma, upperGammaRatio } from '../special-functions.js';
import { SymmetricDistribution } from './symmetric.js';

/**
 * The generalized error distribution with unit variance (Nelson 1991): f(x) = p exp(−|x/s|ᵖ) / (2s Γ(1/p)), where
 * s² = Γ(1/p)/Γ(3/p). The shape p = 2 gives the normal, and p = 1 the Laplace.
 */
export class GeneralizedError extends SymmetricDistribution {
  readonly scale: number;
  private readonly logPeak: number;
  private readonly meanSize: number;

  constructor(readonly shape: number) {
    super();
    this.scale = Math.exp((logGamma(1 / shape) - logGamma(3 / shape)) / 2);
    this.logPeak = Math.log(shape / (2 * this.scale)) - logGamma(1 / shape);
    this.meanSize = this.scale * Math.exp(logGamma(2 / shape) - logGamma(1 / shape));
  }

  logPdf(x: number): number {
    return this.logPeak - this.exponent(x);
  }

  upperPartialMean(x: number): number {
    return 0.5 * this.meanSize * upperGammaRatio(2 / this.shape, this.exponent(x));
  }

  protected tailBeyond(x: number): number {
    return 0.5 * upperGammaRatio(1 / this.shape, this.exponent(x));
  }

  private exponent(x: number): number {
    return Math.abs(x / this.scale) ** this.shape;
  }
}
