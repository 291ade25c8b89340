import { Forecaster } from '../forecast/forecaster.js';
import { checkLatestDays } from '../forecast/latest.js';
import type { Prediction } from '../forecast/prediction.js';
import type { EpochDay } from '../market/dates.js';
import type { Fit } from '../models/fit.js';
import { findModel } from '../models/registry.js';
import type { BasicDistribution } from '../numerics/distributions/distribution.js';
import { Random } from '../numerics/random.js';
import { firstAtLeast } from '../numerics/selection.js';
import { type History, historyUpTo } from '../realized/history.js';
import type { BacktestSettings, FitCounts, Incident } from './contract.js';
import { blankTable, type DensityColumns, type ForecastTable } from './forecast-table.js';
import { IncidentLog } from './incidents.js';
import { findOutcomes, type Outcomes } from './outcomes.js';
import type { BacktestPlan } from './plan.js';
import { Refits } from './refits.js';
import { randomizedPit } from './statistics/pit.js';
import type { Unit } from './units.js';

export interface UnitResult extends FitCounts {
  /** For each horizon. */
  tables: ForecastTable[];
  incidents: Incident[];
}

const ONE_DAY_PATHS = 500;

function scoreOutcome(
  columns: DensityColumns,
  at: number,
  distribution: BasicDistribution | undefined,
  outcome: number,
): void {
  if (!distribution || Number.isNaN(outcome)) return;
  columns.pit[at] = Math.min(1, Math.max(0, distribution.cdf(outcome)));
  columns.logScore[at] = distribution.logPdf(outcome);
}

/** Writes down a unit's forecasts, and how their densities met the outcomes. */
class Recorder {
  readonly tables: ForecastTable[];
  private readonly outcomes: Outcomes[];
  private readonly scoresVarianceDensities: boolean;
  private readonly scoresParts: boolean;

  constructor(
    private readonly history: History,
    private readonly settings: BacktestSettings,
    private readonly unit: Unit,
    private readonly log: IncidentLog,
  ) {
    this.outcomes = findOutcomes(history, unit, settings);
    this.tables = settings.horizons.map(() => blankTable(unit.origins, settings.confidences.length));
    const { needs } = findModel(settings.models[unit.model].model);
    // A model of returns alone has a density of its conditional variances, which are never observed.
    this.scoresVarianceDensities = settings.varianceDensities && needs.join() !== 'return';
    // A model that finds its jumps in the intraday returns is not forecasting those of the daily test.
    this.scoresParts = !needs.includes('intradayReturns');
  }

  record(forecaster: Forecaster, fit: Fit, row: number): void {
    const { history, settings, log } = this;
    const [at, date] = [row - this.unit.firstRow, history.days.date[row]];
    const seen = firstAtLeast(forecaster.rows, row + 1);
    if (forecaster.rows[seen - 1] !== row) {
      const doubts = checkLatestDays(fit, historyUpTo(history, row), forecaster.rows.slice(0, seen));
      for (const doubt of doubts) log.note(doubt, date);
    }
    const horizons = settings.horizons.filter((horizon) => row + horizon < history.days.length);
    const { predictions, warnings } = forecaster.moveTo(row).predict({ ...settings, horizons });
    for (const warning of warnings) log.note(warning, date);
    predictions.forEach((prediction, index) => {
      const [table, { returns, realized }] = [this.tables[index], this.outcomes[index]];
      // Apart, as the routes are: a variance that cannot be forecast takes no VaR with it.
      log.attempt(date, () => this.recordReturn(table, at, prediction, returns[at]));
      log.attempt(date, () => {
        table.variance[at] = prediction.moments().variance;
        if (!this.scoresVarianceDensities || Number.isNaN(realized[at])) return;
        const source = prediction.horizon === 1 ? this.predictCheaply(forecaster, date) : prediction;
        this.recordVarianceDensities(table, at, source, realized[at]);
      });
    });
  }

  private recordReturn(table: ForecastTable, at: number, prediction: Prediction, outcome: number): void {
    if (!prediction.hasReturns && Number.isNaN(outcome)) return;
    const { confidences, side, drift } = this.settings;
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
    const { seed, paths } = this.settings;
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
    if (prediction.horizon === 1 && this.scoresParts) this.recordParts(table, at, prediction);
  }

  private recordParts({ densities }: ForecastTable, at: number, prediction: Prediction): void {
    const { continuous, jump, date } = this.history.days;
    const row = this.unit.firstRow + at + 1;
    const jumped = jump[row] > 0;
    scoreOutcome(densities.continuous, at, prediction.componentDistribution('continuous'), continuous[row]);
    if (jumped) scoreOutcome(densities.jumpSize, at, prediction.componentDistribution('jumpSize'), jump[row]);
    const chance = prediction.moments().jumpProbability;
    if (chance === undefined || Number.isNaN(jump[row])) return;
    densities.jumpDay.pit[at] = randomizedPit(
      chance,
      jumped,
      new Random(this.settings.seed, date[row]).uniform(),
    );
    densities.jumpDay.logScore[at] = Math.log(jumped ? chance : 1 - chance);
  }
}

/** Fits and forecasts at each origin of a unit, with the code that serves forecasts. `onOrigin` follows each one. */
export function runUnit(history: History, plan: BacktestPlan, unit: Unit, onOrigin?: () => void): UnitResult {
  const log = new IncidentLog();
  const refits = new Refits(history, plan, unit, log);
  const recorder = new Recorder(history, plan.settings, unit, log);
  const dates = history.days.date;
  for (const { firstRow, lastRow, fit } of refits.periods()) {
    const lastKnown = plan.settings.scheme === 'in-sample' ? plan.lastRow : lastRow;
    const [known, usable] = [historyUpTo(history, lastKnown), refits.usableUpTo(lastKnown)];
    const forecaster = fit && log.attempt(dates[firstRow], () => new Forecaster(fit, known, usable));
    for (let row = firstRow; row <= lastRow; row++) {
      if (forecaster) log.attempt(dates[row], () => recorder.record(forecaster, fit, row));
      onOrigin?.();
    }
  }
  return { ...refits.counts, tables: recorder.tables, incidents: log.incidents };
}
