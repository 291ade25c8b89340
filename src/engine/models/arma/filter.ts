import { type Arma, stationaryMoments } from './likelihood.js';

/** The normal distribution of an ARMA(2,1)'s next value, given all before it. */
export class ArmaFilter {
  /** The next value's mean, less μ. */
  private deviation = 0;
  /** The next value's variance, over σ². */
  private inflation: number;
  private last = 0;
  private isFirst = true;
  private readonly rho: number;

  constructor(private readonly arma: Arma) {
    const { variance, rho } = stationaryMoments(arma.phi1, arma.phi2, arma.theta1);
    this.inflation = variance;
    this.rho = rho;
  }

  get mean(): number {
    return this.arma.mu + this.deviation;
  }

  get variance(): number {
    return this.arma.sigma2 * this.inflation;
  }

  /** Moves on by a value, and returns its standardised innovation. */
  add(value: number): number {
    const { phi1, phi2, theta1, mu } = this.arma;
    const innovation = value - this.mean;
    const standardized = innovation / Math.sqrt(this.variance);
    if (this.isFirst) {
      this.deviation = this.rho * innovation;
      this.inflation *= 1 - this.rho * this.rho;
      this.isFirst = false;
    } else {
      this.deviation = phi1 * (value - mu) + phi2 * this.last + (theta1 * innovation) / this.inflation;
      this.inflation = 1 + theta1 * theta1 * (1 - 1 / this.inflation);
    }
    this.last = value - mu;
    return standardized;
  }

  /** The mean and variance of each of the next values. It needs a value to have been added. */
  forecast(days: number): { means: Float64Array; variances: Float64Array } {
    const { phi1, phi2, theta1, mu, sigma2 } = this.arma;
    const [means, variances] = [new Float64Array(days), new Float64Array(days)];
    let [deviation, previous] = [this.deviation, this.last];
    // The responses to a shock, and to tomorrow's error of prediction alone, which follows the AR polynomial.
    let [response, previousResponse, carried, previousCarried] = [1, 0, 1, 0];
    let squaredResponses = 0;
    for (let ahead = 0; ahead < days; ahead++) {
      squaredResponses += response * response;
      means[ahead] = mu + deviation;
      variances[ahead] = sigma2 * (squaredResponses + (this.inflation - 1) * carried * carried);
      [deviation, previous] = [phi1 * deviation + phi2 * previous, deviation];
      [carried, previousCarried] = [phi1 * carried + phi2 * previousCarried, carried];
      [response, previousResponse] = [
        phi1 * response + phi2 * previousResponse + (ahead === 0 ? theta1 : 0),
        response,
      ];
    }
    return { means, variances };
  }

  copyFrom(origin: ArmaFilter): void {
    this.deviation = origin.deviation;
    this.inflation = origin.inflation;
    this.last = origin.last;
    this.isFirst = origin.isFirst;
  }
}
