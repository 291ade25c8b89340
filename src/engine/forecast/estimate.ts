import { formatDate } from '../market/dates.js';
import { Estimator, type EstimatorSettings } from '../models/estimator.js';
import type { Fit, ModelChoice } from '../models/fit.js';
import type { Model } from '../models/model.js';
import { findModel } from '../models/registry.js';
import { Problem } from '../problem.js';
import type { History } from '../realized/history.js';
import { count } from '../wording.js';
import { holds, pickHistory, usableRows } from './usable-days.js';

/** A smaller log return is a rounding error. */
const LEAST_MOVE = 1e-12;

/** Fits a model on the last `window` days of the history that it can use. `usable` spares finding them again. */
export function fitModel(
  choice: ModelChoice,
  history: History,
  window: number,
  settings?: EstimatorSettings,
  usable?: number[],
): Fit {
  const model = findModel(choice.model);
  const rows = windowRows(model, history, window, usable);
  const sample = pickHistory(history, rows);
  const estimator = new Estimator(settings);
  checkMovement(model, sample, estimator);
  const skipped = history.days.length - rows[0] - rows.length;
  if (skipped > 0) {
    const detail = `The fit leaves out ${count(skipped, 'day')} without all that ${model.id} needs (${model.needs.join(', ')}).`;
    estimator.warn('days_skipped', detail);
  }

  const state = model.fit(sample, estimator, choice.options);
  const { parts, warnings } = estimator;
  if (!parts.every((part) => part.parameters.every(({ value }) => Number.isFinite(value)))) {
    const detail = `${model.id} has no finite estimate on these days. Check the series for bad prices, or choose another model.`;
    throw new Problem('unprocessable', 'fit_failed', detail);
  }
  return {
    model: choice.model,
    options: choice.options,
    from: formatDate(sample.days.date[0]),
    asOf: formatDate(sample.days.date[rows.length - 1]),
    days: rows.length,
    converged: parts.every((part) => part.converged),
    parts,
    warnings,
    state,
  };
}

/** The rows that a fit would use. It throws what the fit would if they are too few, and costs little. */
export function windowRows(
  model: Model,
  history: History,
  window: number,
  usable = usableRows(model, history),
): number[] {
  const { id, minimumDays, needs } = model;
  if (usable.length >= minimumDays) {
    if (window >= minimumDays || model.ignores?.window) return usable.slice(-Math.max(window, minimumDays));
    const detail = `The window is ${count(window, 'day')}, and ${id} needs ${minimumDays}. Widen the window.`;
    throw new Problem('unprocessable', 'not_enough_days', detail);
  }

  const held = history.days.length;
  const everyRow = Array.from({ length: held }, (_, row) => row);
  // The first day may lack a return merely because it is the first.
  const lacking = needs
    .map((need) => ({ need, days: everyRow.filter(holds(history, need)).length }))
    .filter(({ days }) => days < held - 1 && (days === 0 || (days < minimumDays && held > minimumDays)));
  if (lacking.length > 0) {
    const found = lacking.map(({ need, days }) => `${need} on ${days}`).join(', ');
    const detail =
      `${id} needs ${lacking.map(({ need }) => need).join(', ')} on at least ${minimumDays} days, and of its ` +
      `${count(held, 'day')} the series has ${found}. Send intraday prices or daily rows that supply it, or choose another model.`;
    throw new Problem('unprocessable', 'missing_field', detail);
  }
  const detail = `The series has ${count(usable.length, 'usable day')}, and ${id} needs ${minimumDays}. Send more history, or choose a model that needs less.`;
  throw new Problem('unprocessable', 'not_enough_days', detail);
}

function countMoves(column: Float64Array, least: number): { known: number; idle: number; varies: boolean } {
  let known = 0;
  let idle = 0;
  let varies = false;
  let first = NaN;
  for (let row = 0; row < column.length; row++) {
    const value = column[row];
    if (Number.isNaN(value)) continue;
    if (known++ === 0) first = value;
    if (Math.abs(value) < least) idle++;
    varies ||= Math.abs(value - first) > least;
  }
  return { known, idle, varies };
}

/** A price that seldom moves gives a likelihood no maximum, and a VaR near 0 that means nothing. */
function checkMovement(model: Model, { days }: History, estimator: Estimator): void {
  const fields =
    model.needs.length === 1 && model.needs[0] === 'return'
      ? ['return' as const]
      : (['return', 'rv'] as const);
  for (const field of fields) {
    const column = days[field];
    const least = field === 'rv' ? LEAST_MOVE ** 2 : LEAST_MOVE;
    const { known, idle, varies } = countMoves(column, least);
    if (known < days.length / 2) continue;
    const finding = `The ${field} is 0 on ${idle} of the window's ${count(known, 'day')}`;
    if (idle === known || (field === 'return' && !varies)) {
      const detail = `The ${field} is the same on all ${count(known, 'day')} of the window, so there is no risk to measure. Check that the prices are live.`;
      throw new Problem('unprocessable', 'no_variation', detail);
    }
    if (idle > known / 2 && !model.acceptsIdleDays) {
      const detail = `${finding}, too many for ${model.id}. Check that the prices are live, or use the model historical.`;
      throw new Problem('unprocessable', 'no_variation', detail);
    }
    if (idle > known / 5) {
      estimator.warn(
        'idle_days',
        `${finding}. A pegged or seldom traded price can move far more than its past shows.`,
      );
    }
  }
}
