import { collectUnits } from '../../engine/evaluation/collect.js';
import type { BacktestRequest, BacktestSettings } from '../../engine/evaluation/contract.js';
import { type BacktestPlan, planBacktest } from '../../engine/evaluation/plan.js';
import { listRecords } from '../../engine/evaluation/records.js';
import { writeReport } from '../../engine/evaluation/report/report.js';
import { runUnit, type UnitResult } from '../../engine/evaluation/run-unit.js';
import type { Unit } from '../../engine/evaluation/units.js';
import type { Warning } from '../../engine/problem.js';
import type { Store } from '../../store/store.js';
import { readSummary, storeBacktest } from '../backtest-documents.js';
import {
  type LoadedSubject,
  loadSubject,
  type SourceData,
  sourceOf,
  type SubjectReference,
} from '../backtest-subject.js';
import { computationKey, LIFE_SECONDS, type StoredSubject } from '../documents.js';
import type { JointProvenance } from '../portfolio/provenance.js';
import type { Provenance } from '../provenance.js';
import type { TaskContext } from './index.js';

export type BacktestJobRequest<Request = BacktestSettings> = SubjectReference & { request: Request };

export interface BacktestInputs {
  data: SourceData;
  plan: BacktestPlan;
}

export interface PreparedBacktest extends BacktestInputs {
  id: string;
  owner: StoredSubject;
  version?: number;
  provenance: Provenance | JointProvenance;
  /** Of the data's quality. */
  warnings: Warning[];
  /** The same backtest is in the store, and will stay there for a good while. */
  stored: boolean;
}

async function loadAndPlan(
  store: Store,
  job: BacktestJobRequest<BacktestRequest>,
): Promise<{ subject: LoadedSubject; dates: Float64Array; plan: BacktestPlan; id: string }> {
  const subject = await loadSubject(store, job, job.request);
  try {
    const source = sourceOf(subject.data);
    const plan = planBacktest(source, job.request);
    const key = computationKey(subject.stateThrough(source.dates[plan.lastRow]), plan.settings);
    return { subject, dates: source.dates, plan, id: `${plan.settings.to.replaceAll('-', '')}-${key}` };
  } catch (error) {
    throw subject.explain(error);
  }
}

/** Settles a request's defaults, or refuses it, before it is queued. */
export async function settleBacktest(
  { store }: TaskContext,
  job: BacktestJobRequest<BacktestRequest>,
): Promise<{ id: string; job: BacktestJobRequest }> {
  const { plan, dates, id } = await loadAndPlan(store, job);
  return { id, job: { ...job, through: dates[plan.lastRow], request: plan.settings } };
}

export async function prepareBacktest(
  { store }: TaskContext,
  job: BacktestJobRequest,
): Promise<PreparedBacktest> {
  const { subject, dates, plan, id } = await loadAndPlan(store, job);
  const { owner, version, data } = subject;
  const warnings = await subject.warnings(
    dates[Math.max(0, plan.firstRow - plan.settings.window)],
    dates[plan.lastRow],
  );
  const known = await readSummary(store, owner, id);
  const ageSeconds = known ? (Date.now() - Date.parse(known.createdAt)) / 1000 : Infinity;
  const provenance = subject.provenanceThrough(dates[plan.lastRow]);
  return {
    id,
    owner,
    version,
    provenance,
    data,
    plan,
    warnings,
    stored: ageSeconds < LIFE_SECONDS.backtest / 2,
  };
}

export function runBacktestUnit(
  { progress }: TaskContext,
  { data, plan, unit }: BacktestInputs & { unit: Unit },
): Promise<UnitResult> {
  let done = 0;
  return Promise.resolve(runUnit(sourceOf(data), plan, unit, () => progress(++done / unit.origins)));
}

export async function finishBacktest(
  { store }: TaskContext,
  {
    id,
    owner,
    version,
    provenance,
    data,
    plan,
    warnings,
    results,
  }: PreparedBacktest & { results: UnitResult[] },
): Promise<void> {
  const run = collectUnits(sourceOf(data), plan, results);
  const report = writeReport(run);
  report.warnings.push(...warnings);
  await storeBacktest(store, owner, { id, version, provenance }, { report, records: listRecords(run) });
}
