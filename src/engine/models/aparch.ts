import { quickExp } from '../numerics/exponential.js';
import { MAXIMUM_PERSISTENCE } from '../numerics/optimiser/likelihood.js';
import { logGamma } from '../numerics/special-functions.js';
import { estimate, type Estimation } from './estimator.js';
import { checkMemory } from './parts/fitting/stationarity.js';
import { garchFamilyModel, likelihoodOf } from './parts/garch/garch-family.js';
import { MEMORIES } from './parts/garch/garch-recursion.js';
import { blankFilter, type VarianceRecursion, type VarianceState } from './parts/garch/recursion.js';

/** Errors and volatilities are in units of √backcast here, so that ω keeps its meaning as the search moves δ. */
interface Aparch {
  omega: number;
  alpha: number;
  gamma: number;
  beta: number;
  delta: number;
  backcast: number;
}

/** σ_t^δ = ω + α (|ε_{t−1}| − γ ε_{t−1})^δ + β σ_{t−1}^δ, with h = σ² (Ding, Granger and Engle 1993). */
class AparchVariance implements VarianceState {
  next = 0;
  /** σ^δ of the next error, and its logarithm. */
  power = 0;
  logPower = 0;
  /** (|ε| − γε)^δ of the last error, and the logarithm of its base. */
  impact = 0;
  logSize = 0;
  private readonly perUnit: number;

  constructor(private readonly aparch: Aparch) {
    this.perUnit = 1 / Math.sqrt(aparch.backcast);
    this.moveTo(aparch.omega + aparch.alpha + aparch.beta);
  }

  add(error: number): void {
    const { omega, alpha, gamma, beta, delta } = this.aparch;
    this.logSize = Math.log(this.perUnit * (Math.abs(error) - gamma * error) || 1e-100);
    this.impact = quickExp(delta * this.logSize);
    this.moveTo(omega + alpha * this.impact + beta * this.power);
  }

  copyFrom(origin: this): void {
    this.moveTo(origin.power);
  }

  private moveTo(power: number): void {
    this.power = power;
    this.logPower = Math.log(power);
    this.next = this.aparch.backcast * quickExp((2 / this.aparch.delta) * this.logPower);
  }
}

function coefficientsOf(values: Float64Array, backcast: number): Aparch {
  return {
    omega: values[0],
    alpha: values[1],
    gamma: values[2],
    beta: values[3],
    delta: values[4],
    backcast,
  };
}

/** α E(|z| − γz)^δ + β for a normal z. Below 1, σ^δ reverts to a mean (Ding, Granger and Engle 1993, appendix B). */
function persistence({ alpha, gamma, beta, delta }: Aparch): number {
  const halfMoment = (2 ** (delta / 2 - 1) * Math.exp(logGamma((delta + 1) / 2))) / Math.sqrt(Math.PI);
  return alpha * halfMoment * ((1 + gamma) ** delta + (1 - gamma) ** delta) + beta;
}

export function aparchRecursion(backcast: number, days: number): VarianceRecursion {
  const filtered = blankFilter(5, days);
  return {
    parameters: [
      { name: 'omega', lower: 1e-6 },
      { name: 'alpha', lower: 0, upper: 1 },
      { name: 'gamma', lower: -0.9997, upper: 0.9997 },
      { name: 'beta', lower: 0, upper: 1 },
      { name: 'delta', lower: 0.5, upper: 4 },
    ],
    starts: MEMORIES.map(({ alpha, beta }) => [1 - alpha - beta, alpha, 0, beta, 1.5]),
    constraints(_, first) {
      const slack = (values: Float64Array): number =>
        MAXIMUM_PERSISTENCE - persistence(coefficientsOf(values.subarray(first), backcast));
      const gradient = (values: Float64Array): Float64Array =>
        values.map(
          (value, j) => (slack(values.with(j, value + 1e-6)) - slack(values.with(j, value - 1e-6))) / 2e-6,
        );
      return [{ slack, gradient }];
    },
    filter(values, errors) {
      const { variances, carry } = filtered;
      const [byOmega, byAlpha, byGamma, byBeta, byDelta] = filtered.byParameter;
      const [byError] = filtered.byError;
      const aparch = coefficientsOf(values, backcast);
      const { alpha, gamma, beta, delta } = aparch;
      const state = new AparchVariance(aparch);
      variances[0] = state.next;
      byOmega[0] = byAlpha[0] = byBeta[0] = (2 * state.next) / (delta * state.power);
      byDelta[0] = (-2 * state.next * state.logPower) / (delta * delta);
      for (let t = 1; t < days; t++) {
        const { power: lastPower, logPower: lastLog } = state;
        const error = errors[t - 1] || 1e-100;
        state.add(error);
        const { next, power, logPower, impact, logSize } = state;
        // ∂h/∂σ^δ, by which each derivative of σ^δ becomes one of h.
        const byPower = (byOmega[t] = (2 * next) / (delta * power));
        const byLogSize = byPower * alpha * delta * impact;
        variances[t] = next;
        byAlpha[t] = byPower * impact;
        byGamma[t] = (-byLogSize * error) / (Math.abs(error) - gamma * error);
        byBeta[t] = byPower * lastPower;
        byDelta[t] =
          (byLogSize * logSize + byPower * (beta * lastPower * lastLog - power * logPower)) / delta;
        byError[t - 1] = byLogSize / error;
        carry[t] = (beta * byPower) / byOmega[t - 1];
      }
      return filtered;
    },
  };
}

/** Reports ω for returns in percent, ω · backcast^(δ/2), with its standard error by the delta method. */
function reportOmega({ part, covariance }: Estimation, { omega, delta, backcast }: Aparch): void {
  const [omegaAt, deltaAt] = [1, 5];
  const byDelta = (omega * Math.log(backcast)) / 2;
  const variance =
    covariance &&
    covariance.get(omegaAt, omegaAt) +
      byDelta * (2 * covariance.get(omegaAt, deltaAt) + byDelta * covariance.get(deltaAt, deltaAt));
  const unit = backcast ** (delta / 2);
  part.parameters[omegaAt] = estimate('omega', unit * omega, variance && unit * Math.sqrt(variance));
}

export const aparch = garchFamilyModel<Aparch>({
  id: 'aparch',
  summary: 'Asymmetric power ARCH(1,1): a GARCH of an estimated power of the volatility.',
  reference: 'Ding, Granger and Engle (1993)',
  likelihood: likelihoodOf(aparchRecursion),
  settle({ estimator, estimation, values, backcast }) {
    const coefficients = coefficientsOf(values, backcast);
    reportOmega(estimation, coefficients);
    checkMemory(estimator, 'aparch', 1 / (1 - persistence(coefficients)));
    return coefficients;
  },
  start: (coefficients) => new AparchVariance(coefficients),
});
