import type { Drift } from '../forecast/contract.js';
import type { ModelChoice, ModelOptions } from '../models/fit.js';
import type { Warning } from '../problem.js';
import type { Message } from '../remedy.js';
import type { Coefficient } from './statistics/mincer-zarnowitz.js';
import type { Autocorrelogram } from './statistics/pit.js';
import type { TestResult } from './statistics/test-result.js';
import type { TrafficLight } from './statistics/traffic-light.js';

export const SCHEMES = ['rolling', 'expanding', 'fixed', 'in-sample'] as const;
export type Scheme = (typeof SCHEMES)[number];

/** A model under the name that records and the report give it. */
export interface Contestant extends ModelChoice {
  name: string;
}

/** A request with every default settled. */
export interface BacktestSettings {
  models: Contestant[];
  /** The first and the last origin. */
  from: string;
  to: string;
  scheme: Scheme;
  /** The most days in a fit. For `expanding` and `in-sample`, the days up to the first origin that are used. */
  window: number;
  refitEvery: number;
  horizons: number[];
  confidences: number[];
  cumulative: boolean;
  side: 'long' | 'short';
  drift: Drift;
  /** False skips the densities of realized variance and its parts, for which most models must simulate. */
  varianceDensities: boolean;
  /** Adds the papers' further tables to the report. It is left out of the settings unless true. */
  details?: boolean;
  seed: number;
  paths: number;
}

export const BACKTEST_DEFAULTS = {
  scheme: 'rolling',
  window: 1260,
  refitEvery: 21,
  horizons: [1],
  confidences: [0.99, 0.975],
  cumulative: true,
  side: 'long',
  drift: 'fitted',
  varianceDensities: true,
  seed: 0,
  paths: 10_000,
} satisfies Partial<BacktestSettings>;

export interface BacktestRequest extends Partial<Omit<BacktestSettings, 'models'>> {
  models?: (string | { model: string; options?: ModelOptions; name?: string })[];
}

/** One forecast beside its outcome. Null marks a forecast that failed, or a measure that the series lacks. */
export interface BacktestRecord {
  model: string;
  asOf: string;
  /** The first day of the outcome, and its last. */
  forDate: string;
  endDate: string;
  horizon: number;
  confidence: number;
  variance: number | null;
  var: number | null;
  es: number | null;
  return: number | null;
  realizedVariance: number | null;
  exception: boolean | null;
  /** The forecast cdf of the return at its outcome, and the log of the density there. */
  pit: number | null;
  logScore: number | null;
  /** The chance of a jump and the three parts of `variance`, where the model forecasts them. */
  jumpProbability: number | null;
  continuous: number | null;
  jump: number | null;
  overnight: number | null;
  /** The forecast of the root of `realizedVariance`, with `details`. */
  expectedVolatility: number | null;
  /** A portfolio's `return`, `var` and `es` in its base currency. */
  profit?: number | null;
  varAmount?: number | null;
  esAmount?: number | null;
}

export interface VarianceScores {
  days: number;
  qlike: number | null;
  mse: number;
  rmse: number;
  mae: number;
  /** The same three, of the square roots of forecast and outcome. */
  volatilityMse: number;
  volatilityRmse: number;
  volatilityMae: number;
  mincerZarnowitz: {
    intercept: Coefficient;
    slope: Coefficient;
    rSquared: number;
    /** Of intercept 0 and slope 1. */
    unbiased: TestResult;
  } | null;
}

export const DENSITY_TARGETS = ['return', 'variance', 'continuous', 'jumpSize', 'jumpDay'] as const;
export type DensityTarget = (typeof DENSITY_TARGETS)[number];

export interface DensityScores {
  target: DensityTarget;
  days: number;
  /** The mean; higher is better. Null if an outcome fell where the forecast had no density. */
  logScore: number | null;
  histogram: number[];
  uniformity: TestResult | null;
  berkowitz: TestResult | null;
  autocorrelogram: Autocorrelogram;
}

