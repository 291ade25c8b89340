import { type EpochDay, readDate } from '../market/dates.js';
import type { Fit } from '../models/fit.js';
import { DayAhead, PERCENT, type Process } from '../models/model.js';
import { findModel } from '../models/registry.js';
import { firstAtLeast } from '../numerics/selection.js';
import { Problem, type Warning } from '../problem.js';
import type { History } from '../realized/history.js';
import { count } from '../wording.js';
import type { ForecastSettings } from './contract.js';
import { type CoupledPathSettings, simulateCoupledReturns } from './coupled-paths.js';
import { type HorizonSample, simulatePaths } from './paths.js';
import { missingReturns, type OriginForecast, Prediction } from './prediction.js';
import { pickHistory, usableRows } from './usable-days.js';

/** Each day's return against its one-day forecast, in decimals: return = location + scale · residual. */
export interface StandardizedResiduals {
  date: Int32Array;
  location: Float64Array;
  scale: Float64Array;
  /** NaN on a day without a return, or without a positive scale. */
  residual: Float64Array;
}

/**
 * A fit's state as it moves through a history, in constant time a day, with the parameters frozen. It starts before
 * the fit's first day, so origins inside the window give in-sample forecasts.
 */
export class Forecaster {
  /** The history's rows that the model can use, from the fit's first day on. */
  readonly rows: readonly number[];
  private readonly start: () => Process;
  private readonly process: Process;
  private walker: Process | undefined;
  private observed = 0;
  private origin = -1;

  /** `usable` spares finding the history's usable rows again. */
  constructor(
    private readonly fit: Fit,
    private readonly history: History,
    usable?: readonly number[],
  ) {
    const model = findModel(fit.model);
    const first = firstAtLeast(history.days.date, readDate(fit.from, 'from'));
    this.rows = usable?.slice(firstAtLeast(usable, first)) ?? usableRows(model, history, first);
    if (this.rows.length < model.minimumDays) {
      const detail = `The series now has ${count(this.rows.length, 'usable day')} from ${fit.from}, where this fit starts, and ${model.id} needs ${model.minimumDays}. Fit the model again.`;
      throw new Problem('unprocessable', 'not_enough_days', detail);
    }
    const picked = pickHistory(history, this.rows);
    this.start = () => model.start(fit.state, picked);
    this.process = this.start();
  }

  /** Makes a row of the history the origin. It only moves forward. */
  moveTo(row: number): this {
    if (row < this.origin) throw new RangeError('A forecaster cannot move back.');
    const { rows, process } = this;
    while (this.observed < rows.length && rows[this.observed] <= row) process.observe(this.observed++);
    this.origin = row;
    return this;
  }

  /** The distribution of the standardized residuals. It is undefined for a series of variances alone. */
  get shock(): Process['shock'] {
    return this.process.shock;
  }

  /** Moves as `moveTo` does, and gives the residuals of the usable days that it passes, that row included. */
  residualsTo(row: number): StandardizedResiduals {
    const { rows, process } = this;
    const { days } = this.history;
    const length = Math.max(0, firstAtLeast(rows, row + 1) - this.observed);
    const date = new Int32Array(length);
    const [location, scale, residual] = [0, 1, 2].map(() => new Float64Array(length));
    const day = new DayAhead();
    for (let at = 0; at < length; at++) {
      const next = rows[this.observed];
      day.date = date[at] = days.date[next];
      process.expect(day);
      location[at] = day.location / PERCENT;
      scale[at] = day.scale / PERCENT;
      residual[at] = scale[at] > 0 ? (days.return[next] - location[at]) / scale[at] : NaN;
      process.observe(this.observed++);
    }
    this.moveTo(row);
    return { date, location, scale, residual };
  }

