import { fitModel } from '../forecast/estimate.js';
import { usableRows } from '../forecast/usable-days.js';
import type { WarmStarts } from '../models/estimator.js';
import type { Fit } from '../models/fit.js';
import { findModel } from '../models/registry.js';
import { firstAtLeast } from '../numerics/selection.js';
import { type History, historyUpTo } from '../realized/history.js';
import type { FitCounts } from './contract.js';
import { IncidentLog } from './incidents.js';
import type { BacktestPlan } from './plan.js';
import type { Unit } from './units.js';

/** How many refits a unit looks back for parameters when its own first fit is of no use. */
const MOST_REFITS_BACK = 5;

/** Origins that share their parameters. */
export interface Period {
  firstRow: number;
  lastRow: number;
  /** Undefined when no fit has succeeded so far. */
  fit: Fit | undefined;
}

/** A fit that failed or did not converge leaves the last converged one in place. */
function prefer(latest: Fit | undefined, earlier: Fit | undefined): Fit | undefined {
  if (latest?.converged) return latest;
  return earlier?.converged ? earlier : (latest ?? earlier);
}

/** Estimates a unit's model whenever the scheme says so, and keeps count. */
export class Refits {
  readonly counts: FitCounts = { fits: 0, failedFits: 0, unconvergedFits: 0 };
  private readonly warmStarts: WarmStarts = new Map();
  private readonly step: number;
  private readonly usable: number[];

  constructor(
    private readonly history: History,
    private readonly plan: BacktestPlan,
    private readonly unit: Unit,
    private readonly log: IncidentLog,
  ) {
    const { scheme, refitEvery } = plan.settings;
    this.step = scheme === 'fixed' || scheme === 'in-sample' ? plan.origins : refitEvery;
    this.usable = usableRows(findModel(plan.settings.models[unit.model].model), history);
  }

  /** The rows up to this one that the model can use. */
  usableUpTo(row: number): number[] {
    return this.usable.slice(0, firstAtLeast(this.usable, row + 1));
  }

  *periods(): Generator<Period> {
    const { plan, unit, step } = this;
    const end = unit.firstRow + unit.origins;
    const firstRefit = unit.firstRow - ((unit.firstRow - plan.firstRow) % step);
    let fit: Fit | undefined;
    for (let row = firstRefit; row < end; row += step) {
      fit = prefer(this.estimate(row), fit);
      if (row === firstRefit) fit = this.lookBack(row, fit);
      yield { firstRow: Math.max(row, unit.firstRow), lastRow: Math.min(row + step, end) - 1, fit };
    }
  }

  private lookBack(row: number, latest: Fit | undefined): Fit | undefined {
    const { plan, step } = this;
    const earliest = Math.max(plan.firstRow, row - MOST_REFITS_BACK * step);
    let fit = latest;
    for (let before = row - step; before >= earliest && !fit?.converged; before -= step) {
      fit = prefer(fit, this.estimate(before));
    }
    return fit;
  }

  private estimate(row: number): Fit | undefined {
    const { history, unit, counts, warmStarts } = this;
    const { lastRow, window } = this.sampleFor(row);
    // A refit before this unit's block is counted by the unit that holds it.
    const own = row >= unit.firstRow;
    const [log, date] = [own ? this.log : new IncidentLog(), history.days.date[row]];
    const choice = this.plan.settings.models[unit.model];
    const fit = log.attempt(date, () =>
      fitModel(
        choice,
        historyUpTo(history, lastRow),
        window,
        { warmStarts, inference: false },
        this.usableUpTo(lastRow),
      ),
    );
    for (const warning of fit?.warnings ?? []) log.note(warning, date);
    if (own) {
      counts.fits++;
      if (!fit) counts.failedFits++;
      else if (!fit.converged) counts.unconvergedFits++;
    }
    return fit;
  }

  private sampleFor(row: number): { lastRow: number; window: number } {
    const { settings, firstRow, lastRow } = this.plan;
    const { scheme, window } = settings;
    if (scheme === 'rolling') return { lastRow: row, window };
    if (scheme === 'fixed') return { lastRow: row - 1, window };
    const end = scheme === 'expanding' ? row : lastRow;
    return { lastRow: end, window: window + end - firstRow };
  }
}