export interface RiskScores {
  confidence: number;
  days: number;
  /** Days without a VaR included. */
  exceptions: number;
  expectedExceptions: number;
  exceptionRate: number;
  /** Of all days; where outcomes overlap, of the sub-series with the median count. */
  trafficLight: TrafficLight;
  /** Of the last 250 days, as supervisors count; null where outcomes overlap or days are fewer. */
  recentTrafficLight: TrafficLight | null;
  kupiec: TestResult | null;
  independence: TestResult | null;
  conditionalCoverage: TestResult | null;
  acerbiSzekely: TestResult | null;
  quantileLoss: number | null;
  fz0: number | null;
  esMse: number | null;
  esMae: number | null;
}

export interface HorizonScores {
  horizon: number;
  origins: number;
  /** Origins at which the model gave no forecast. */
  failedForecasts: number;
  variance: VarianceScores | null;
  densities: DensityScores[];
  risk: RiskScores[];
}

/** Something that a model ran into at one origin or more. */
export interface Incident extends Message {
  code: string;
  /** As worded the first time. */
  firstAsOf: string;
  count: number;
}

export interface FitCounts {
  fits: number;
  failedFits: number;
  unconvergedFits: number;
}

export interface ParameterSummary {
  part: string;
  name: string;
  /** The converged fits that had the parameter. */
  fits: number;
  mean: number;
  quantile5: number;
  quantile95: number;
}

export interface ModelScores extends Contestant, FitCounts {
  incidents: Incident[];
  /** With `details`. */
  parameters?: ParameterSummary[];
  horizons: HorizonScores[];
}

/** The last four are ranked only with `details`. */
export const LOSSES = [
  'qlike',
  'mse',
  'logScore',
  'quantileLoss',
  'fz0',
  'mae',
  'expectedVolatilityMse',
  'esMse',
  'esMae',
] as const;
export type LossName = (typeof LOSSES)[number];

/** Diebold–Mariano's test of two models. The statistic is positive, since `model` has the higher mean loss. */
export interface PairTest extends TestResult {
  model: string;
  against: string;
}

export interface RankedModel {
  model: string;
  rank: number;
  /** Lower is better, so for `logScore` it is minus the score. */
  meanLoss: number;
  /** Diebold–Mariano; Amisano–Giacomini for `logScore`. Null for the best. All tests are null on too few days. */
  againstBest: TestResult | null;
  /** Hansen's test that no other model beats this one. */
  spa: TestResult | null;
  confidenceSetPValue: number | null;
  /** False when it is significantly worse than the best. */
  inConfidenceSet: boolean;
}

export interface Ranking {
  horizon: number;
  loss: LossName;
  confidence: number | null;
  /** On which every ranked model has a loss. */
  days: number;
  models: RankedModel[];
  /** Models that lack the loss on too many days. */
  unranked: string[];
  /** With `details`: every pair of ranked models, or none if the days are too few for tests. */
  pairs?: PairTest[];
}

/** Realized variance regressed on every model's forecast at once. */
export interface Encompassing {
  horizon: number;
  intercept: Coefficient;
  rSquared: number;
  /** `encompasses` tests that this slope is 1 and every other coefficient 0. */
  models: { model: string; slope: Coefficient; encompasses: TestResult }[];
}

export interface Verdict {
  topic: 'coverage' | 'ranking' | 'clustering' | 'shortfall' | 'density' | 'fits';
  level: 'pass' | 'caution' | 'fail' | 'note';
  model: string | null;
  horizon: number | null;
  confidence: number | null;
  text: string;
}

export interface BacktestReport {
  verdicts: Verdict[];
  warnings: Warning[];
  settings: BacktestSettings;
  origins: number;
  /** Trading days between the first origin and the last outcome that the series lacks or holds too thinly. */
  missingDays: number;
  rankings: Ranking[];
  models: ModelScores[];
  encompassing: Encompassing[];
}
