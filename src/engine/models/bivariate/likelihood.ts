import { LOG_ROOT_TWO_PI } from '../../numerics/distributions/normal.js';
import type { Likelihood, Parameter } from '../../numerics/optimiser/likelihood.js';
import { harColumns, type HarColumns, MONTH } from '../parts/har/har-terms.js';
import { limitShock } from '../parts/garch/leverage.js';

/** ε is N(μ₁, σ₁²) with probability α, and otherwise N(μ₂, σ₂²). */
export interface ShockMixture {
  alpha: number;
  mu1: number;
  sigma1: number;
  mu2: number;
  sigma2: number;
}

/**
 * Returns and a realized measure RM together, in percent (Chorro, Ielpo and Sévi 2017, 23 to 25):
 *
 *     r_t = μ + σ_t ε_t + 1_t J_t,  σ_t² = k E_{t−1} RM_t = k exp(m_t + η²/2)
 *     log RM_t = m_t + u_t,  u_t ~ N(0, η²)
 *     m_t = ω + φ₁ day + φ₂ week + φ₃ month + γ₁ ε_{t−1} + γ₂ 1_{t−1} |J_{t−1}|
 *
 * where day, week and month are means of past log RM, and k is the sample's `coverage`.
 */
export interface BivariateEquations {
  mu: number;
  omega: number;
  phi1: number;
  phi2: number;
  phi3: number;
  gamma1: number;
  gamma2: number;
  eta: number;
  /** Null when ε is standard normal. */
  mixture: ShockMixture | null;
}

/** A window's days, in percent. */
export interface BivariateSample {
  /** Without their jumps. */
  returns: Float64Array;
  logMeasures: Float64Array;
  /** Given when they feed back. */
  jumps?: Float64Array;
  /** k: how much more variance there is than the measure sees. */
  coverage: number;
}

/** m_t. `shock` and `jump` are the day before's. */
export function meanLogMeasure(
  { omega, phi1, phi2, phi3, gamma1, gamma2 }: BivariateEquations,
  day: number,
  week: number,
  month: number,
  shock: number,
  jump: number,
): number {
  return (
    omega + phi1 * day + phi2 * week + phi3 * month + gamma1 * limitShock(shock) + gamma2 * Math.abs(jump)
  );
}

/** The log density of ε less its constant. `slopes` gets the derivatives by ε and by the mixture's five parameters. */
function logShockDensity(shock: number, mixture: ShockMixture | null, slopes: Float64Array): number {
  if (mixture === null) {
    slopes[0] = -shock;
    return (-shock * shock) / 2;
  }
  const { alpha, mu1, sigma1, mu2, sigma2 } = mixture;
  const z1 = (shock - mu1) / sigma1;
  const z2 = (shock - mu2) / sigma2;
  const nearest = Math.min(z1 * z1, z2 * z2);
  const first = (alpha / sigma1) * Math.exp((nearest - z1 * z1) / 2);
  const density = first + ((1 - alpha) / sigma2) * Math.exp((nearest - z2 * z2) / 2);
  const share = first / density;
  slopes[1] = share / alpha - (1 - share) / (1 - alpha);
  slopes[2] = (share * z1) / sigma1;
  slopes[3] = (share * (z1 * z1 - 1)) / sigma1;
  slopes[4] = ((1 - share) * z2) / sigma2;
  slopes[5] = ((1 - share) * (z2 * z2 - 1)) / sigma2;
  slopes[0] = -slopes[2] - slopes[4];
  return Math.log(density) - nearest / 2;
}

const MU = 0;
const ETA = 1;
const OMEGA = 2;
const GAMMA2 = 7;

/**
 * The joint likelihood of the days after the first month. Parameters run μ, η, ω, φ₁, φ₂, φ₃, γ₁, then γ₂ and the
 * mixture's where the model has them. m_t depends on every parameter but the mixture's through ε_{t−1}, so the
 * derivatives of ε are carried forward.
 */
export class BivariateLikelihood implements Likelihood {
  readonly parameters: Parameter[];
  readonly observations: number;
  readonly terms: HarColumns;
  /** ε and u, as of the last evaluation. */
  readonly shocks: Float64Array;
  readonly measureErrors: Float64Array;
  /** The number of parameters before the mixture's. */
  private readonly recursive: number;

