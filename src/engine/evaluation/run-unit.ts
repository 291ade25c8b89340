import { Forecaster } from '../forecast/forecaster.js';
import { checkLatestDays } from '../forecast/latest.js';
import type { Prediction } from '../forecast/prediction.js';
import type { Fit } from '../models/fit.js';
import { findModel } from '../models/registry.js';
import type { ProbabilityLaw } from '../numerics/distributions/distribution.js';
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

function scoreOutcome(
  columns: DensityColumns,
  at: number,
  law: ProbabilityLaw | undefined,
  outcome: number,
): void {
  if (!law || Number.isNaN(outcome)) return;
  columns.pit[at] = Math.min(1, Math.max(0, law.cdf(outcome)));
  columns.logScore[at] = law.logPdf(outcome);
}

/** Writes down a unit's forecasts, and how their densities met the outcomes. */
class Recorder {
  readonly tables: ForecastTable[];
  private readonly outcomes: Outcomes[];
  private readonly needs: string[];

  constructor(
    private readonly history: History,
    private readonly settings: BacktestSettings,
    private readonly unit: Unit,
    private readonly log: IncidentLog,
  ) {
    this.outcomes = findOutcomes(history, unit, settings);
    this.tables = settings.horizons.map(() => blankTable(unit.origins, settings.confidences.length));
    this.needs = findModel(settings.models[unit.model].model).needs;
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
      log.attempt(date, () => this.recordVariance(table, at, prediction, realized[at]));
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
    scoreOutcome(table.densities.return, at, prediction.returnLaw(drift), outcome);
  }

  private recordVariance(table: ForecastTable, at: number, prediction: Prediction, outcome: number): void {
    const { variance, jumpProbability } = prediction.moments();
    table.variance[at] = variance;
    // A model of returns alone has a density of its conditional variances, which are never observed.
    const ofReturnsAlone = this.needs.every((need) => need === 'return');
    if (!this.settings.varianceDensities || ofReturnsAlone || Number.isNaN(outcome)) return;
    const law = prediction.varianceLaw();
    if (law.variance > 0) scoreOutcome(table.densities.variance, at, law, outcome);
    // A model that finds its jumps some other way is not forecasting the daily test's.
    if (prediction.horizon === 1 && this.needs.includes('jump')) {
      this.recordParts(table, at, prediction, jumpProbability);
    }
  }

  private recordParts(
    { densities }: ForecastTable,
    at: number,
    prediction: Prediction,
    chance?: number,
  ): void {
    const { continuous, jump, date } = this.history.days;
    const row = this.unit.firstRow + at + 1;
    const jumped = jump[row] > 0;
    scoreOutcome(densities.continuous, at, prediction.componentLaw('continuous'), continuous[row]);
    if (jumped) scoreOutcome(densities.jumpSize, at, prediction.componentLaw('jumpSize'), jump[row]);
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
    const known = historyUpTo(history, plan.settings.scheme === 'in-sample' ? plan.lastRow : lastRow);
    const forecaster = fit && log.attempt(dates[firstRow], () => new Forecaster(fit, known));
    for (let row = firstRow; row <= lastRow; row++) {
      if (forecaster) log.attempt(dates[row], () => recorder.record(forecaster, fit, row));
      onOrigin?.();
    }
  }
  return { ...refits.counts, tables: recorder.tables, incidents: log.incidents };
}
