import { LOG_ROOT_TWO_PI } from '../../numerics/distributions/normal.js';
import { atMost, type Likelihood, LogSum, type Parameter } from '../../numerics/optimiser/likelihood.js';

/** (1 − φ₁L − φ₂L²)(x_t − μ) = (1 + θ₁L) ε_t, with ε normal of variance σ². */
export interface Arma {
  phi1: number;
  phi2: number;
  theta1: number;
  mu: number;
  sigma2: number;
}

/** Keeps the roots of both polynomials outside the unit circle. */
const EDGE = 0.9999;
/** An innovation's variance this close to σ² has reached it. */
const SETTLED = 1e-14;

const PARAMETERS: readonly Parameter[] = [
  { name: 'phi1' },
  { name: 'phi2', lower: -EDGE },
  { name: 'theta1', lower: -EDGE, upper: EDGE },
  { name: 'mu' },
  { name: 'sigma2', lower: 1e-300 },
];
const WIDTH = PARAMETERS.length;

/** The stationary variance over σ², and the first autocorrelation, each with its derivatives by φ₁, φ₂ and θ₁. */
export function stationaryMoments(
  phi1: number,
  phi2: number,
  theta: number,
): { variance: number; varianceSlopes: number[]; rho: number; rhoSlopes: number[] } {
  const rest = 1 - phi2;
  const gap = rest * rest - phi1 * phi1;
  const denominator = (1 + phi2) * gap;
  const variance = (2 * phi1 * theta + rest * (1 + theta * theta)) / denominator;
  const varianceSlopes = [
    (2 * theta + 2 * variance * (1 + phi2) * phi1) / denominator,
    (-1 - theta * theta - variance * (gap - 2 * (1 + phi2) * rest)) / denominator,
    (2 * phi1 + 2 * rest * theta) / denominator,
  ];
  const rho = (phi1 + theta / variance) / rest;
  const rhoSlopes = [1, rho, 1 / variance].map(
    (direct, j) => (direct - (theta * varianceSlopes[j]) / variance ** 2) / rest,
  );
  return { variance, varianceSlopes, rho, rhoSlopes };
}

/**
 * The exact normal likelihood, by the innovations algorithm. The innovation v_t has
 * the variance σ² f_t. The first two come from the stationary distribution; after them, with w = x − μ,
 * v_t = w_t − φ₁w_{t−1} − φ₂w_{t−2} − θ₁v_{t−1}/f_{t−1} and f_t = 1 + θ₁²(1 − 1/f_{t−1}).
 */
export class ArmaLikelihood implements Likelihood {
  readonly parameters = PARAMETERS;
  readonly constraints = [
    atMost(PARAMETERS, { phi1: 1, phi2: 1 }, EDGE),
    atMost(PARAMETERS, { phi1: -1, phi2: 1 }, EDGE),
  ];
  readonly observations: number;

  constructor(private readonly series: Float64Array) {
    this.observations = series.length;
  }

  evaluate(values: Float64Array, gradient: Float64Array, scores?: Float64Array): number {
    const [phi1, phi2, theta, mu, sigma2] = values;
    if (!(Math.abs(phi1) < 1 - phi2 && phi2 > -1)) return -Infinity;
    const { series } = this;
    const { variance, varianceSlopes, rho, rhoSlopes } = stationaryMoments(phi1, phi2, theta);
    const logVariances = new LogSum();
    let squares = 0;
    gradient.fill(0);

    // While f still moves. The slopes are by φ₁, φ₂, θ₁ and μ.
    let [v, f, t] = [series[0] - mu, variance, 0];
    const [dv, df] = [Float64Array.of(0, 0, 0, -1), Float64Array.of(...varianceSlopes, 0)];
    for (;;) {
      const shock = v / f;
      logVariances.add(f);
      squares += v * shock;
      for (let j = 0; j < 4; j++) {
        const score = (0.5 * ((v * shock) / sigma2 - 1) * df[j]) / f - (shock * dv[j]) / sigma2;
        gradient[j] += score;
        if (scores) scores[t * WIDTH + j] = score;
      }
      if (scores) scores[t * WIDTH + 4] = (0.5 * ((v * shock) / sigma2 - 1)) / sigma2;
      if (++t === series.length || (t > 2 && f - 1 < SETTLED)) break;

      const last = series[t - 1] - mu;
      if (t === 1) {
        for (let j = 0; j < 3; j++) {
          dv[j] = -rhoSlopes[j] * last;
          df[j] = df[j] * (1 - rho * rho) - 2 * f * rho * rhoSlopes[j];
        }
        dv[3] = rho - 1;
        v = series[t] - mu - rho * last;
        f *= 1 - rho * rho;
        continue;
      }
      for (let j = 0; j < 4; j++) {
        dv[j] = (-theta * (dv[j] - shock * df[j])) / f;
        df[j] *= (theta * theta) / (f * f);
      }
      dv[0] -= last;
      dv[1] -= series[t - 2] - mu;
      dv[2] -= shock;
      dv[3] -= 1 - phi1 - phi2;
      df[2] += 2 * theta * (1 - 1 / f);
      v = series[t] - mu - phi1 * last - phi2 * (series[t - 2] - mu) - theta * shock;
      f = 1 + theta * theta * (1 - 1 / f);
    }

    squares += this.addSettledDays(values, t, v, dv, gradient, scores);
    const n = series.length;
    gradient[4] = (0.5 * (squares / sigma2 - n)) / sigma2;
    return -n * LOG_ROOT_TWO_PI - 0.5 * (n * Math.log(sigma2) + logVariances.total + squares / sigma2);
  }

  /** The days from `first` on, where f is 1. They are nearly all, so they run on scalars. Returns their Σv². */
  private addSettledDays(
    values: Float64Array,
    first: number,
    innovation: number,
    slopes: Float64Array,
    gradient: Float64Array,
    scores: Float64Array | undefined,
  ): number {
    const { series } = this;
    const phi1 = values[0];
    const phi2 = values[1];
    const theta = values[2];
    const mu = values[3];
    const precision = 1 / values[4];
    let v = +innovation;
    let byPhi1 = slopes[0];
    let byPhi2 = slopes[1];
    let byTheta = slopes[2];
    let byMu = slopes[3];
    let sumPhi1 = 0;
    let sumPhi2 = 0;
    let sumTheta = 0;
    let sumMu = 0;
    let squares = 0;
    for (let t = first; t < series.length; t++) {
      const last = series[t - 1] - mu;
      const before = series[t - 2] - mu;
      byPhi1 = -last - theta * byPhi1;
      byPhi2 = -before - theta * byPhi2;
      byTheta = -v - theta * byTheta;
      byMu = phi1 + phi2 - 1 - theta * byMu;
      v = series[t] - mu - phi1 * last - phi2 * before - theta * v;
      squares += v * v;
      sumPhi1 += v * byPhi1;
      sumPhi2 += v * byPhi2;
      sumTheta += v * byTheta;
      sumMu += v * byMu;
      if (scores) {
        const weight = -v * precision;
        scores[t * WIDTH] = weight * byPhi1;
        scores[t * WIDTH + 1] = weight * byPhi2;
        scores[t * WIDTH + 2] = weight * byTheta;
        scores[t * WIDTH + 3] = weight * byMu;
        scores[t * WIDTH + 4] = 0.5 * (v * v * precision - 1) * precision;
      }
    }
    gradient[0] -= sumPhi1 * precision;
    gradient[1] -= sumPhi2 * precision;
    gradient[2] -= sumTheta * precision;
    gradient[3] -= sumMu * precision;
    return squares;
  }
}
