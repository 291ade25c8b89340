import type { Forecast } from '../../engine/forecast/contract.js';
import { forecastDensity } from '../../engine/forecast/density.js';
import { forecastRisk } from '../../engine/forecast/risk.js';
import { forecastTrend } from '../../engine/forecast/trend.js';
import { forecastVariance } from '../../engine/forecast/variance.js';
import { formatDate, parseDate } from '../../engine/market/dates.js';
import type { Fit } from '../../engine/models/fit.js';
import { Problem, type Warning } from '../../engine/problem.js';
import type { History } from '../../engine/realized/history.js';
import { assessQuality, forecastWarnings } from '../../engine/realized/quality/assess.js';
import { ENGINE_VERSION } from '../../engine/version.js';
import { daysBetween } from '../../store/series/day-edits.js';
import { historyThrough, type StoredSeries } from '../../store/series/history.js';
import { EARLIEST_DATE } from '../../store/series/record.js';
import type { Store } from '../../store/store.js';
import { digest } from '../digest.js';
import { computationKey, LIFE_SECONDS, requireFit, type StoredFit } from '../documents.js';
import type { ForecastJobRequest, Question, StoredAnswer } from '../forecast-request.js';
import { keepFit, loadSeriesFor, obtainFit, type TaskReport } from './fit.js';
import type { TaskContext } from './index.js';

function answer(fit: Fit, history: History, question: Question): Forecast<unknown> {
  if (question.route === 'var') return forecastRisk(fit, history, question);
  if (question.route === 'trend') return forecastTrend(fit, history, question);
  return question.route === 'density'
    ? forecastDensity(fit, history, question)
    : forecastVariance(fit, history, question);
}

/** JSON would turn NaN into null, and a client might read null as no risk. */
function requireFinite(_key: string, value: unknown): unknown {
  if (typeof value !== 'number' || Number.isFinite(value)) return value;
  throw new Problem(
    'unprocessable',
    'forecast_not_finite',
    'The model gives no finite forecast on this series. Check its data quality, or choose another model or a shorter horizon.',
  );
}

/** A fit that the user named. Only its own engine can read its state, so another one's is made again. */
async function reuseFit(
  store: Store,
  series: StoredSeries,
  id: string,
): Promise<{ stored: StoredFit; warnings: Warning[] }> {
  const stored = await requireFit(store, series.record, id);
  await keepFit(store, series, stored, LIFE_SECONDS.keptFit);
  const warnings: Warning[] = [];
  if (stored.seriesOptions !== digest(JSON.stringify(series.options))) {
    warnings.push({
      code: 'fit_outdated',
      detail: `The series' options have changed since fit ${id} was made.`,
    });
  }
  if (stored.engineVersion === ENGINE_VERSION) return { stored, warnings };
  const { model, options, asOf } = stored.fit;
  const through = parseDate(asOf) ?? EARLIEST_DATE;
  const again = await obtainFit(store, series, historyThrough(series, through), {
    choice: { model, options },
    window: stored.window,
    through,
  });
  await keepFit(store, series, again.stored, LIFE_SECONDS.passingFit);
  warnings.push({
    code: 'fit_remade',
    detail: `Fit ${id} is from engine ${stored.engineVersion}, so it was made again as of ${asOf}.`,
  });
  return { stored: again.stored, warnings };
}

/** Computes a forecast and stores it, or stores why the data cannot give one, so that polling queues nothing more. */
export async function forecast({ store }: TaskContext, job: ForecastJobRequest): Promise<TaskReport> {
  const { through, request } = job;
  const series = await loadSeriesFor(store, job, [request.choice.model]);
  // The key is of the days that were read, which may be newer than those the job was queued for.
  const address = {
    owner: series.record,
    collection: 'results',
    id: computationKey(series.record, through, request),
  };
  // Callers who differ only in their position have a job each, and share the result.
  if (await store.getDocument(address)) return { result: job.path, unconverged: [] };
  const save = (document: StoredAnswer): Promise<void> =>
    store.putDocument(address, JSON.stringify(document, requireFinite), LIFE_SECONDS.result);
  const history = historyThrough(series, through);
  try {
    const {
      stored,
      warnings = [],
      unconverged = [],
    }: { stored: StoredFit; warnings?: Warning[]; unconverged?: string[] } = request.fit === undefined
      ? await obtainFit(store, series, history, { ...request, through })
      : await reuseFit(store, series, request.fit);
    const computed = answer(stored.fit, history, request.question);
    const asOf = history.days.date[history.days.length - 1];
    const findings = assessQuality(daysBetween(series.days, EARLIEST_DATE, asOf), series);
    const kept =
      request.fit === undefined ? keepFit(store, series, stored, LIFE_SECONDS.passingFit) : undefined;
    const saved = (async () =>
      save({
        asOf: formatDate(asOf),
        forDate: formatDate(series.calendar.nextTradingDay(asOf)),
        fitId: stored.id,
        results: computed.results,
        warnings: [
          ...warnings,
          ...computed.warnings,
          ...forecastWarnings(findings, parseDate(stored.fit.from) ?? EARLIEST_DATE, asOf),
        ],
      }))();
    await Promise.all([kept, saved]);
    return { result: job.path, unconverged };
  } catch (error) {
    if (error instanceof Problem && error.kind === 'unprocessable') await save({ refusal: error.toJSON() });
    throw error;
  }
}
