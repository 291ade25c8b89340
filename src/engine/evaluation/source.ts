import type { FitPart, ModelChoice, ModelOptions } from '../models/fit.js';
import type { Warning } from '../problem.js';
import type { BacktestSettings } from './contract.js';
import type { ForecastTable } from './forecast-table.js';
import type { IncidentLog } from './incidents.js';
import type { BacktestPlan } from './plan.js';
import type { Unit } from './units.js';

/** Consecutive rows of a source that serve as origins. */
export interface Origins {
  firstRow: number;
  origins: number;
}

/** What followed each origin that has `horizon` days after it. NaN marks a value that is unknown on any of those days. */
export interface Outcomes {
  horizon: number;
  returns: Float64Array;
  realized: Float64Array;
  /** For a portfolio, the gross exposure at each origin. Its returns are profits as shares of that. */
  grossExposures?: Float64Array;
}

/** Parameters that a model has estimated. */
export interface Estimated {
  converged: boolean;
  warnings: Warning[];
  parts?: readonly FitPart[];
}

/** Where a unit's forecasts go: a table for each horizon, with a row for each of the unit's origins. */
export interface UnitSheet {
  settings: BacktestSettings;
  unit: Unit;
  tables: ForecastTable[];
  log: IncidentLog;
}

/** One model at work on one unit. */
export interface UnitModel<Fitted extends Estimated = Estimated> {
  fit(lastRow: number, window: number): Fitted;
  /** Gives the function that writes down the forecasts from a row. Rows come in order, and none after `lastKnown` is read. */
  start(fit: Fitted, lastKnown: number): (row: number) => void;
}

/** All that a backtest knows of a series or a portfolio: its days, its models' forecasts, and what followed them. */
export interface BacktestSource {
  readonly kind: 'series' | 'portfolio';
  /** The date of each row. */
  readonly dates: Float64Array;
  /** The default model, and then the benchmarks that it meets when the request names no models. */
  readonly defaultModels: readonly string[];
  chooseModel(id: string, options: ModelOptions): ModelChoice;
  minimumDays(id: string): number;
  /** The rows that count toward those days. */
  usableRows(id: string): number[];
  /** These two throw the reason why a model cannot be tested at all, or not as planned. */
  checkModel(id: string): void;
  checkPlan(id: string, plan: BacktestPlan): void;
  /** For each horizon. */
  outcomes(origins: Origins, settings: BacktestSettings): Outcomes[];
  /** The trading days between two rows that have no row of their own. */
  missingDays(firstRow: number, lastRow: number): number;
  model(sheet: UnitSheet): UnitModel;
}

/** How many of the origins have `horizon` days after them. */
export function countOutcomes(dates: Float64Array, { firstRow, origins }: Origins, horizon: number): number {
  return Math.max(0, Math.min(origins, dates.length - horizon - firstRow));
}
