import { Burr } from '../../numerics/distributions/burr.js';
import type { Distribution } from '../../numerics/distributions/distribution.js';
import { Weibull } from '../../numerics/distributions/weibull.js';
import type { Parameter } from '../../numerics/optimiser/likelihood.js';
import { digamma, logBeta, logGamma } from '../../numerics/special-functions.js';

export type AcdErrors = 'burr' | 'weibull' | 'exponential';

/**
 * The log-density of y = log ε, for an error ε of mean 1. It writes the derivatives by y, θ₁ and θ₂ into `slopes`, as
 * far as the distribution has them.
 */
export type LogErrorDensity = (y: number, slopes: Float64Array) => number;

interface ErrorFamily {
  shapes: Parameter[];
  /** From the standard deviation of log ε. */
  start(logSpread: number): number[];
  density(shapes: ArrayLike<number>): LogErrorDensity;
  distribution(shapes: readonly number[]): Distribution;
}

const POWER: Parameter = { name: 'theta1', lower: 0.1, upper: 1000 };

/** log ε of a Weibull has the standard deviation π/(θ₁√6). */
const weibullPower = (logSpread: number): number => Math.PI / (Math.sqrt(6) * logSpread);

/** With u = (ε Γ(1 + 1/θ₁))^θ₁, the density of log ε is θ₁ u e^(−u). */
function weibullDensity(power: number): LogErrorDensity {
  const [shift, logPower] = [logGamma(1 + 1 / power), Math.log(power)];
  const drift = -digamma(1 + 1 / power) / power;
  return (y, slopes) => {
    const logU = power * (y + shift);
    const u = Math.exp(logU);
    slopes[0] = power * (1 - u);
    slopes[1] = 1 / power + (1 - u) * (y + shift + drift);
    return logPower + logU - u;
  };
}

/**
 * With u = (ε B(1 + 1/θ₁, 1/θ₂ − 1/θ₁)/θ₂)^θ₁, the density of log ε is (θ₁/θ₂) u (1 + u)^(−1 − 1/θ₂). θ₁ and θ₂ are the κ
 * and σ² of `Burr`.
 */
function burrDensity(kappa: number, sigma2: number): LogErrorDensity {
  const inverse = 1 / sigma2;
  const [a, b] = [1 + 1 / kappa, inverse - 1 / kappa];
  if (!(b > 0)) return () => -Infinity;
  const [shift, logFactor] = [logBeta(a, b) + Math.log(inverse), Math.log(kappa * inverse)];
  const kappaDrift = (digamma(b) - digamma(a)) / kappa;
  const sigmaDrift = -kappa * inverse * (inverse * (digamma(b) - digamma(a + b)) + 1);
  return (y, slopes) => {
    const logU = kappa * (y + shift);
    const u = Math.exp(logU);
    const isHuge = logU > 36;
    const logOnePlus = isHuge ? logU : Math.log1p(u);
    const byLogU = 1 - (1 + inverse) * (isHuge ? 1 : u / (1 + u));
    slopes[0] = kappa * byLogU;
    slopes[1] = 1 / kappa + byLogU * (y + shift + kappaDrift);
    slopes[2] = inverse * (inverse * logOnePlus - 1) + byLogU * sigmaDrift;
    return logFactor + logU - (1 + inverse) * logOnePlus;
  };
}

export const ERROR_FAMILIES: Record<AcdErrors, ErrorFamily> = {
  burr: {
    shapes: [POWER, { name: 'theta2', lower: 0.001 }],
    start(logSpread) {
      // At θ₂ = 1, log ε is logistic, with the standard deviation π/(θ₁√3).
      const power = Math.SQRT2 * weibullPower(logSpread);
      return [power, Math.min(1, power / 3)];
    },
    density: (shapes) => burrDensity(shapes[0], shapes[1]),
    distribution: ([kappa, sigma2]) => new Burr(kappa, sigma2),
  },
  weibull: {
    shapes: [POWER],
    // A Weibull's upper tail is so thin that one outlier swamps the likelihood of a high power.
    start: (logSpread) => [Math.min(1, weibullPower(logSpread))],
    density: (shapes) => weibullDensity(shapes[0]),
    distribution: ([power]) => new Weibull(power),
  },
  exponential: {
    shapes: [],
    start: () => [],
    density: () => weibullDensity(1),
    distribution: () => new Weibull(1),
  },
};
