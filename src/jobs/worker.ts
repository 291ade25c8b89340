import { setTimeout as sleep } from 'node:timers/promises';
import { internalError, Problem } from '../engine/problem.js';
import { runBacktest } from './backtest.js';
import {
  MOST_ATTEMPTS,
  workerLost,
  type Job,
  type JobControl,
  type JobKind,
  type JobOutcome,
  type JobRunner,
} from './job.js';
import type { BacktestJobRequest } from './tasks/backtest.js';
import type { TaskReport } from './tasks/fit.js';
import type { TaskInput, TaskName } from './tasks/index.js';
import { ThreadLost, type TaskRunner } from './threads/runner.js';
import { tierOf, type Tier } from './tiers.js';

type Handler = (threads: TaskRunner, job: Job, control: JobControl) => Promise<TaskReport>;

function oneTask(usual: TaskName): Handler {
  return (threads, { task = usual, request }, control) =>
    threads.run(task, request as TaskInput<TaskName>, control) as Promise<TaskReport>;
}

const HANDLERS: Partial<Record<JobKind, Handler>> = {
  forecast: oneTask('forecast'),
  fit: oneTask('fit'),
  backtest: (threads, { request }, control) => runBacktest(threads, request as BacktestJobRequest, control),
};

/** What a worker reports for logs and metrics. */
export interface JobObserver {
  ended(job: Job, outcome: JobOutcome, timing: { waitedSeconds: number; seconds: number }): void;
  unconverged(model: string): void;
  /** A fault of ours, which the user sees only as `internal_error`. */
  fault(job: Job, error: unknown): void;
}

const RETRY_STORE_MS = 1000;

/**
 * An outage is no fault of the job's, and its failure could not be recorded anyway. So the task that meets one is run
 * again, and a job of many tasks keeps those that it has done.
 */
function throughOutages(threads: TaskRunner): TaskRunner {
  const run: TaskRunner['run'] = (name, input, control) =>
    threads.run(name, input, control).catch((error: unknown) => {
      if (!(error instanceof Problem) || error.kind !== 'unavailable') throw error;
      return sleep(RETRY_STORE_MS, undefined, { signal: control?.signal }).then(() =>
        run(name, input, control),
      );
    });
  return { size: threads.size, run };
}

async function attempt(
  job: Job,
  threads: TaskRunner,
  control: JobControl,
  observer: JobObserver,
): Promise<JobOutcome> {
  for (let lostThreads = 0; !control.signal.aborted;) {
    try {
      const handler = HANDLERS[job.kind];
      if (!handler)
        throw new Problem(
          'internal',
          'unknown_job_kind',
          `This worker is too old to run a ${job.kind} job: upgrade it.`,
        );
      const { result, unconverged } = await handler(throughOutages(threads), job, control);
      for (const model of unconverged) observer.unconverged(model);
      return { state: 'succeeded', result };
    } catch (error) {
      if (control.signal.aborted) break;
      if (error instanceof ThreadLost) {
        if (++lostThreads === MOST_ATTEMPTS) return workerLost(error.message);
      } else if (!(error instanceof Problem)) {
        observer.fault(job, error);
        return { state: 'failed', error: internalError().toJSON() };
      } else {
        return { state: 'failed', error: error.toJSON() };
      }
    }
  }
  return { state: 'cancelled' };
}

/** Runs each job on the threads of its tier. */
export function createRunner(threads: Record<Tier, TaskRunner>, observer: JobObserver): JobRunner {
  return async (job, control) => {
    const started = performance.now();
    const outcome = await attempt(job, threads[tierOf(job)], control, observer);
    observer.ended(job, outcome, {
      waitedSeconds: control.waitedSeconds,
      seconds: (performance.now() - started) / 1000,
    });
    return outcome;
  };
}
