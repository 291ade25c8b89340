import { formatDate, readDate } from '../market/dates.js';
import { firstAtLeast } from '../numerics/selection.js';
import { Problem } from '../problem.js';
import { advise, optionName, setOption } from '../remedy.js';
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
const [FROM, TO] = [optionName('from'), optionName('to')];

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

/** The rows between `from` and `to` that have an outcome. `earliest` is the first row that the models can start from. */
function requestedRows(
  { kind, dates }: BacktestSource,
  { from, to }: BacktestRequest,
  horizon: number,
  earliest: number,
): [number, number] {
  const first = from === undefined ? -Infinity : readDate(from, 'from');
  const last = to === undefined ? Infinity : readDate(to, 'to');
  if (first > last)
    throw new Problem('invalid', 'invalid_range', advise`${FROM} is later than ${TO}. Swap them.`);
  const withOutcome = dates.subarray(0, Math.max(0, dates.length - horizon));
  const [firstRow, endRow] = [firstAtLeast(withOutcome, first), firstAtLeast(withOutcome, last + 1)];
  if (firstRow < endRow) return [firstRow, endRow - 1];
  const need = `A forecast needs ${count(horizon, 'later final day')} to be judged by`;
  if (withOutcome.length === 0) {
    const detail = `${need}, and the ${kind} has ${count(dates.length, 'final day')}. Send more history.`;
    throw new Problem('unprocessable', 'not_enough_days', detail);
  }
  const cause =
    firstAtLeast(dates, first) < firstAtLeast(dates, last + 1)
      ? `${need}, and no day of this range has that yet`
      : `The ${kind} has no final day in this range`;
  const remedy =
    earliest < withOutcome.length
      ? advise`Choose ${FROM} and ${TO} within ${formatDate(dates[earliest])} to ${formatDate(dates[withOutcome.length - 1])}`
      : 'Its other days are too few for these models: send more history';
  throw new Problem('unprocessable', 'no_origin', advise`${cause}. ${remedy}.`);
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

/** It names the model that can start last, so that the range which it advises suits them all. */
function checkFed(source: BacktestSource, plan: BacktestPlan): void {
  const { models, scheme, from, horizons } = plan.settings;
  for (const { model } of models) source.checkModel(model);
  const starts = models.map(({ model }) => earliestRow(model, source, scheme));
  const earliest = Math.max(...starts);
  if (earliest <= plan.firstRow) return;
  const id = models[starts.indexOf(earliest)].model;
  const endsTooEarly = earliest >= plan.firstRow + plan.origins;
  const remedy =
    earliest < source.dates.length - horizons[0]
      ? advise`Its earliest origin is ${formatDate(source.dates[earliest])}: ${endsTooEarly ? 'choose a range that lies after that' : setOption('from', formatDate(source.dates[earliest]))}`
      : 'Send more history';
  const needed = scheme === 'in-sample' ? WARM_UP_DAYS : source.minimumDays(id);
  const message = advise`${id} needs ${count(needed, 'usable day')} to forecast from, and does not have them on ${from}. ${remedy}, or choose a model that needs less.`;
  throw new Problem('unprocessable', 'not_enough_days', message);
}

/** Settles a request's defaults against a source, or throws the reason why it cannot be run. */
export function planBacktest(source: BacktestSource, request: BacktestRequest): BacktestPlan {
  const given = Object.fromEntries(Object.entries(request).filter(([, value]) => value !== undefined));
  const asked = { ...BACKTEST_DEFAULTS, ...(given as BacktestRequest) };
  const chosen = request.models && chooseContestants(source, request.models);
  const { scheme } = asked;
  const horizons = [...new Set(asked.horizons)].sort((a, b) => a - b);
  const required = chosen?.map(({ model }) => model) ?? source.defaultModels.slice(0, 1);
  const earliest = Math.max(...required.map((id) => earliestRow(id, source, scheme)));
  const [firstAsked, lastOrigin] = requestedRows(source, request, horizons[0], earliest);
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
  checkFed(source, plan);
  for (const { model } of models) source.checkPlan(model, plan);
  checkSize(settings, plan.origins);
  return plan;
}
