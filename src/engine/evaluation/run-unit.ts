import type { FitCounts, Incident } from './contract.js';
import { blankTable, type ForecastTable } from './forecast-table.js';
import { IncidentLog } from './incidents.js';
import type { BacktestPlan } from './plan.js';
import { Refits } from './refits.js';
import type { RefitEstimate } from './report/parameters.js';
import type { BacktestSource } from './source.js';
import type { Unit } from './units.js';

export interface UnitResult extends FitCounts {
  /** For each horizon. */
  tables: ForecastTable[];
  incidents: Incident[];
  estimates: RefitEstimate[];
}

/** Fits and forecasts at each origin of a unit, with the code that serves forecasts. `onOrigin` follows each one. */
export function runUnit(
  source: BacktestSource,
  plan: BacktestPlan,
  unit: Unit,
  onOrigin?: () => void,
): UnitResult {
  const [{ dates }, { settings }, log] = [source, plan, new IncidentLog()];
  const tables = settings.horizons.map(() => blankTable(unit.origins, settings.confidences.length));
  const model = source.model({ settings, unit, tables, log });
  const refits = new Refits(model, dates, plan, unit, log);
  for (const { firstRow, lastRow, fit } of refits.periods()) {
    const lastKnown = settings.scheme === 'in-sample' ? plan.lastRow : lastRow;
    const record = fit && log.attempt(dates[firstRow], () => model.start(fit, lastKnown));
    for (let row = firstRow; row <= lastRow; row++) {
      if (record) log.attempt(dates[row], () => record(row));
      onOrigin?.();
    }
  }
  return { ...refits.counts, tables, incidents: log.incidents, estimates: refits.estimates };
}
