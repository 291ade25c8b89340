import { windowRows } from '../../forecast/estimate.js';
import { usableRows } from '../../forecast/usable-days.js';
import { absentDays } from '../../market/absent-days.js';
import { chooseModel, DEFAULT_MODEL, findModel } from '../../models/registry.js';
import { sum } from '../../numerics/statistics.js';
import { Problem } from '../../problem.js';
import { type History, historyUpTo, realizedVariance } from '../../realized/history.js';
import type { BacktestSettings } from '../contract.js';
import type { BacktestPlan } from '../plan.js';
import { type BacktestSource, countOutcomes, type Origins, type Outcomes } from '../source.js';
import { SeriesUnitModel } from './unit-model.js';

export const DEFAULT_MODELS = [DEFAULT_MODEL, 'garch', 'historical'];

function checkPlan(history: History, id: string, plan: BacktestPlan): void {
  const { scheme, window, from, to } = plan.settings;
  const [model, known] = [findModel(id), historyUpTo(history, plan.lastRow)];
  windowRows(model, known, scheme === 'in-sample' ? window + plan.lastRow - plan.firstRow : window);
  if (usableRows(model, known, plan.firstRow)[0] < plan.firstRow + plan.origins) return;
  const detail = `${id} needs ${model.needs.join(', ')}, which the series has on no day from ${from} to ${to}. Choose another range or another model.`;
  throw new Problem('unprocessable', 'missing_field', detail);
}

function findOutcomes(
  history: History,
  origins: Origins,
  { horizons, cumulative }: BacktestSettings,
): Outcomes[] {
  const dailyVariances = realizedVariance(history);
  return horizons.map((horizon) => {
    const ahead = (daily: Float64Array): Float64Array =>
      Float64Array.from({ length: countOutcomes(history.days.date, origins, horizon) }, (_, at) => {
        const end = origins.firstRow + at + horizon + 1;
        return sum(daily.subarray(end - (cumulative ? horizon : 1), end));
      });
    return { horizon, returns: ahead(history.days.return), realized: ahead(dailyVariances) };
  });
}

/** A series' final days, without the thin ones, as the source of a backtest. */
export function seriesSource(history: History): BacktestSource {
  const { days, calendar } = history;
  return {
    kind: 'series',
    dates: days.date,
    defaultModels: DEFAULT_MODELS,
    chooseModel,
    minimumDays: (id) => findModel(id).minimumDays,
    usableRows: (id) => usableRows(findModel(id), history),
    checkModel: (id) => void windowRows(findModel(id), history, Infinity),
    checkPlan: (id, plan) => checkPlan(history, id, plan),
    outcomes: (origins, settings) => findOutcomes(history, origins, settings),
    missingDays: (firstRow, lastRow) =>
      absentDays(days.date.subarray(firstRow, lastRow + 1), calendar).length,
    model: (sheet) => new SeriesUnitModel(history, sheet, findOutcomes(history, sheet.unit, sheet.settings)),
  };
}
