import { LOG_ROOT_TWO_PI } from '../../numerics/distributions/normal.js';
import {
  type Constraint,
  type Likelihood,
  MAXIMUM_PERSISTENCE,
  type Parameter,
} from '../../numerics/optimiser/likelihood.js';
import { DEGREES_OF_FREEDOM, peakSlope } from '../parts/errors/student-errors.js';
import { errorDistribution } from '../parts/errors/error-distribution.js';
import { limitShock } from '../parts/garch/leverage.js';

/**
 * The log-linear Realized GARCH(1,1) of Hansen, Huang and Shek (2012), in percent:
 *
 *     r_t = μ + √h_t z_t
 *     log h_t = ω + β log h_{t−1} + γ log x_{t−1}
 *     log x_t = ξ + φ log h_t + τ(z_t) + u_t,  u_t ~ N(0, σ_u²)
 */
export interface RealizedGarchEquations {
  mu: number;
  omega: number;
  beta: number;
  gamma: number;
  xi: number;
  phi: number;
  tau1: number;
  tau2: number;
  sigmaU: number;
  /** Null for normal errors. */
  degreesOfFreedom: number | null;
  /** log h on the first day. */
  firstLogVariance: number;
}

/** τ(z) = τ₁ z + τ₂ (z² − 1). The limit on z also gives x a mean when z is a t. */
export function leverage({ tau1, tau2 }: RealizedGarchEquations, shock: number): number {
  const z = limitShock(shock);
  return tau1 * z + tau2 * (z * z - 1);
}

export function nextLogVariance(
  equations: RealizedGarchEquations,
  logVariance: number,
  logMeasure: number,
): number {
  return equations.omega + equations.beta * logVariance + equations.gamma * logMeasure;
}

const PARAMETERS: Parameter[] = [
  { name: 'mu' },
  { name: 'omega' },
  { name: 'beta', lower: 0, upper: MAXIMUM_PERSISTENCE },
  { name: 'gamma', lower: 0 },
  { name: 'xi' },
  // Where x says nothing about h, only the product φγ is identified.
  { name: 'phi', lower: 0, upper: 5 },
  { name: 'tau1' },
  { name: 'tau2' },
  { name: 'sigmaU', lower: 1e-3 },
];

/** β + φγ < 1. */
const STATIONARY: Constraint = {
  slack: ([, , beta, gamma, , phi]) => MAXIMUM_PERSISTENCE - beta - phi * gamma,
  gradient(values) {
    const gradient = new Float64Array(values.length);
    gradient.set([-1, -values[5], 0, -values[3]], 2);
    return gradient;
  },
};

/** The joint likelihood of returns and log measures. */
export class RealizedGarchLikelihood implements Likelihood {
  readonly parameters: Parameter[];
  readonly constraints = [STATIONARY];
  readonly observations: number;
  /** z and u, as of the last evaluation. */
  readonly shocks: Float64Array;
  readonly measurementErrors: Float64Array;

  constructor(
    private readonly returns: Float64Array,
    private readonly logMeasures: Float64Array,
    private readonly errors: 'normal' | 't',
    private readonly firstLogVariance: number,
  ) {
    this.parameters = errors === 't' ? [...PARAMETERS, DEGREES_OF_FREEDOM] : PARAMETERS;
    this.observations = returns.length;
    this.shocks = new Float64Array(returns.length);
    this.measurementErrors = new Float64Array(returns.length);
  }

  equations(values: Float64Array): RealizedGarchEquations {
    const [mu, omega, beta, gamma, xi, phi, tau1, tau2, sigmaU, reciprocalNu] = values;
    const degreesOfFreedom = this.errors === 't' ? 1 / reciprocalNu : null;
    const { firstLogVariance } = this;
    return { mu, omega, beta, gamma, xi, phi, tau1, tau2, sigmaU, degreesOfFreedom, firstLogVariance };
  }

  evaluate(values: Float64Array, gradient: Float64Array, scores?: Float64Array): number {
    const equations = this.equations(values);
    const { mu, beta, xi, phi, tau1, tau2, sigmaU, degreesOfFreedom: nu } = equations;
    const { returns, logMeasures } = this;
    const logPeak = errorDistribution({ degreesOfFreedom: nu }).logPdf(0);
    const peakByNu = nu === null ? 0 : peakSlope(nu);
    const score = new Float64Array(gradient.length);
    gradient.fill(0);
    let total = returns.length * (logPeak - LOG_ROOT_TWO_PI - Math.log(sigmaU));
    let logVariance = this.firstLogVariance;
    // The derivatives of log h_t.
    let byOmega = 0;
    let byBeta = 0;
    let byGamma = 0;
    for (let t = 0; t < returns.length; t++) {
      const precision = Math.exp(-logVariance / 2);
      const z = (this.shocks[t] = (returns[t] - mu) * precision);
      const u = (this.measurementErrors[t] =
        logMeasures[t] - xi - phi * logVariance - leverage(equations, z));
      const pull = u / (sigmaU * sigmaU);
      total -= (logVariance + u * pull) / 2;

      let byShock = -z;
      if (nu === null) total -= (z * z) / 2;
      else {
        const logKernel = Math.log1p((z * z) / (nu - 2));
        total -= ((nu + 1) * logKernel) / 2;
        byShock *= (nu + 1) / (nu - 2 + z * z);
        score[9] = -nu * nu * (peakByNu - logKernel / 2 - (byShock * z) / (2 * (nu - 2)));
      }
      const limited = limitShock(z);
      if (limited === z) byShock += pull * (tau1 + 2 * tau2 * z);
      const byLogVariance = phi * pull - (1 + byShock * z) / 2;

      score[0] = -byShock * precision;
      score[1] = byLogVariance * byOmega;
      score[2] = byLogVariance * byBeta;
      score[3] = byLogVariance * byGamma;
      score[4] = pull;
      score[5] = pull * logVariance;
      score[6] = pull * limited;
      score[7] = pull * (limited * limited - 1);
      score[8] = (u * pull - 1) / sigmaU;
      for (let j = 0; j < score.length; j++) gradient[j] += score[j];
      scores?.set(score, t * score.length);

      byOmega = 1 + beta * byOmega;
      byBeta = logVariance + beta * byBeta;
      byGamma = logMeasures[t] + beta * byGamma;
      logVariance = nextLogVariance(equations, logVariance, logMeasures[t]);
    }
    return Number.isFinite(total) ? total : -Infinity;
  }
}
