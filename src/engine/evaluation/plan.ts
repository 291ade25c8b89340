import { windowRows } from '../forecast/estimate.js';
import { usableRows } from '../forecast/usable-days.js';
import { formatDate, readDate } from '../market/dates.js';
import { DEFAULT_MODEL, findModel } from '../models/registry.js';
import { firstAtLeast } from '../numerics/selection.js';
import { Problem } from '../problem.js';
import { type History, historyUpTo } from '../realized/history.js';
import { count } from '../wording.js';
import { chooseContestants } from './contestants.js';
import {
  BACKTEST_DEFAULTS,
  type BacktestRequest,
  type BacktestSettings,
  type Contestant,
  type Scheme,
} from './contract.js';
import { checkSize } from './limits.js';
import type { Origins } from './outcomes.js';

/** Without a choice of models, the default one meets those of the others that the series can feed. */
export const DEFAULT_MODELS = [DEFAULT_MODEL, 'garch', 'historical'];
/** A benchmark is left out when it would cut the default range shorter than this. */
const FEWEST_DEFAULT_ORIGINS = 100;
const MOST_DEFAULT_ORIGINS = 1000;
/** In sample the parameters are known from the start, but a state needs a month of days. */
const WARM_UP_DAYS = 22;

/** Plain data. Planning its own `settings` again, on the history up to `lastRow` or any later day, gives it again. */
export interface BacktestPlan extends Origins {
  settings: BacktestSettings;
  /** The last day of the last outcome. */
  lastRow: number;
}

/** The earliest origin at which a model has its days; Infinity if there is none. */
function earliestRow(id: string, history: History, scheme: Scheme): number {
  const model = findModel(id);
  const usable = usableRows(model, history);
  if (usable.length < model.minimumDays) return Infinity;
  if (scheme === 'in-sample') return usable[Math.min(WARM_UP_DAYS, model.minimumDays) - 1];
  return usable[model.minimumDays - 1] + (scheme === 'fixed' ? 1 : 0);
}

/** The rows between `from` and `to` that have an outcome. */
function requestedRows({ days }: History, { from, to }: BacktestRequest, horizon: number): [number, number] {
  const first = from === undefined ? -Infinity : readDate(from, 'from');
  const last = to === undefined ? Infinity : readDate(to, 'to');
  if (first > last) throw new Problem('invalid', 'invalid_range', 'from is later than to. Swap them.');
  const withOutcome = days.date.subarray(0, Math.max(0, days.length - horizon));
  const [firstRow, endRow] = [firstAtLeast(withOutcome, first), firstAtLeast(withOutcome, last + 1)];
  if (firstRow < endRow) return [firstRow, endRow - 1];
  const need = `An origin is a final day with ${count(horizon, 'more final day')} after it`;
  if (withOutcome.length === 0) {
    const detail = `${need}, and the series has ${count(days.length, 'final day')}. Send more history.`;
    throw new Problem('unprocessable', 'not_enough_days', detail);
  }
  const span = `${formatDate(withOutcome[0])} to ${formatDate(withOutcome[withOutcome.length - 1])}`;
  const detail = `${need}, and the range holds none. Choose from and to within ${span}.`;
  throw new Problem('unprocessable', 'no_origin', detail);
}

function defaultModels(history: History, scheme: Scheme, window: number, latestStart: number): string[] {
  const fed = (id: string): boolean =>
    findModel(id).minimumDays <= window && earliestRow(id, history, scheme) <= latestStart;
  return DEFAULT_MODELS.filter((id) => id === DEFAULT_MODEL || fed(id));
}

/** The latest origins, but a single fit gets half of the days. */
function defaultFirstRow(history: History, models: Contestant[], scheme: Scheme, lastOrigin: number): number {
  const earliest = Math.max(...models.map(({ model }) => earliestRow(model, history, scheme)));
  const wanted = Math.min(MOST_DEFAULT_ORIGINS, scheme === 'fixed' ? Math.ceil(lastOrigin / 2) : Infinity);
  return Math.min(lastOrigin, Math.max(earliest, lastOrigin + 1 - wanted));
}

function checkFed(history: History, plan: BacktestPlan, id: string): void {
  const { scheme, window, from, to } = plan.settings;
  const model = findModel(id);
  const known = historyUpTo(history, plan.lastRow);
  windowRows(model, history, Infinity);
  const earliest = earliestRow(id, history, scheme);
  if (earliest > plan.firstRow) {
    const remedy =
      earliest < history.days.length - plan.settings.horizons[0]
        ? `Its earliest origin is ${formatDate(history.days.date[earliest])}: start there or later`
        : 'Send more history';
    const needed = scheme === 'in-sample' ? WARM_UP_DAYS : model.minimumDays;
    const detail = `${id} needs ${count(needed, 'usable day')} to forecast from, and does not have them on ${from}. ${remedy}, or choose a model that needs less.`;
    throw new Problem('unprocessable', 'not_enough_days', detail);
  }
  windowRows(model, known, scheme === 'in-sample' ? window + plan.lastRow - plan.firstRow : window);
  if (!(usableRows(model, known, plan.firstRow)[0] < plan.firstRow + plan.origins)) {
    const detail = `${id} needs ${model.needs.join(', ')}, which the series has on no day from ${from} to ${to}. Choose another range or another model.`;
    throw new Problem('unprocessable', 'missing_field', detail);
  }
}

/** Settles a request's defaults against a history of final days, or throws the reason why it cannot be run. */
export function planBacktest(history: History, request: BacktestRequest): BacktestPlan {
  const given = Object.fromEntries(Object.entries(request).filter(([, value]) => value !== undefined));
  const asked = { ...BACKTEST_DEFAULTS, ...(given as BacktestRequest) };
  const chosen = request.models && chooseContestants(request.models);
  const { scheme } = asked;
  const horizons = [...new Set(asked.horizons)].sort((a, b) => a - b);
  const [firstAsked, lastOrigin] = requestedRows(history, request, horizons[0]);
  const latestStart = request.from === undefined ? lastOrigin + 1 - FEWEST_DEFAULT_ORIGINS : firstAsked;
  const models = chosen ?? chooseContestants(defaultModels(history, scheme, asked.window, latestStart));
  const firstRow =
    request.from === undefined ? defaultFirstRow(history, models, scheme, lastOrigin) : firstAsked;
  const grows = scheme === 'expanding' || scheme === 'in-sample';

  // Field by field, so that equal settings are equal as JSON.
  const settings: BacktestSettings = {
    models,
    from: formatDate(history.days.date[firstRow]),
    to: formatDate(history.days.date[lastOrigin]),
    scheme,
    window: grows ? Math.min(request.window ?? Infinity, firstRow + 1) : asked.window,
    refitEvery: asked.refitEvery,
    horizons,
    confidences: [...new Set(asked.confidences)],
    cumulative: asked.cumulative,
    side: asked.side,
    drift: asked.drift,
    varianceDensities: asked.varianceDensities,
    seed: asked.seed,
    paths: asked.paths,
  };
  const lastRow = Math.min(history.days.length - 1, lastOrigin + horizons[horizons.length - 1]);
  const plan = { settings, firstRow, origins: lastOrigin + 1 - firstRow, lastRow };
  for (const { model } of models) checkFed(history, plan, model);
  checkSize(settings, plan.origins);
  return plan;
}
