import { fitModel } from '../../engine/forecast/estimate.js';
import { formatDate, readDate, type EpochDay } from '../../engine/market/dates.js';
import type { ModelChoice } from '../../engine/models/fit.js';
import { describeModel } from '../../engine/models/registry.js';
import { Problem } from '../../engine/problem.js';
import { DAY_FIELDS } from '../../engine/realized/day.js';
import type { History } from '../../engine/realized/history.js';
import { explainThinDays } from '../../engine/realized/quality/assess.js';
import { advise } from '../../engine/remedy.js';
import { ENGINE_VERSION } from '../../engine/version.js';
import { bytesOf } from '../../store/codec/days.js';
import { daysBetween } from '../../store/series/day-edits.js';
import { historyThrough, loadSeries, type StoredSeries } from '../../store/series/history.js';
import { EARLIEST_DATE, unknownSeries } from '../../store/series/record.js';
import type { Store } from '../../store/store.js';
import { digest } from '../digest.js';
import { LIFE_SECONDS, readDocument, type StoredFit } from '../documents.js';
import { provenanceOf } from '../provenance.js';
import type { ResultReference } from '../reference.js';
import type { TaskContext } from './index.js';

/** Which series a job is for. `seriesId` tells it from a later one of the same symbol. */
export interface SeriesReference {
  symbol: string;
  seriesId: string;
}

export interface FitRequest extends SeriesReference {
  /** The last date to use, which is closed. */
  through: EpochDay;
  choice: ModelChoice;
  window: number;
}

/** What a job's task tells the worker. */
export interface TaskReport {
  result: ResultReference;
  /** The models whose fits did not converge. */
  unconverged: string[];
}

export async function loadSeriesFor(
  store: Store,
  { symbol, seriesId }: SeriesReference,
  models: readonly string[],
): Promise<StoredSeries> {
  const withIntradayReturns = models.some((model) => describeModel(model).needs.includes('intradayReturns'));
  const series = await loadSeries(store, symbol, withIntradayReturns);
  if (series.record.id !== seriesId) throw unknownSeries(symbol);
  return series;
}

/** A series that is short because its days are thin says why they are. */
export function withThinDaysExplained(error: unknown, series: StoredSeries, through: EpochDay): unknown {
  if (!(error instanceof Problem) || error.code !== 'not_enough_days') return error;
  const cause = explainThinDays(daysBetween(series.days, EARLIEST_DATE, through), series);
  return cause === undefined ? error : new Problem(error.kind, error.code, advise`${error} ${cause}`);
}

/** The fit of a model on a history. Its id is a digest of its inputs, and so the same on every store. */
export async function obtainFit(
  store: Store,
  series: StoredSeries,
  history: History,
  { choice, window, through }: Pick<FitRequest, 'choice' | 'window' | 'through'>,
): Promise<{ stored: StoredFit; unconverged: string[]; fresh: boolean }> {
  const seriesOptions = digest(JSON.stringify(series.options));
  const inputs = digest(
    JSON.stringify([ENGINE_VERSION, seriesOptions, choice, window]),
    ...DAY_FIELDS.map((field) => bytesOf(history.days[field])),
  );
  const id = `${formatDate(history.days.date.at(-1) ?? 0).replaceAll('-', '')}-${inputs}`;
  const known = await readDocument<StoredFit>(store, { owner: series.record, collection: 'fits', id });
  if (known) return { stored: known, unconverged: [], fresh: false };
  try {
    const made = fitModel(choice, history, window);
    const provenance = provenanceOf(
      series.record,
      history.days,
      readDate(made.from, 'from'),
      readDate(made.asOf, 'asOf'),
    );
    const stored = { id, engineVersion: ENGINE_VERSION, seriesOptions, window, provenance, fit: made };
    return { stored, unconverged: made.converged ? [] : [choice.model], fresh: true };
  } catch (error) {
    throw withThinDaysExplained(error, series, through);
  }
}

export function cacheFit(store: Store, { record }: StoredSeries, stored: StoredFit): Promise<void> {
  const address = { owner: record, collection: 'fits', id: stored.id };
  return store.cacheDocument(address, JSON.stringify(stored), LIFE_SECONDS.passingFit);
}

export function keepFit(
  store: Store,
  series: StoredSeries,
  stored: StoredFit,
  seconds: number,
): Promise<void> {
  return store.putDocument(
    { owner: series.record, collection: 'fits', id: stored.id },
    JSON.stringify(stored),
    seconds,
  );
}

export async function fit({ store }: TaskContext, request: FitRequest): Promise<TaskReport> {
  const series = await loadSeriesFor(store, request, [request.choice.model]);
  const { stored, unconverged } = await obtainFit(
    store,
    series,
    historyThrough(series, request.through),
    request,
  );
  await keepFit(store, series, stored, LIFE_SECONDS.keptFit);
  return {
    result: { subject: { kind: 'series', name: request.symbol }, resource: 'fits', id: stored.id },
    unconverged,
  };
}
