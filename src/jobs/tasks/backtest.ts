import { collectUnits } from '../../engine/evaluation/collect.js';
import type { BacktestRequest, BacktestSettings } from '../../engine/evaluation/contract.js';
import { type BacktestPlan, planBacktest } from '../../engine/evaluation/plan.js';
import { listRecords } from '../../engine/evaluation/records.js';
import { writeReport } from '../../engine/evaluation/report/report.js';
import { runUnit, type UnitResult } from '../../engine/evaluation/run-unit.js';
import { DEFAULT_MODELS, seriesSource } from '../../engine/evaluation/series/source.js';
import type { BacktestSource } from '../../engine/evaluation/source.js';
import type { Unit } from '../../engine/evaluation/units.js';
import type { EpochDay } from '../../engine/market/dates.js';
import type { Warning } from '../../engine/problem.js';
import type { History } from '../../engine/realized/history.js';
import { assessQuality, forecastWarnings } from '../../engine/realized/quality/assess.js';
import { daysBetween } from '../../store/series/day-edits.js';
import { historyThrough, rulesOf, type StoredSeries } from '../../store/series/history.js';
import { EARLIEST_DATE } from '../../store/series/record.js';
import type { Owner, Store } from '../../store/store.js';
import { readSummary, storeBacktest } from '../backtest-documents.js';
import { computationKey, LIFE_SECONDS, stateOf } from '../documents.js';
import { loadSeriesFor, withThinDaysExplained, type SeriesReference } from './fit.js';
import type { TaskContext } from './index.js';

export interface BacktestJobRequest<Request = BacktestSettings> extends SeriesReference {
  /** The last date to use, which is closed. */
  through: EpochDay;
  request: Request;
}

/** A series as it was when the job began, so that every unit sees the same days whatever is posted meanwhile. */
export interface BacktestInputs {
  history: Omit<History, 'calendar'>;
  plan: BacktestPlan;
}

export interface PreparedBacktest extends BacktestInputs {
  id: string;
  owner: Owner;
  /** Of the data's quality. */
  warnings: Warning[];
  /** The same backtest is in the store, and will stay there for a good while. */
  stored: boolean;
}

async function loadAndPlan(
  store: Store,
  job: BacktestJobRequest<BacktestRequest>,
): Promise<{ series: StoredSeries; history: History; plan: BacktestPlan; through: EpochDay; id: string }> {
  const models = job.request.models?.map((entry) => (typeof entry === 'string' ? entry : entry.model));
  const series = await loadSeriesFor(store, job, models ?? DEFAULT_MODELS);
  const history = historyThrough(series, job.through);
  try {
    const plan = planBacktest(seriesSource(history), job.request);
    const through = history.days.date[plan.lastRow];
    const id = `${plan.settings.to.replaceAll('-', '')}-${computationKey(stateOf(series.record, through), plan.settings)}`;
    return { series, history, plan, through, id };
  } catch (error) {
    throw withThinDaysExplained(error, series, job.through);
  }
}

/** Settles a request's defaults, or refuses it, before it is queued. */
export async function settleBacktest(
  { store }: TaskContext,
  job: BacktestJobRequest<BacktestRequest>,
): Promise<{ id: string; job: BacktestJobRequest }> {
  const { plan, through, id } = await loadAndPlan(store, job);
  return { id, job: { ...job, through, request: plan.settings } };
}

export async function prepareBacktest(
  { store }: TaskContext,
  job: BacktestJobRequest,
): Promise<PreparedBacktest> {
  const { series, history, plan, through, id } = await loadAndPlan(store, job);
  const { calendar: _calendar, ...plain } = history;
  const firstFitted = history.days.date[Math.max(0, plan.firstRow - plan.settings.window)];
  const findings = assessQuality(daysBetween(series.days, EARLIEST_DATE, through), series);
  const known = await readSummary(store, series.record, id);
  const ageSeconds = known ? (Date.now() - Date.parse(known.createdAt)) / 1000 : Infinity;
  return {
    id,
    owner: { id: series.record.id },
    history: plain,
    plan,
    warnings: forecastWarnings(findings, firstFitted, through),
    stored: ageSeconds < LIFE_SECONDS.backtest / 2,
  };
}

function sourceOf(history: BacktestInputs['history']): BacktestSource {
  return seriesSource({ ...history, ...rulesOf(history.options) });
}

export function runBacktestUnit(
  { progress }: TaskContext,
  { history, plan, unit }: BacktestInputs & { unit: Unit },
): Promise<UnitResult> {
  let done = 0;
  return Promise.resolve(runUnit(sourceOf(history), plan, unit, () => progress(++done / unit.origins)));
}

export async function finishBacktest(
  { store }: TaskContext,
  { id, owner, history, plan, warnings, results }: PreparedBacktest & { results: UnitResult[] },
): Promise<void> {
  const run = collectUnits(sourceOf(history), plan, results);
  const report = writeReport(run);
  report.warnings.push(...warnings);
  await storeBacktest(store, owner, id, { report, records: listRecords(run) });
}
