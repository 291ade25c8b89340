import { betaRatio, logBeta } from '../special-functions.js';
import { SymmetricDistribution } from './symmetric.js';

/** Student's t scaled to unit variance: f(x) = (1 + x²/(ν − 2))^(−(ν + 1)/2) / (√(ν − 2) B(ν/2, ½)), ν > 2. */
export class StudentT extends SymmetricDistribution {
  private readonly logB: number;
  private readonly logPeak: number;

  constructor(readonly degreesOfFreedom: number) {
    super();
    this.logB = logBeta(degreesOfFreedom / 2, 0.5);
    this.logPeak = -this.logB - 0.5 * Math.log(degreesOfFreedom - 2);
  }

  logPdf(x: number): number {
    const nu = this.degreesOfFreedom;
    return this.logPeak - 0.5 * (nu + 1) * Math.log1p((x * x) / (nu - 2));
  }

  upperPartialMean(x: number): number {
    const nu = this.degreesOfFreedom;
    return (this.pdf(x) * (nu - 2 + x * x)) / (nu - 1);
  }

  protected tailBeyond(x: number): number {
    const nu = this.degreesOfFreedom;
    const total = nu - 2 + x * x;
    return 0.5 * betaRatio(nu / 2, 0.5, (nu - 2) / total, (x * x) / total, this.logB);
  }
}

/** P(|T| > |statistic|) for the ordinary, unscaled t. */
export function twoSidedTPValue(statistic: number, degreesOfFreedom: number): number {
  const total = degreesOfFreedom + statistic * statistic;
  return betaRatio(degreesOfFreedom / 2, 0.5, degreesOfFreedom / total, (statistic * statistic) / total);
}
