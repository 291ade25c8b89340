import type { FitCounts } from './contract.js';
import { IncidentLog } from './incidents.js';
import type { BacktestPlan } from './plan.js';
import { estimatesOf, type RefitEstimate } from './report/parameters.js';
import type { Estimated, UnitModel } from './source.js';
import type { Unit } from './units.js';

/** How many refits a unit looks back for a converged fit when its own first is of no use. */
const MOST_REFITS_BACK = 5;

/** Origins that share their parameters. */
export interface Period {
  firstRow: number;
  lastRow: number;
  /** Undefined when no fit has succeeded so far. */
  fit: Estimated | undefined;
}

/** A fit that failed or did not converge leaves the last converged one in place. */
function prefer(latest: Estimated | undefined, earlier: Estimated | undefined): Estimated | undefined {
  if (latest?.converged) return latest;
  return earlier?.converged ? earlier : (latest ?? earlier);
}

/** Estimates a unit's model whenever the scheme says so, and keeps count. */
export class Refits {
  readonly counts: FitCounts = { fits: 0, failedFits: 0, unconvergedFits: 0 };
  /** Of the converged fits, with `details`. */
  readonly estimates: RefitEstimate[] = [];
  private readonly step: number;

  constructor(
    private readonly model: UnitModel,
    private readonly dates: Float64Array,
    private readonly plan: BacktestPlan,
    private readonly unit: Unit,
    private readonly log: IncidentLog,
  ) {
    const { scheme, refitEvery } = plan.settings;
    this.step = scheme === 'fixed' || scheme === 'in-sample' ? plan.origins : refitEvery;
  }

  *periods(): Generator<Period> {
    const { plan, unit, step } = this;
    const end = unit.firstRow + unit.origins;
    const firstRefit = unit.firstRow - ((unit.firstRow - plan.firstRow) % step);
    let fit: Estimated | undefined;
    for (let row = firstRefit; row < end; row += step) {
      fit = prefer(this.estimate(row), fit);
      if (row === firstRefit) fit = this.lookBack(row, fit);
      yield { firstRow: Math.max(row, unit.firstRow), lastRow: Math.min(row + step, end) - 1, fit };
    }
  }

  private lookBack(row: number, latest: Estimated | undefined): Estimated | undefined {
    const { plan, step } = this;
    const earliest = Math.max(plan.firstRow, row - MOST_REFITS_BACK * step);
    let fit = latest;
    for (let before = row - step; before >= earliest && !fit?.converged; before -= step) {
      fit = prefer(fit, this.estimate(before));
    }
    // Any parameters are better than days without a VaR. The steps double, so a long stretch of refusals costs little.
    for (let before = earliest, refits = MOST_REFITS_BACK; !fit && before > plan.firstRow; refits *= 2) {
      before = Math.max(plan.firstRow, before - refits * step);
      fit = this.estimate(before);
    }
    return fit;
  }

  private estimate(row: number): Estimated | undefined {
    const { model, dates, unit, counts } = this;
    const { lastRow, window } = this.sampleFor(row);
    // A refit before this unit's block is counted by the unit that holds it.
    const own = row >= unit.firstRow;
    const [log, date] = [own ? this.log : new IncidentLog(), dates[row]];
    const fit = log.attempt(date, () => model.fit(lastRow, window));
    for (const warning of fit?.warnings ?? []) log.note(warning, date);
    if (own) {
      counts.fits++;
      if (!fit) counts.failedFits++;
      else if (!fit.converged) counts.unconvergedFits++;
      else if (this.plan.settings.details) this.estimates.push(...estimatesOf(fit.parts ?? []));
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
