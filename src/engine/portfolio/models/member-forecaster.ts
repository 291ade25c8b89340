import { fitModel } from '../../forecast/estimate.js';
import { Forecaster } from '../../forecast/forecaster.js';
import { forecastLatest } from '../../forecast/latest.js';
import type { Prediction } from '../../forecast/prediction.js';
import type { Fit } from '../../models/fit.js';
import { chooseModel } from '../../models/registry.js';
import { tabulate } from '../../numerics/distributions/tabulated.js';
import { firstAtLeast } from '../../numerics/selection.js';
import { clamp } from '../../numerics/statistics.js';
import { Problem, type Warning } from '../../problem.js';
import type { History } from '../../realized/history.js';
import type { Origin } from '../origin.js';
import type { Marginal } from '../scenarios.js';
import { matchMarginal, NO_MOVE, oneDayMarginal } from './marginal.js';

const LEAST_RANK = 1e-9;

const CONSTANT_PRICE: Warning = {
  code: 'constant_price',
  detail:
    'Its price has hardly moved, so it adds little or no risk. A pegged or halted price can move far more than its past shows.',
};

function isIdle(error: unknown): boolean {
  return error instanceof Problem && error.code === 'no_variation';
}

/**
 * What stands in for a member's fit that failed with `error`. A price that seldom moves gets an exponentially weighted
 * variance, and one that never moves gets no fit and has no risk. Any other error is thrown on.
 */
export function idleMemberFit(error: unknown, history: History, window: number): Fit | undefined {
  if (!isIdle(error)) throw error;
  for (const model of ['ewma', 'historical']) {
    try {
      return fitModel(chooseModel(model), history, window);
    } catch (again) {
      const isShort = model === 'historical' && again instanceof Problem && again.code === 'not_enough_days';
      if (!isIdle(again) && !isShort) throw again;
    }
  }
  return undefined;
}

/** One member's own model, as it moves from one portfolio origin to the next. */
export class MemberForecaster {
  private readonly forecaster: Forecaster | undefined;
  /** By portfolio day, the sums over the member's own days of its forecast errors and of their variances. */
  private sums: { errors: Float64Array; variances: Float64Array } | undefined;

  /** Without a fit, the member's price is constant. */
  constructor(
    private readonly member: number,
    private readonly history: History,
    private readonly fit: Fit | undefined,
  ) {
    this.forecaster = fit && new Forecaster(fit, history);
  }

  /** The member's standardized residuals on the portfolio days from `origin.firstFittedRow` on. Its holidays have 0. */
  residuals(origin: Origin): Float64Array {
    const { dates } = origin.days;
    const { errors, variances } = (this.sums ??= {
      errors: new Float64Array(dates.length),
      variances: new Float64Array(dates.length),
    });
    const passed = this.forecaster?.residualsTo(this.ownRow(origin));
    passed?.date.forEach((date, at) => {
      if (date < dates[0] || Number.isNaN(passed.residual[at])) return;
      const row = firstAtLeast(dates, date);
      errors[row] += passed.residual[at] * passed.scale[at];
      variances[row] += passed.scale[at] ** 2;
    });
    const first = origin.firstFittedRow;
    return errors
      .slice(first, origin.row + 1)
      .map((error, at) => error / Math.sqrt(variances[first + at]) || 0);
  }

  /** The distribution of its return at each of the origin's horizons. */
  marginals(origin: Origin): Marginal[] {
    return this.predict(origin, origin.ownHorizons(this.member)).map((prediction) => {
      if (!prediction) return NO_MOVE;
      const distribution = prediction.returnDistribution();
      return prediction.horizon === 1
        ? oneDayMarginal(distribution, this.forecaster?.shock)
        : matchMarginal(distribution);
    });
  }

  /**
   * Its return at each horizon on paths whose shocks are past residuals: `draws[ahead][path]` says which one. The paths
   * run through the model's own recursion, so a large shock raises the variance of the days after it.
   */
  resampledReturns(
    origin: Origin,
    residuals: Float64Array,
    draws: readonly Int32Array[],
    horizons: number[],
  ): Float64Array[] {
    const { forecaster } = this;
    const shock = forecaster?.shock;
    if (!shock) return horizons.map(() => new Float64Array(draws[0].length));
    const table = tabulate(shock);
    const pastRanks = residuals.map((residual) => clamp(table.cdf(residual), LEAST_RANK, 1 - LEAST_RANK));
    const ranks = draws.slice(0, Math.max(...horizons)).map((rows) => {
      const drawn = new Float64Array(rows.length);
      for (let path = 0; path < rows.length; path++) drawn[path] = pastRanks[rows[path]];
      return drawn;
    });
    return forecaster
      .moveTo(this.ownRow(origin))
      .coupledReturns({ horizons, ranks, seed: origin.settings.seed });
  }

  /** For horizons in the member's own days. A price that has stopped moving has none. */
  predict(origin: Origin, horizons: number[]): (Prediction | undefined)[] {
    const { seed, paths } = origin.settings;
    try {
      const settings = { horizons, cumulative: true, seed, paths, withoutVarianceDistribution: true };
      if (this.forecaster) return this.forecaster.moveTo(this.ownRow(origin)).predict(settings).predictions;
    } catch (error) {
      if (!isIdle(error)) throw error;
    }
    return horizons.map(() => undefined);
  }

  /** The warnings of its own next-day forecast from its last day, if it has a fit of this model. */
  latestWarnings(model: string): Warning[] {
    if (this.fit?.model !== model) return [CONSTANT_PRICE];
    const settings = { horizons: [1], cumulative: true, seed: 0, paths: 100 };
    return forecastLatest(this.fit, this.history, settings, () => [], this.forecaster).warnings;
  }

  private ownRow({ date }: Origin): number {
    return firstAtLeast(this.history.days.date, date + 1) - 1;
  }
}
