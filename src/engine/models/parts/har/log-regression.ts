import type { Distribution, BasicDistribution } from '../../../numerics/distributions/distribution.js';
import { tabulate, type TabulatedDistribution } from '../../../numerics/distributions/tabulated.js';
import {
  ExponentiatedDistribution,
  ScaledBasicDistribution,
} from '../../../numerics/distributions/transformed.js';
import { quickExp } from '../../../numerics/exponential.js';
import { maximum } from '../../../numerics/statistics.js';
import type { Columns, Estimator } from '../../estimator.js';
import { CappedMean } from './capped-mean.js';
import { fitGarch } from '../garch/fit-garch.js';
import type { GarchEquation } from '../garch/garch-likelihood.js';
import { errorDistribution } from '../errors/error-distribution.js';
import { GarchVariance, NO_GARCH } from '../garch/garch-variance.js';
import type { ErrorOrigin } from './log-har-paths.js';

/** A regression of the logarithm of a variance. */
export interface LogRegression extends GarchEquation {
  /** Of simulated values: twice the window's largest. Null leaves a lognormal whole. */
  cap: number | null;
}

/** `normal` is least squares; the others are GARCH with t errors. */
export type LogErrorForm = 'normal' | 'garch11' | 'garch21';

/** Residuals with less variance than this are rounding errors. */
const LEAST_LOG_VARIANCE = 1e-12;

export function fitLogRegression(
  estimator: Estimator,
  name: string,
  columns: Columns,
  logs: Float64Array,
  form: LogErrorForm,
): LogRegression {
  const cap = 2 * Math.exp(maximum(logs));
  if (form !== 'normal') {
    if (logs.some((value) => Math.abs(value - logs[0]) > 1e-6)) {
      const specification = { outcomes: logs, mean: columns, recursion: form, errors: 't' } as const;
      return { ...fitGarch(estimator, name, specification).equation, cap };
    }
    estimator.warn('simpler_form', `The part "${name}" is the same on every day, so it has no GARCH errors.`);
  }
  const { coefficients, residualVariance } = estimator.regress(name, columns, logs);
  const garch = { ...NO_GARCH, omega: Math.max(residualVariance, LEAST_LOG_VARIANCE) };
  return { mean: coefficients, garch, variance: [], degreesOfFreedom: null, cap };
}

const cappedMeans = new WeakMap<LogRegression, CappedMean>();

/** The errors of a `LogRegression` as they move on. The caller supplies each day's mean of the logarithm. */
export class LogErrors {
  private readonly variance: GarchVariance;
  private readonly shock: Distribution;
  private readonly cappedMean: CappedMean | undefined;
  private readonly logCap: number;
  private shocks: TabulatedDistribution | undefined;

  constructor(regression: LogRegression) {
    this.variance = new GarchVariance(regression.garch);
    this.shock = errorDistribution(regression);
    this.logCap = Math.log(regression.cap ?? Infinity);
    if (regression.cap === null) return;
    this.cappedMean = cappedMeans.get(regression) ?? new CappedMean(this.shock, regression.cap);
    cappedMeans.set(regression, this.cappedMean);
  }

  /** The mean of the variance itself, not of its logarithm. */
  expected(logMean: number): number {
    const { next } = this.variance;
    return this.cappedMean ? this.cappedMean.at(logMean, Math.sqrt(next)) : quickExp(logMean + next / 2);
  }

  /** Without the cap, so that any outcome can be scored. */
  distribution(logMean: number): BasicDistribution {
    return new ExponentiatedDistribution(
      new ScaledBasicDistribution(this.shock, logMean, Math.sqrt(this.variance.next)),
    );
  }

  /** Moves on by an error, and returns it standardised. */
  observe(error: number): number {
    const standardized = error / Math.sqrt(this.variance.next);
    this.variance.add(error);
    return standardized;
  }

  /** Moves on by the outcome of the given rank, and returns its logarithm. */
  draw(logMean: number, rank: number): number {
    const error = Math.sqrt(this.variance.next) * (this.shocks ??= tabulate(this.shock)).quantile(rank);
    const log = Math.min(logMean + error, this.logCap);
    this.variance.add(log - logMean);
    return log;
  }

  copyFrom(origin: LogErrors): void {
    this.variance.copyFrom(origin.variance);
  }

  /** What a block of paths starts from. */
  origin(): ErrorOrigin {
    const { variance, cappedMean, logCap } = this;
    return { variance, shocks: tabulate(this.shock), cappedMean, logCap };
  }
}
