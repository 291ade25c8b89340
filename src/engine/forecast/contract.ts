import type { Warning } from '../problem.js';

export interface ForecastSettings {
  /** Trading days, 1 to 250. */
  horizons: number[];
  /** The total over days 1..h, or day h alone. */
  cumulative: boolean;
  seed: number;
  paths: number;
  /** A promise that `varianceDistribution` will not be read, which spares the paths their realized variances. */
  withoutVarianceDistribution?: boolean;
  /** With that promise, this many of the first paths still get theirs, for `expectedVolatility`. */
  volatilityPaths?: number;
  /** Makes the paths keep their continuous and jump variation, for `componentDistribution` beyond one day. */
  withComponentDistributions?: boolean;
}

/** `zero` leaves the fitted mean return out. */
export type Drift = 'fitted' | 'zero';

export interface RiskRequest extends ForecastSettings {
  confidences: number[];
  /** A short position loses in the upper tail. */
  side: 'long' | 'short';
  drift: Drift;
  /** Asks for `esShare`, which beyond one day costs more than the VaR does. */
  inMoney?: boolean;
}

/** In decimal log-return units, positive for a loss. */
export interface RiskResult {
  horizon: number;
  confidence: number;
  var: number;
  es: number;
  /** The mean loss in money beyond the VaR, as a share of the position's value. */
  esShare?: number;
  expectedReturn: number;
  /** The standard error of `var` that is due to simulation; 0 where it has a closed form. */
  monteCarloError: number;
  /** The same of `es`. */
  esMonteCarloError: number;
}

export interface VarianceResult {
  horizon: number;
  endDate: string;
  variance: number;
  volatility: number;
  annualizedVolatility: number;
  /** The mean of the root of the realized variance, which is at most `volatility`, the root of its mean. */
  expectedVolatility: number;
  components?: { continuous: number; jump: number; overnight: number };
  /** Of at least one jump in the days covered. */
  jumpProbability?: number;
  /** The standard error of `variance` that is due to simulation. */
  monteCarloError: number;
}

export interface DensityRequest extends ForecastSettings {
  target: 'return' | 'variance';
  quantiles: number[];
  points: number;
  drift: Drift;
}

export interface DensityResult {
  horizon: number;
  mean: number;
  standardDeviation: number;
  quantiles: { probability: number; value: number }[];
  /** Null when the density is a single point. */
  grid: { x: number[]; pdf: number[]; cdf: number[] } | null;
}

export interface Forecast<Result> {
  results: Result[];
  warnings: Warning[];
}
