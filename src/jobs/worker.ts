import { setTimeout as sleep } from 'node:timers/promises';
import { internalError, Problem } from '../engine/problem.js';
import { runBacktest } from './backtest.js';
import type { ForecastJobRequest } from './forecast-request.js';
import {
  laneOfJob,
  MOST_ATTEMPTS,
  workerLost,
  type Job,
  type JobControl,
  type JobKind,
  type JobOutcome,
  type JobRunner,
  type Lane,
} from './job.js';
import type { BacktestJobRequest } from './tasks/backtest.js';
import type { FitRequest, TaskReport } from './tasks/fit.js';
import { ThreadLost, type TaskRunner } from './threads/runner.js';

type Handler = (threads: TaskRunner, request: unknown, control: JobControl) => Promise<TaskReport>;

const HANDLERS: Partial<Record<JobKind, Handler>> = {
  forecast: (threads, request, control) => threads.run('forecast', request as ForecastJobRequest, control),
  fit: (threads, request, control) => threads.run('fit', request as FitRequest, control),
  backtest: (threads, request, control) => runBacktest(threads, request as BacktestJobRequest, control),
};

/** What a worker reports for logs and metrics. */
export interface JobObserver {
  ended(job: Job, outcome: JobOutcome, timing: { waitedSeconds: number; seconds: number }): void;
  unconverged(model: string): void;
  /** A fault of ours, which the user sees only as `internal_error`. */
  fault(job: Job, error: unknown): void;
}

const RETRY_STORE_MS = 1000;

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
      const { result, unconverged } = await handler(threads, job.request, control);
      for (const model of unconverged) observer.unconverged(model);
      return { state: 'succeeded', result };
    } catch (error) {
      if (control.signal.aborted) break;
      if (error instanceof ThreadLost) {
        if (++lostThreads === MOST_ATTEMPTS) return workerLost(error.message);
      } else if (!(error instanceof Problem)) {
        observer.fault(job, error);
        return { state: 'failed', error: internalError().toJSON() };
      } else if (error.kind === 'unavailable') {
        // An outage is no fault of the job's, and its failure could not be recorded anyway.
        await sleep(RETRY_STORE_MS, undefined, { signal: control.signal }).catch(() => undefined);
      } else {
        return { state: 'failed', error: error.toJSON() };
      }
    }
  }
  return { state: 'cancelled' };
}

/** Runs each job on the threads of its lane. */
export function createRunner(threads: Record<Lane, TaskRunner>, observer: JobObserver): JobRunner {
  return async (job, control) => {
    const started = performance.now();
    const outcome = await attempt(job, threads[laneOfJob(job)], control, observer);
    observer.ended(job, outcome, {
      waitedSeconds: control.waitedSeconds,
      seconds: (performance.now() - started) / 1000,
    });
    return outcome;
  };
}
