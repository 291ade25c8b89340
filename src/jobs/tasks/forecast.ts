import { formatDate, parseDate } from '../../engine/market/dates.js';
import { Problem, type Warning } from '../../engine/problem.js';
import { assessQuality, forecastWarnings } from '../../engine/realized/quality/assess.js';
import { ENGINE_VERSION } from '../../engine/version.js';
import { daysBetween } from '../../store/series/day-edits.js';
import { historyThrough, type StoredSeries } from '../../store/series/history.js';
import { EARLIEST_DATE } from '../../store/series/record.js';
import type { Store } from '../../store/store.js';
import { keepAnswer } from '../answers.js';
import { digest } from '../digest.js';
import { computationKey, LIFE_SECONDS, requireFit, stateOf, ownerOf, type StoredFit } from '../documents.js';
import type { Answer, ForecastJobRequest } from '../forecast-request.js';
import { haveDaysChanged } from '../provenance.js';
import { kindOf } from '../questions.js';
import { cacheFit, keepFit, loadSeriesFor, obtainFit, type TaskReport } from './fit.js';
import type { TaskContext } from './index.js';

/** A key that may only read can reuse fits without end, so it must not be able to keep them all. */
export const MOST_KEPT_FITS = 500;

/** Starts a reused fit's long life again. Gives the reason when it cannot, which must not cost the caller the forecast. */
async function prolongFit(
  store: Store,
  series: StoredSeries,
  stored: StoredFit,
): Promise<string | undefined> {
  const kept = (await store.inventory(series.record)).filter(
    ({ collection, secondsLeft }) => collection === 'fits' && secondsLeft > LIFE_SECONDS.passingFit,
  );
  if (kept.length >= MOST_KEPT_FITS && !kept.some(({ id }) => id === stored.id))
    return `the series keeps ${MOST_KEPT_FITS} fits already. Request it as a fit to keep it`;
  try {
    await keepFit(store, series, stored, LIFE_SECONDS.keptFit);
    return undefined;
  } catch (error) {
    if (error instanceof Problem && error.kind === 'storage-full') return 'the store is full';
    throw error;
  }
}

/** Loads a fit that the user named. One from another version of the engine is made again, since its state cannot be read. */
async function reuseFit(
  store: Store,
  series: StoredSeries,
  id: string,
): Promise<{ stored: StoredFit; warnings: Warning[] }> {
  const stored = await requireFit(store, ownerOf(series.record), id);
  const warnings: Warning[] = [];
  const obstacle = await prolongFit(store, series, stored);
  if (obstacle)
    warnings.push({
      code: 'fit_not_kept',
      detail: `This use does not lengthen the life of fit ${id}, since ${obstacle}.`,
    });
  if (stored.seriesOptions !== digest(JSON.stringify(series.options))) {
    warnings.push({
      code: 'fit_outdated',
      detail: `The series' options have changed since fit ${id} was made.`,
    });
  } else if (stored.provenance && haveDaysChanged(series, stored.provenance)) {
    warnings.push({
      code: 'fit_outdated',
      detail: `Days that fit ${id} was made from have been changed since.`,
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
  await cacheFit(store, series, again.stored);
  warnings.push({
    code: 'fit_remade',
    detail: `Fit ${id} is from engine ${stored.engineVersion}, so it was made again as of ${asOf}.`,
  });
  return { stored: again.stored, warnings };
}

export async function forecast({ store }: TaskContext, job: ForecastJobRequest): Promise<TaskReport> {
  const { through, request } = job;
  const series = await loadSeriesFor(store, job, [request.choice.model]);
  // The key names the days that were just read, which may be newer than those for which the job was queued.
  const key = computationKey(stateOf(series.record, through), request);
  const report: TaskReport = { result: job.result, unconverged: [] };
  let fitCached: Promise<void> | undefined;
  await keepAnswer(store, { owner: series.record, key }, async (): Promise<Answer> => {
    const history = historyThrough(series, through);
    const {
      stored,
      warnings = [],
      unconverged = [],
    }: { stored: StoredFit; warnings?: Warning[]; unconverged?: string[] } = request.fit === undefined
      ? await obtainFit(store, series, history, { ...request, through })
      : await reuseFit(store, series, request.fit);
    report.unconverged = unconverged;
    const computed = kindOf(request.question).answer(stored.fit, history, request.question);
    const asOf = history.days.date[history.days.length - 1];
    const findings = assessQuality(daysBetween(series.days, EARLIEST_DATE, asOf), series);
    // The fit and the answer are written side by side, so that they share one wait for the disk.
    if (request.fit === undefined) fitCached = cacheFit(store, series, stored);
    fitCached?.catch(() => undefined);
    return {
      asOf: formatDate(asOf),
      forDate: formatDate(series.calendar.nextTradingDay(asOf)),
      fitId: stored.id,
      results: computed.results,
      warnings: [
        ...warnings,
        ...computed.warnings,
        ...forecastWarnings(findings, parseDate(stored.fit.from) ?? EARLIEST_DATE, asOf),
      ],
    };
  });
  await fitCached;
  return report;
}