  /**
   * Moves as `moveTo` does. For each usable day that it passes, it gives the side whose one-day VaR was exceeded, if
   * any. `tail` is 1 less the VaR's confidence, and must be small.
   */
  exceptionsTo(row: number, tail: number): ('long' | 'short' | undefined)[] {
    const { rows, process, shock } = this;
    const { days } = this.history;
    const day = new DayAhead();
    const sides: ('long' | 'short' | undefined)[] = [];
    while (shock && this.observed < rows.length && rows[this.observed] <= row) {
      day.date = days.date[rows[this.observed]];
      process.expect(day);
      const outcome = PERCENT * days.return[rows[this.observed]];
      const residual = (outcome - day.location) / day.scale;
      // Most returns lie within one scale of the location, far from either tail, and need no distribution.
      const matters = day.scale > 0 && Math.abs(residual) > 1;
      const rank = matters ? (process.distributions(day).return?.cdf(outcome) ?? shock.cdf(residual)) : 0.5;
      sides.push(rank < tail ? 'long' : rank > 1 - tail ? 'short' : undefined);
      process.observe(this.observed++);
    }
    this.moveTo(row);
    return sides;
  }

  /** The paths' log returns from the origin to each horizon, when the caller chooses the ranks of their shocks. */
  coupledReturns(settings: CoupledPathSettings): Float64Array[] {
    if (!this.shock) throw missingReturns(this.fit.model);
    const dates = this.datesAhead(Math.max(1, ...settings.horizons));
    return simulateCoupledReturns(this.process, (this.walker ??= this.start()), dates, settings);
  }

  /** One prediction for each horizon, in the order asked. Read them before moving on. */
  predict(settings: ForecastSettings): { predictions: Prediction[]; warnings: Warning[] } {
    const { process, origin } = this;
    const dates = this.datesAhead(Math.max(1, ...settings.horizons));
    const tomorrow = new DayAhead();
    tomorrow.date = dates[0];
    process.expect(tomorrow);
    if (tomorrow.variance === 0) {
      const detail = `The price has not moved on any of the days that ${this.fit.model} looks back on, so there is no risk to measure. Check that the prices are live.`;
      throw new Problem('unprocessable', 'no_variation', detail);
    }

    const sampler = (asked: ForecastSettings): OriginForecast['sample'] => {
      let samples: Map<number, HorizonSample> | undefined;
      return (horizon) => {
        if (!samples && this.origin !== origin) throw new RangeError('The forecaster has left this origin.');
        samples ??= simulatePaths(process, (this.walker ??= this.start()), dates, asked);
        return samples.get(horizon) as HorizonSample;
      };
    };
    const sample = sampler(settings);
    const expectedVariances =
      dates.length > 1 ? process.expectedVariances?.(dates.length, dates[0]) : undefined;
    // Where the variance itself needs no paths, only the few that the mean volatility needs are drawn.
    const { paths, volatilityPaths = paths, withoutVarianceDistribution } = settings;
    const fewerPaths = {
      ...settings,
      paths: Math.min(paths, volatilityPaths),
      withoutVarianceDistribution: false,
    };
    const sharesPaths = settings.volatilityPaths
      ? dates.length > 1 && !expectedVariances
      : !withoutVarianceDistribution;
    const volatilitySample = sharesPaths ? sample : sampler(fewerPaths);
    const forecast: OriginForecast = {
      model: this.fit.model,
      cumulative: settings.cumulative,
      shock: process.shock,
      returnVarianceRatio: process.returnVarianceRatio,
      lastDayParts: process.lastDayParts?.bind(process),
      tomorrow,
      distributions: process.distributions(tomorrow),
      expectedVariances,
      sample,
      realizedVariances: (horizon) =>
        volatilitySample(horizon).realizedVariances.subarray(0, volatilityPaths),
    };
    return {
      predictions: settings.horizons.map((horizon) => new Prediction(forecast, horizon, dates[horizon - 1])),
      warnings: tomorrow.warning ? [tomorrow.warning] : [],
    };
  }

  private datesAhead(days: number): EpochDay[] {
    let date = this.history.days.date[this.origin];
    return Array.from({ length: days }, () => (date = this.history.calendar.nextTradingDay(date)));
  }
}
