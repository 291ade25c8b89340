import { standardNormal } from '../../../numerics/distributions/normal.js';
import { tabulate } from '../../../numerics/distributions/tabulated.js';
import { logNormal } from '../../../numerics/distributions/transformed.js';
import { minimum, variance } from '../../../numerics/statistics.js';
import type { Warning } from '../../../problem.js';
import type { History } from '../../../realized/history.js';
import type { Columns, Estimator } from '../../estimator.js';
import { type DayAhead, inPercentSquared, type PredictiveDistributions } from '../../model.js';
import { MONTH } from './har-terms.js';
import { FLOOR_SHARE, meanRv, nightScale } from '../fitting/window-scale.js';

/** A least-squares regression of RV in levels. */
export interface LevelRegression {
  coefficients: number[];
  /** The window's smallest RV, below which no forecast goes. */
  floor: number;
  /** Of log(RV / forecast). */
  logVariance: number;
  meanRv: number;
  nightScale: number;
}

const FLOORED: Warning = {
  code: 'variance_floored',
  detail:
    'The regression forecast less variance than any day of the window had, so that least value is used and risk may ' +
    'be understated. A model of logarithms, such as log-har, cannot do this.',
};

/** Regresses the window's RV, after its first month, on the columns. */
export function fitLevelRegression(
  estimator: Estimator,
  name: string,
  columns: Columns,
  window: History,
): LevelRegression {
  const rv = inPercentSquared(window.days.rv);
  const outcomes = rv.subarray(MONTH);
  const { coefficients, residuals } = estimator.regress(name, columns, outcomes);
  const unit = meanRv(window);
  const floor = Math.max(minimum(rv), FLOOR_SHARE * unit);
  const logRatios = outcomes.map((value, t) =>
    Math.log(Math.max(value, floor) / Math.max(value - residuals[t], floor)),
  );
  const logVariance = Math.max(variance(logRatios), 1e-12);
  return { coefficients, floor, logVariance, meanRv: unit, nightScale: nightScale(window) };
}

/**
 * The errors of a `LevelRegression`: RV is its forecast times a lognormal of mean 1. Errors that were added instead
 * would turn RV negative in calm spells. The caller supplies each day's fitted value.
 */
export class LevelErrors {
  private readonly shocks = tabulate(standardNormal);
  private readonly spread: number;

  constructor(private readonly regression: LevelRegression) {
    this.spread = Math.sqrt(regression.logVariance);
  }

  floored(fitted: number): number {
    return Math.max(fitted, this.regression.floor);
  }

  expect(day: DayAhead, fitted: number): void {
    day.variance = this.regression.nightScale * this.floored(fitted);
    day.warning = fitted < 0.999 * this.regression.floor ? FLOORED : undefined;
  }

  distributions(day: DayAhead): PredictiveDistributions {
    return { realizedVariance: logNormal(day.variance, this.regression.logVariance) };
  }

  /** Follows `expect`: fills in the outcome of the given rank, and returns its RV. */
  draw(day: DayAhead, rank: number): number {
    const { spread } = this;
    day.realizedVariance = day.variance * Math.exp(spread * (this.shocks.quantile(rank) - spread / 2));
    return day.realizedVariance / this.regression.nightScale;
  }
}
