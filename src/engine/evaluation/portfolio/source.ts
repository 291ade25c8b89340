import { usableRows } from '../../forecast/usable-days.js';
import { findModel } from '../../models/registry.js';
import { firstAtLeast } from '../../numerics/selection.js';
import { grossExposure, type Holding, netLegs, profitOf, valueHoldings } from '../../portfolio/holdings.js';
import { JointDays } from '../../portfolio/joint-days.js';
import { choosePortfolioModel, findPortfolioModel } from '../../portfolio/models/registry.js';
import { Origin } from '../../portfolio/origin.js';
import type { Member, Portfolio } from '../../portfolio/portfolio.js';
import { checkJointDays, missingDates } from '../../portfolio/warnings.js';
import { Problem } from '../../problem.js';
import type { History } from '../../realized/history.js';
import { count } from '../../wording.js';
import type { BacktestSettings } from '../contract.js';
import { checkSize } from '../limits.js';
import type { BacktestPlan } from '../plan.js';
import {
  type BacktestSource,
  countOutcomes,
  type Origins,
  type Outcomes,
  type UnitModel,
  type UnitSheet,
} from '../source.js';
import { PortfolioUnitModel } from './unit-model.js';

/** Members times the values of one origin's scenarios. */
const MOST_SCENARIO_VALUES = 50_000_000;

/** A portfolio as the source of a backtest. Each origin values the positions at that day's closes. */
export class PortfolioSource implements BacktestSource {
  readonly kind = 'portfolio';
  readonly defaultModels = ['auto', 'dcc', 'historical'];
  readonly chooseModel = choosePortfolioModel;
  readonly days: JointDays;
  readonly dates: Float64Array;

  /** `histories` are the members' final days. */
  constructor(
    private readonly portfolio: Portfolio,
    members: readonly Member[],
    readonly histories: readonly History[],
  ) {
    this.days = new JointDays(members.map((member, at) => ({ ...member, ...histories[at] })));
    this.dates = this.days.dates;
  }

  holdings(row: number): Holding[] {
    const symbols = this.days.members.map(({ symbol }) => symbol);
    return valueHoldings(this.portfolio, symbols, this.days.closes(row));
  }

  minimumDays(id: string): number {
    return findPortfolioModel(id).minimumDays;
  }

  /** The rows count from where the model's own days would end on the first day on which every member has enough of its. */
  usableRows(id: string): number[] {
    const { members, minimumDays } = findPortfolioModel(id);
    const own = members && findModel(members.model);
    const ready = this.histories.map((history) =>
      own ? (history.days.date[usableRows(own, history)[own.minimumDays - 1]] ?? Infinity) : -Infinity,
    );
    const first = firstAtLeast(this.dates, Math.max(...ready));
    return [...this.dates.keys()].slice(Math.max(0, first + 1 - minimumDays));
  }

  checkModel(id: string): void {
    this.checkDays(id, Infinity);
  }

  checkPlan(id: string, { settings, origins, firstRow, lastRow }: BacktestPlan): void {
    this.checkDays(id, settings.window + (settings.scheme === 'in-sample' ? lastRow - firstRow : 0));
    const members = this.histories.length;
    const longer = settings.horizons.filter((horizon) => horizon > 1).length;
    checkSize(settings, origins, members);
    if (findPortfolioModel(id).resamples && members * longer * settings.paths > MOST_SCENARIO_VALUES) {
      const detail = `${id} would keep ${count(settings.paths, 'path')} of ${count(members, 'member')} for ${count(longer, 'horizon')}, which is too much. Ask for fewer paths or horizons.`;
      throw new Problem('invalid', 'backtest_too_large', detail);
    }
    this.holdings(firstRow);
  }

  outcomes(origins: Origins, { horizons }: BacktestSettings): Outcomes[] {
    const books = Array.from({ length: countOutcomes(this.dates, origins, horizons[0]) }, (_, at) => {
      const holdings = this.holdings(origins.firstRow + at);
      return { legs: netLegs(holdings), gross: grossExposure(holdings) };
    });
    return horizons.map((horizon) => {
      const reached = books.slice(0, countOutcomes(this.dates, origins, horizon));
      const returns = Float64Array.from(reached, ({ legs, gross }, at) => {
        const row = origins.firstRow + at;
        return profitOf(legs, this.days.totalReturns(row + 1, row + horizon)) / gross || 0;
      });
      const grossExposures = Float64Array.from(reached, ({ gross }) => gross);
      return { horizon, returns, realized: returns.map(() => NaN), grossExposures };
    });
  }

  missingDays(firstRow: number, lastRow: number): number {
    const [from, to] = [this.dates[firstRow], this.dates[lastRow]];
    return new Set(this.days.members.flatMap((member) => missingDates(member, from, to))).size;
  }

  model(sheet: UnitSheet): UnitModel {
    return new PortfolioUnitModel(this, sheet);
  }

  private checkDays(id: string, window: number): void {
    const settings = { horizons: [1], window, seed: 0, paths: 0 };
    checkJointDays(findPortfolioModel(id), new Origin(this.days, this.dates.length - 1, settings));
  }
}