  /** Giving the `spread` of the shocks asks for a mixture, whose bounds are relative to it. */
  constructor(
    private readonly sample: BivariateSample,
    spread?: number,
  ) {
    this.parameters = [
      { name: 'mu' },
      { name: 'eta', lower: 1e-3 },
      ...['omega', 'phi1', 'phi2', 'phi3', 'gamma1'].map((name) => ({ name })),
      ...(sample.jumps ? [{ name: 'gamma2' }] : []),
    ];
    this.recursive = this.parameters.length;
    this.observations = sample.returns.length - MONTH;
    if (spread !== undefined) {
      // This keeps a component from collapsing on to single days.
      const leastSpread = spread / 10;
      this.parameters.push(
        // The first component is the rarer one.
        { name: 'alpha', lower: 1 / this.observations, upper: 0.5 },
        // A narrow component that sat on one wild day would bend the whole variance equation to stay on it.
        { name: 'mu1', lower: -15 * spread, upper: 15 * spread },
        { name: 'sigma1', lower: leastSpread },
        // Where σ hardly moves, as under a peg, only μ + σμ₂ is known. A large μ₂ that μ offsets would then turn into a
        // large expected return as soon as σ rose, and the VaR would be negative.
        { name: 'mu2', lower: -spread / 2, upper: spread / 2 },
        { name: 'sigma2', lower: leastSpread },
      );
    }
    this.terms = harColumns(sample.logMeasures);
    this.shocks = new Float64Array(this.observations);
    this.measureErrors = new Float64Array(this.observations);
  }

  equations(values: Float64Array): BivariateEquations {
    const [mu, eta, omega, phi1, phi2, phi3, gamma1] = values;
    const [alpha, mu1, sigma1, mu2, sigma2] = values.subarray(this.recursive);
    const gamma2 = this.sample.jumps ? values[GAMMA2] : 0;
    const mixture = values.length > this.recursive ? { alpha, mu1, sigma1, mu2, sigma2 } : null;
    return { mu, omega, phi1, phi2, phi3, gamma1, gamma2, eta, mixture };
  }

  evaluate(values: Float64Array, gradient: Float64Array, scores?: Float64Array): number {
    const equations = this.equations(values);
    const { mu, eta, gamma1, mixture } = equations;
    const { returns, logMeasures, jumps, coverage } = this.sample;
    const { day, week, month } = this.terms;
    const { recursive, observations } = this;
    const logLift = Math.log(coverage) + (eta * eta) / 2;
    const score = new Float64Array(values.length);
    const densitySlopes = new Float64Array(6);
    // The direct effects of the parameters on m_t, and their whole effects on ε.
    const direct = new Float64Array(GAMMA2 + 1);
    const ofShock = new Float64Array(recursive);
    gradient.fill(0);
    let total = -observations * (2 * LOG_ROOT_TWO_PI + Math.log(eta));
    let shock = 0;
    for (let t = 0; t < observations; t++) {
      const jump = jumps ? jumps[MONTH + t - 1] : 0;
      const logMean = meanLogMeasure(equations, day[t], week[t], month[t], shock, jump);
      const carried = limitShock(shock) === shock ? gamma1 : 0;
      direct[OMEGA] = 1;
      direct[OMEGA + 1] = day[t];
      direct[OMEGA + 2] = week[t];
      direct[OMEGA + 3] = month[t];
      direct[OMEGA + 4] = limitShock(shock);
      direct[GAMMA2] = Math.abs(jump);

      const logVariance = logMean + logLift;
      const precision = Math.exp(-logVariance / 2);
      shock = this.shocks[t] = (returns[MONTH + t] - mu) * precision;
      const error = (this.measureErrors[t] = logMeasures[MONTH + t] - logMean);
      const pull = error / (eta * eta);
      total += logShockDensity(shock, mixture, densitySlopes) - (logVariance + error * pull) / 2;

      for (let j = 0; j < recursive; j++) {
        const ofMean = direct[j] + carried * ofShock[j];
        const ofLogVariance = j === ETA ? ofMean + eta : ofMean;
        ofShock[j] = (-shock * ofLogVariance) / 2 - (j === MU ? precision : 0);
        score[j] = densitySlopes[0] * ofShock[j] - ofLogVariance / 2 + pull * ofMean;
      }
      score[ETA] += (error * pull - 1) / eta;
      for (let j = recursive; j < score.length; j++) score[j] = densitySlopes[1 + j - recursive];
      for (let j = 0; j < score.length; j++) gradient[j] += score[j];
      scores?.set(score, t * score.length);
    }
    return Number.isFinite(total) ? total : -Infinity;
  }
}
