import { setMaxListeners } from 'node:events';
import type { UnitResult } from '../engine/evaluation/run-unit.js';
import { splitIntoUnits } from '../engine/evaluation/units.js';
import type { JobControl } from './job.js';
import type { ResultReference } from './reference.js';
import { dealStretches } from './stretches.js';
import type { BacktestInputs, BacktestJobRequest } from './tasks/backtest.js';
import type { TaskReport } from './tasks/fit.js';
import type { TaskRunner } from './threads/runner.js';

/** The rest is for writing the report. */
const UNITS_SHARE_OF_PROGRESS = 0.99;

/**
 * Keeps every thread busy with one unit at a time, so that backtests which run together take turns. Each thread stays
 * among neighbouring units, since it must compile every model that it meets.
 */
async function runUnits(
  threads: TaskRunner,
  inputs: BacktestInputs,
  control: JobControl,
): Promise<UnitResult[]> {
  const units = splitIntoUnits(inputs.plan);
  const forecasts = inputs.plan.origins * inputs.plan.settings.models.length;
  const results = new Array<UnitResult>(units.length);
  const failure = new AbortController();
  const signal = AbortSignal.any([control.signal, failure.signal]);
  setMaxListeners(0, signal);
  let done = 0;

  const takeUnits = async (places: Iterable<number>): Promise<void> => {
    for (const at of places) {
      signal.throwIfAborted();
      const unit = units[at];
      let counted = 0;
      const progress = (fraction: number): void => {
        const origins = Math.round(fraction * unit.origins);
        if (origins <= counted) return;
        done += origins - counted;
        counted = origins;
        control.progress((UNITS_SHARE_OF_PROGRESS * done) / forecasts);
      };
      results[at] = await threads.run('runBacktestUnit', { ...inputs, unit }, { signal, progress });
      progress(1);
    }
  };
  try {
    await Promise.all(dealStretches(units.length, threads.size).map(takeUnits));
  } catch (error) {
    failure.abort();
    throw error;
  }
  return results;
}

export async function runBacktest(
  threads: TaskRunner,
  job: BacktestJobRequest,
  control: JobControl,
): Promise<TaskReport> {
  const { signal } = control;
  const prepared = await threads.run('prepareBacktest', job, { signal });
  const { id, owner, data, plan, stored } = prepared;
  const result: ResultReference = {
    subject: { kind: owner.kind, name: owner.name },
    resource: 'backtests',
    id,
  };
  if (stored) return { result, unconverged: [] };
  const results = await runUnits(threads, { data, plan }, control);
  await threads.run('finishBacktest', { ...prepared, results }, { signal });
  const unconverged = splitIntoUnits(plan).flatMap(({ model }, at) =>
    new Array<string>(results[at].unconvergedFits).fill(plan.settings.models[model].model),
  );
  return { result, unconverged };
}
