import { formatDate, readDate } from '../market/dates.js';
import { firstAtLeast } from '../numerics/selection.js';
import { Problem } from '../problem.js';
import { advise, optionName } from '../remedy.js';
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
import type { BacktestSource, Origins } from './source.js';

/** A benchmark is left out when it would cut the default range shorter than this. */
const FEWEST_DEFAULT_ORIGINS = 100;
const MOST_DEFAULT_ORIGINS = 1000;
/** In sample the parameters are known from the start, but a state needs a month of days. */
const WARM_UP_DAYS = 22;

/** Plain data. Planning its own `settings` again, on the days up to `lastRow` or any later day, gives it again. */
export interface BacktestPlan extends Origins {
  settings: BacktestSettings;
  /** The last day of the last outcome. */
  lastRow: number;
}

/** The earliest origin at which a model has its days; Infinity if there is none. */
function earliestRow(id: string, source: BacktestSource, scheme: Scheme): number {
  const [usable, minimumDays] = [source.usableRows(id), source.minimumDays(id)];
  if (usable.length < minimumDays) return Infinity;
  if (scheme === 'in-sample') return usable[Math.min(WARM_UP_DAYS, minimumDays) - 1];
  return usable[minimumDays - 1] + (scheme === 'fixed' ? 1 : 0);
}

/** The rows between `from` and `to` that have an outcome. */
function requestedRows(
  { kind, dates }: BacktestSource,
  { from, to }: BacktestRequest,
  horizon: number,
): [number, number] {
  const first = from === undefined ? -Infinity : readDate(from, 'from');
  const last = to === undefined ? Infinity : readDate(to, 'to');
  if (first > last)
    throw new Problem(
      'invalid',
      'invalid_range',
      advise`${optionName('from')} is later than ${optionName('to')}. Swap them.`,
    );
  const withOutcome = dates.subarray(0, Math.max(0, dates.length - horizon));
  const [firstRow, endRow] = [firstAtLeast(withOutcome, first), firstAtLeast(withOutcome, last + 1)];
  if (firstRow < endRow) return [firstRow, endRow - 1];
  const need = `An origin is a final day with ${count(horizon, 'more final day')} after it`;
  if (withOutcome.length === 0) {
    const detail = `${need}, and the ${kind} has ${count(dates.length, 'final day')}. Send more history.`;
    throw new Problem('unprocessable', 'not_enough_days', detail);
  }
  const span = `${formatDate(withOutcome[0])} to ${formatDate(withOutcome[withOutcome.length - 1])}`;
  const detail = `${need}, and the range holds none. Choose from and to within ${span}.`;
  throw new Problem('unprocessable', 'no_origin', detail);
}

function defaultModels(
  source: BacktestSource,
  scheme: Scheme,
  window: number,
  latestStart: number,
): string[] {
  const fed = (id: string): boolean =>
    source.minimumDays(id) <= window && earliestRow(id, source, scheme) <= latestStart;
  return source.defaultModels.filter((id, at) => at === 0 || fed(id));
}

/** The latest origins, but a single fit gets half of the days. */
function defaultFirstRow(
  source: BacktestSource,
  models: Contestant[],
  scheme: Scheme,
  lastOrigin: number,
): number {
  const earliest = Math.max(...models.map(({ model }) => earliestRow(model, source, scheme)));
  const wanted = Math.min(MOST_DEFAULT_ORIGINS, scheme === 'fixed' ? Math.ceil(lastOrigin / 2) : Infinity);
  return Math.min(lastOrigin, Math.max(earliest, lastOrigin + 1 - wanted));
}

function checkFed(source: BacktestSource, plan: BacktestPlan, id: string): void {
  const { scheme, from } = plan.settings;
  source.checkModel(id);
  const earliest = earliestRow(id, source, scheme);
  if (earliest > plan.firstRow) {
    const remedy =
      earliest < source.dates.length - plan.settings.horizons[0]
        ? `Its earliest origin is ${formatDate(source.dates[earliest])}: start there or later`
        : 'Send more history';
    const needed = scheme === 'in-sample' ? WARM_UP_DAYS : source.minimumDays(id);
    const detail = `${id} needs ${count(needed, 'usable day')} to forecast from, and does not have them on ${from}. ${remedy}, or choose a model that needs less.`;
    throw new Problem('unprocessable', 'not_enough_days', detail);
  }
  source.checkPlan(id, plan);
}

/** Settles a request's defaults against a source, or throws the reason why it cannot be run. */
export function planBacktest(source: BacktestSource, request: BacktestRequest): BacktestPlan {
  const given = Object.fromEntries(Object.entries(request).filter(([, value]) => value !== undefined));
  const asked = { ...BACKTEST_DEFAULTS, ...(given as BacktestRequest) };
  const chosen = request.models && chooseContestants(source, request.models);
  const { scheme } = asked;
  const horizons = [...new Set(asked.horizons)].sort((a, b) => a - b);
  const [firstAsked, lastOrigin] = requestedRows(source, request, horizons[0]);
  const latestStart = request.from === undefined ? lastOrigin + 1 - FEWEST_DEFAULT_ORIGINS : firstAsked;
  const models =
    chosen ?? chooseContestants(source, defaultModels(source, scheme, asked.window, latestStart));
  const firstRow =
    request.from === undefined ? defaultFirstRow(source, models, scheme, lastOrigin) : firstAsked;
  const grows = scheme === 'expanding' || scheme === 'in-sample';

  // Field by field, so that equal settings are equal as JSON.
  const settings: BacktestSettings = {
    models,
    from: formatDate(source.dates[firstRow]),
    to: formatDate(source.dates[lastOrigin]),
    scheme,
    window: grows ? Math.min(request.window ?? Infinity, firstRow + 1) : asked.window,
    refitEvery: asked.refitEvery,
    horizons,
    confidences: [...new Set(asked.confidences)],
    cumulative: asked.cumulative,
    side: asked.side,
    drift: asked.drift,
    varianceDensities: asked.varianceDensities,
    ...(asked.details && { details: true }),
    seed: asked.seed,
    paths: asked.paths,
  };
  const lastRow = Math.min(source.dates.length - 1, lastOrigin + horizons[horizons.length - 1]);
  const plan = { settings, firstRow, origins: lastOrigin + 1 - firstRow, lastRow };
  for (const { model } of models) checkFed(source, plan, model);
  checkSize(settings, plan.origins);
  return plan;
}
