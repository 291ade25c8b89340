import { upperGammaRatio } from '../special-functions.js';
import { SymmetricDistribution } from './symmetric.js';

export const LOG_ROOT_TWO_PI = 0.5 * Math.log(2 * Math.PI);

class StandardNormal extends SymmetricDistribution {
  logPdf(x: number): number {
    return -0.5 * x * x - LOG_ROOT_TWO_PI;
  }

  upperPartialMean(x: number): number {
    return this.pdf(x);
  }

  protected tailBeyond(x: number): number {
    return 0.5 * upperGammaRatio(0.5, 0.5 * x * x);
  }
}

export const standardNormal: SymmetricDistribution = new StandardNormal();
