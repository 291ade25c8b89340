import { fitModel } from '../../forecast/estimate.js';
import { Forecaster } from '../../forecast/forecaster.js';
import { checkLatestDays } from '../../forecast/latest.js';
import type { Prediction } from '../../forecast/prediction.js';
import { usableRows } from '../../forecast/usable-days.js';
import type { EpochDay } from '../../market/dates.js';
import type { WarmStarts } from '../../models/estimator.js';
import type { Fit } from '../../models/fit.js';
import { findModel } from '../../models/registry.js';
import { Random } from '../../numerics/random.js';
import { firstAtLeast } from '../../numerics/selection.js';
import { sum } from '../../numerics/statistics.js';
import { type History, historyUpTo } from '../../realized/history.js';
import { type ForecastTable, scoreOutcome } from '../forecast-table.js';
import type { Outcomes, UnitModel, UnitSheet } from '../source.js';
import { randomizedPit } from '../statistics/pit.js';

const ONE_DAY_PATHS = 500;
const COMPONENTS = ['continuous', 'jump', 'overnight'] as const;

/** Fits a model of a series, and writes down its forecasts and how their densities met the outcomes. */
export class SeriesUnitModel implements UnitModel<Fit> {
  private readonly warmStarts: WarmStarts = new Map();
  private readonly usable: number[];
  private readonly scoresVarianceDensities: boolean;
  private readonly scoresParts: boolean;

  constructor(
    private readonly history: History,
    private readonly sheet: UnitSheet,
    private readonly outcomes: Outcomes[],
  ) {
    const { settings, unit } = sheet;
    const model = findModel(settings.models[unit.model].model);
    const { needs } = model;
    this.usable = usableRows(model, history);
    // A model of returns alone has a density of its conditional variances, which are never observed.
    this.scoresVarianceDensities = settings.varianceDensities && needs.join() !== 'return';
    // A model that finds its jumps in the intraday returns is not forecasting those of the daily test.
    this.scoresParts = !needs.includes('intradayReturns');
  }

  fit(lastRow: number, window: number): Fit {
    const { history, sheet, warmStarts } = this;
    const [choice, known] = [sheet.settings.models[sheet.unit.model], historyUpTo(history, lastRow)];
    return fitModel(choice, known, window, { warmStarts, inference: false }, this.usableUpTo(lastRow));
  }

  start(fit: Fit, lastKnown: number): (row: number) => void {
    const forecaster = new Forecaster(fit, historyUpTo(this.history, lastKnown), this.usableUpTo(lastKnown));
    return (row) => this.record(forecaster, fit, row);
  }

  private usableUpTo(row: number): number[] {
    return this.usable.slice(0, firstAtLeast(this.usable, row + 1));
  }

  private record(forecaster: Forecaster, fit: Fit, row: number): void {
    const { history } = this;
    const { settings, unit, tables, log } = this.sheet;
    const [at, date] = [row - unit.firstRow, history.days.date[row]];
    const seen = firstAtLeast(forecaster.rows, row + 1);
    if (forecaster.rows[seen - 1] !== row) {
      const doubts = checkLatestDays(fit, historyUpTo(history, row), forecaster.rows.slice(0, seen));
      for (const doubt of doubts) log.note(doubt, date);
    }
    const horizons = settings.horizons.filter((horizon) => row + horizon < history.days.length);
    const { predictions, warnings } = forecaster
      .moveTo(row)
      .predict({ ...settings, horizons, withComponentDistributions: settings.details });
    for (const warning of warnings) log.note(warning, date);
    predictions.forEach((prediction, index) => {
      const [table, { returns, realized }] = [tables[index], this.outcomes[index]];
      // Apart, as the routes are: a variance that cannot be forecast takes no VaR with it.
      log.attempt(date, () => this.recordReturn(table, at, prediction, returns[at]));
      log.attempt(date, () => {
        const { variance, components, jumpProbability = NaN } = prediction.moments();
        table.variance[at] = variance;
        table.further.jumpProbability[at] = jumpProbability;
        if (components) for (const part of COMPONENTS) table.further[part][at] = components[part];
        const scoresDensities = this.scoresVarianceDensities && !Number.isNaN(realized[at]);
        if (!scoresDensities && !settings.details) return;
        const source = prediction.horizon === 1 ? this.predictCheaply(forecaster, date) : prediction;
        if (settings.details) table.further.expectedVolatility[at] = source.expectedVolatility();
        if (scoresDensities) this.recordVarianceDensities(table, at, source, realized[at]);
      });
    });
  }

  private recordReturn(table: ForecastTable, at: number, prediction: Prediction, outcome: number): void {
    if (!prediction.hasReturns && Number.isNaN(outcome)) return;
    const { confidences, side, drift } = this.sheet.settings;
    confidences.forEach((confidence, index) => {
      const risk = prediction.risk(confidence, side, drift);
      table.risk[index].valueAtRisk[at] = risk.var;
      table.risk[index].shortfall[at] = risk.es;
    });
    scoreOutcome(table.densities.return, at, prediction.returnDistribution(drift), outcome);
  }

  /**
   * One day ahead, only the density of variance may need paths, and the full number would be most of a backtest's
   * work. A few serve, if each origin has its own draws, so that their errors average out.
   */
  private predictCheaply(forecaster: Forecaster, date: EpochDay): Prediction {
    const { seed, paths } = this.sheet.settings;
    const settings = {
      horizons: [1],
      cumulative: true,
      seed: seed + date,
      paths: Math.min(paths, ONE_DAY_PATHS),
    };
    return forecaster.predict(settings).predictions[0];
  }

  private recordVarianceDensities(
    table: ForecastTable,
    at: number,
    prediction: Prediction,
    outcome: number,
  ): void {
    const distribution = prediction.varianceDistribution();
    if (distribution.variance > 0) scoreOutcome(table.densities.variance, at, distribution, outcome);
    if (this.scoresParts && (prediction.horizon === 1 || this.sheet.settings.details))
      this.recordParts(table, at, prediction);
  }

  private recordParts({ densities }: ForecastTable, at: number, prediction: Prediction): void {
    const { settings, unit } = this.sheet;
    const { days } = this.history;
    const last = unit.firstRow + at + prediction.horizon;
    const first = settings.cumulative ? last + 1 - prediction.horizon : last;
    const [continuous, jump] = [days.continuous, days.jump].map((daily) =>
      sum(daily.subarray(first, last + 1)),
    );
    const jumped = jump > 0;
    scoreOutcome(densities.continuous, at, prediction.componentDistribution('continuous'), continuous);
    if (jumped) scoreOutcome(densities.jumpSize, at, prediction.componentDistribution('jumpSize'), jump);
    const chance = prediction.moments().jumpProbability;
    if (chance === undefined || Number.isNaN(jump)) return;
    const uniform = new Random(settings.seed, days.date[last]).uniform();
    densities.jumpDay.pit[at] = randomizedPit(chance, jumped, uniform);
    densities.jumpDay.logScore[at] = Math.log(jumped ? chance : 1 - chance);
  }
}
