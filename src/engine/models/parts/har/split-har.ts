import { logNormal } from '../../../numerics/distributions/transformed.js';
import { maximum } from '../../../numerics/statistics.js';
import type { Warning } from '../../../problem.js';
import type { Day, DayTable } from '../../../realized/day.js';
import type { History } from '../../../realized/history.js';
import { type DayAhead, type PredictiveDistributions, PERCENT_SQUARED } from '../../model.js';
import { MONTH } from './har-terms.js';
import { LevelErrors, type LevelRegression } from './level-regression.js';
import { LogErrors, type LogRegression } from './log-regression.js';
import type { CoupledDraw } from '../returns/rank-coupling.js';
import type { VarianceProcess } from '../returns/return-equation.js';

/**
 * The regressors of a HAR that looks inside a day's RV: at its quarticity, its signs or its jumps. Such a model does
 * not forecast these, so a simulated day has the make-up of the window's day whose ranks it drew.
 */
export interface SplitTerms {
  /** The regression's value for the next day. */
  fitted(): number;
  /** Moves on by a day with this RV, made up in the proportions of the history's `row`. */
  add(rv: number, row: number): void;
  copyFrom(origin: this): void;
  /** A doubt about `fitted`. */
  readonly warning?: Warning;
}

/** Twice the window's largest RV. These regressions are not linear in RV, so a path feeds them no more than this. */
export function largestInput({ days }: History): number {
  return 2 * maximum(days.rv) * PERCENT_SQUARED;
}

/** part / whole, or 0 on a day without movement. */
export function shareOf(part: number, whole: number): number {
  return whole > 0 ? part / whole : 0;
}

/** Gives a day, whose `rv` is set, the make-up of a row. */
function copyMakeUp(days: DayTable, row: number, day: Day): void {
  const factor = shareOf(day.rv, days.rv[row]);
  for (const field of ['rsPositive', 'rsNegative', 'jump', 'continuous'] as const)
    day[field] = factor * days[field][row];
  day.rq = factor * factor * days.rq[row];
}

export interface SplitLevels {
  regression: LevelRegression;
  largestInput: number;
}

/** A regression of RV on `SplitTerms`. */
export class SplitLevelProcess implements VarianceProcess {
  private readonly errors: LevelErrors;
  private drawnRow = 0;

  constructor(
    private readonly parameters: SplitLevels,
    private readonly terms: SplitTerms,
    private readonly days: DayTable,
  ) {
    this.errors = new LevelErrors(parameters.regression);
  }

  observe(row: number): number {
    const rv = this.days.rv[row] * PERCENT_SQUARED;
    const ratio = rv / this.errors.floored(this.terms.fitted());
    this.terms.add(rv, row);
    return ratio;
  }

  expect(day: DayAhead): void {
    this.errors.expect(day, this.terms.fitted());
    day.warning ??= this.terms.warning;
  }

  distributions(day: DayAhead): PredictiveDistributions {
    return this.errors.distributions(day);
  }

  simulate(day: DayAhead, draw: CoupledDraw): void {
    const rv = this.errors.draw(day, draw.varianceRank);
    this.terms.add(Math.min(rv, this.parameters.largestInput), draw.row);
    this.drawnRow = draw.row;
  }

  writeMeasures(day: Day): void {
    copyMakeUp(this.days, this.drawnRow, day);
  }

  copyFrom(origin: this): void {
    this.terms.copyFrom(origin.terms);
  }
}

export interface SplitLogs {
  /** With normal errors and no cap. */
  regression: LogRegression;
  largestInput: number;
  floor: number;
  nightScale: number;
}

/** A regression of log RV on `SplitTerms`. */
export class SplitLogProcess implements VarianceProcess {
  private readonly errors: LogErrors;
  private drawnRow = 0;

  constructor(
    private readonly parameters: SplitLogs,
    private readonly terms: SplitTerms,
    private readonly days: DayTable,
  ) {
    this.errors = new LogErrors(parameters.regression);
  }

  observe(row: number): number {
    const rv = this.days.rv[row] * PERCENT_SQUARED;
    const error = Math.log(Math.max(rv, this.parameters.floor)) - this.terms.fitted();
    this.terms.add(rv, row);
    return row < MONTH ? 0 : this.errors.observe(error);
  }

  expect(day: DayAhead): void {
    day.variance = this.parameters.nightScale * this.errors.expected(this.terms.fitted());
  }

  distributions(day: DayAhead): PredictiveDistributions {
    return { realizedVariance: logNormal(day.variance, this.parameters.regression.garch.omega) };
  }

  simulate(day: DayAhead, draw: CoupledDraw): void {
    const rv = Math.exp(this.errors.draw(this.terms.fitted(), draw.varianceRank));
    day.realizedVariance = this.parameters.nightScale * rv;
    this.terms.add(Math.min(rv, this.parameters.largestInput), draw.row);
    this.drawnRow = draw.row;
  }

  writeMeasures(day: Day): void {
    copyMakeUp(this.days, this.drawnRow, day);
  }

  copyFrom(origin: this): void {
    this.terms.copyFrom(origin.terms);
    this.errors.copyFrom(origin.errors);
  }
}
