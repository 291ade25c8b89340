import { fitModel } from '../../forecast/estimate.js';
import { Estimator, type WarmStarts } from '../../models/estimator.js';
import type { Fit } from '../../models/fit.js';
import { chooseModel } from '../../models/registry.js';
import { grossExposure } from '../../portfolio/holdings.js';
import { idleMemberFit, MemberForecaster } from '../../portfolio/models/member-forecaster.js';
import type { PortfolioModel } from '../../portfolio/models/model.js';
import { findPortfolioModel } from '../../portfolio/models/registry.js';
import { Origin } from '../../portfolio/origin.js';
import { BookRisk } from '../../portfolio/risk.js';
import { withoutDrift } from '../../portfolio/scenarios.js';
import { aboutMember } from '../../portfolio/warnings.js';
import { Problem } from '../../problem.js';
import { historyUpTo } from '../../realized/history.js';
import type { Estimated, Outcomes, UnitModel, UnitSheet } from '../source.js';
import type { PortfolioSource } from './source.js';

interface PortfolioFit extends Estimated {
  members: (Fit | undefined)[];
  parameters: number[];
  window: number;
}

/** Fits a portfolio model and its members' own, and writes down its forecasts as shares of the gross exposure. */
export class PortfolioUnitModel implements UnitModel<PortfolioFit> {
  private readonly model: PortfolioModel;
  private readonly outcomes: Outcomes[];
  /** For each member, and last for the joint parameters. */
  private readonly warmStarts: WarmStarts[];
  /** One member whose fit does not converge keeps its last good one, and holds no other member back. */
  private readonly lastConverged: (Fit | undefined)[] = [];

  constructor(
    private readonly source: PortfolioSource,
    private readonly sheet: UnitSheet,
  ) {
    this.model = findPortfolioModel(sheet.settings.models[sheet.unit.model].model);
    this.outcomes = source.outcomes(sheet.unit, sheet.settings);
    this.warmStarts = Array.from({ length: source.histories.length + 1 }, (): WarmStarts => new Map());
  }

  fit(lastRow: number, window: number): PortfolioFit {
    const { model, source } = this;
    const { members: own } = model;
    const members = own
      ? source.histories.map((_, member) => this.fitMember(own.model, member, lastRow, window))
      : [];
    const estimator = new Estimator({ warmStarts: this.warmStarts.at(-1), inference: false });
    const origin = new Origin(source.days, lastRow, { ...this.sheet.settings, horizons: [1], window });
    const parameters = model.fit?.(this.partsAt(origin, this.forecasters(members, lastRow)), estimator) ?? [];
    const ofMembers = members.flatMap((fit, member) =>
      (fit?.warnings ?? []).map((warning) => aboutMember(source.days.members[member].symbol, warning)),
    );
    const converged = [...estimator.parts, ...members].every((each) => each?.converged ?? true);
    return { members, parameters, window, converged, warnings: [...ofMembers, ...estimator.warnings] };
  }

  start(fit: PortfolioFit, lastKnown: number): (row: number) => void {
    const forecasters = this.forecasters(fit.members, lastKnown);
    return (row) => this.record(fit, forecasters, row);
  }

  private fitMember(model: string, member: number, lastRow: number, window: number): Fit | undefined {
    const { source, sheet } = this;
    const ownRows = source.days.ownRows[member];
    const history = historyUpTo(source.histories[member], ownRows[lastRow]);
    // A window that grows with the portfolio's days grows with the member's own.
    const ownWindow =
      sheet.settings.window + ownRows[lastRow] - ownRows[lastRow - (window - sheet.settings.window)];
    try {
      const fit = fitModel(chooseModel(model), history, ownWindow, {
        warmStarts: this.warmStarts[member],
        inference: false,
      });
      if (fit.converged) this.lastConverged[member] = fit;
      return this.lastConverged[member] ?? fit;
    } catch (error) {
      if (!(error instanceof Problem) || error.code === 'no_variation')
        return idleMemberFit(error, history, ownWindow);
      throw new Problem(error.kind, error.code, aboutMember(source.days.members[member].symbol, error));
    }
  }

  private forecasters(fits: readonly (Fit | undefined)[], lastKnown: number): MemberForecaster[] {
    const { histories, days } = this.source;
    return fits.map(
      (fit, member) =>
        new MemberForecaster(member, historyUpTo(histories[member], days.ownRows[member][lastKnown]), fit),
    );
  }

  private partsAt(origin: Origin, forecasters: readonly MemberForecaster[]): unknown[] {
    return forecasters.map((forecaster, member) => this.model.members?.part(forecaster, origin, member));
  }

  private record(
    { parameters, window }: PortfolioFit,
    forecasters: readonly MemberForecaster[],
    row: number,
  ): void {
    const { source, model } = this;
    const { settings, unit, tables } = this.sheet;
    const horizons = settings.horizons.filter((horizon) => row + horizon < source.dates.length);
    const origin = new Origin(source.days, row, {
      ...settings,
      horizons,
      window: Math.max(window, model.minimumDays),
    });
    const [at, holdings, { options }] = [
      row - unit.firstRow,
      source.holdings(row),
      settings.models[unit.model],
    ];
    const gross = grossExposure(holdings) || 1;
    model
      .scenarios(origin, this.partsAt(origin, forecasters), { options, parameters })
      .forEach((scenarios, index) => {
        const book = new BookRisk(settings.drift === 'zero' ? withoutDrift(scenarios) : scenarios, holdings);
        const { variance, risk, densities } = tables[index];
        settings.confidences.forEach((confidence, level) => {
          const { varAmount, esAmount } = book.tailRisk(confidence);
          risk[level].valueAtRisk[at] = varAmount / gross;
          risk[level].shortfall[at] = esAmount / gross;
        });
        variance[at] = book.profit.variance / gross ** 2;
        if (variance[at] === 0) return;
        const profit = this.outcomes[index].returns[at] * gross;
        densities.return.pit[at] = Math.min(1, Math.max(0, book.profit.cdf(profit)));
        densities.return.logScore[at] = book.profit.logPdf(profit) + Math.log(gross);
      });
  }
}
