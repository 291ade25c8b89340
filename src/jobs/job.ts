import { Problem, type ProblemData } from '../engine/problem.js';
import type { Subject } from '../store/subject.js';
import type { ResultReference } from './reference.js';
import type { TaskName } from './tasks/index.js';

/**
 * Someone waits for an interactive job. Backtests are batch work, with a queue and threads of their own, so that they
 * never stand between a caller and a VaR. In metrics, the workload is the label `lane`.
 */
export const WORKLOADS = ['interactive', 'batch'] as const;
export type Workload = (typeof WORKLOADS)[number];

const WORKLOAD_OF_KIND = { forecast: 'interactive', fit: 'interactive', backtest: 'batch' } as const;
export type JobKind = keyof typeof WORKLOAD_OF_KIND;
export const JOB_KINDS = Object.keys(WORKLOAD_OF_KIND) as JobKind[];

/** A job holds references, never data. Equal work has an equal id. */
export interface Job {
  /** The kind, a hyphen and a digest. */
  id: string;
  kind: JobKind;
  /** Absent when the job is about nothing that is stored, as a what-if is. */
  subject?: Subject;
  /** The task that computes a forecast or a fit, if it is not the one named after the kind. It returns a `TaskReport`. */
  task?: TaskName;
  /** The task's input, as JSON. */
  request: unknown;
  /** Nobody waits for it yet, so it gives way to the jobs for which someone does. */
  background?: boolean;
  /** A forecast at default settings. A close makes one for each series, and no reader can make more. */
  standard?: boolean;
  /** Who asked for it, as in `Call`. */
  caller?: string;
  /** About how many milliseconds of one core it takes. Equal work has an equal cost. */
  cost?: number;
}

/** What decides in which line a job waits. */
export type Whose = Pick<Job, 'caller' | 'background' | 'standard'>;

export type JobOutcome =
  | { state: 'succeeded'; result: ResultReference }
  | { state: 'failed'; error: ProblemData }
  | { state: 'cancelled' };

export type JobState = 'queued' | 'running' | JobOutcome['state'];

export interface JobStatus {
  id: string;
  kind: JobKind;
  subject?: Subject;
  state: JobState;
  /** From 0 to 1. */
  progress: number;
  result?: ResultReference;
  error?: ProblemData;
}

export interface JobControl {
  /** Fires when the job is cancelled or handed back. The runner must then end soon. */
  signal: AbortSignal;
  progress: (fraction: number) => void;
  waitedSeconds: number;
}

/** Never rejects. */
export type JobRunner = (job: Job, control: JobControl) => Promise<JobOutcome>;

export interface JobQueue {
  /** Queues the job. One that waits already keeps the sooner of its two turns, and one that has ended is run again. */
  submit(job: Job): Promise<void>;
  status(id: string): Promise<JobStatus | undefined>;
  /** Does nothing to a job that has ended. */
  cancel(id: string): Promise<void>;
  /** Calls the listener when the job may have changed, and returns the function that stops this. */
  watch(id: string, listener: () => void): () => void;
  depth(workload: Workload): Promise<{ queued: number; running: number }>;
  /** How many jobs wait in this line. */
  countWaiting(workload: Workload, whose: Whose): Promise<number>;
  /** Starts to run jobs, up to `concurrency` at once in each tier. */
  work(run: JobRunner, concurrency: number): Promise<void>;
  /** Hands running jobs back to the queue. */
  close(): Promise<void>;
}

/** How long an ended job can be looked up. Forecasts are many, and can be asked for again at no cost. */
export function retentionSeconds({ kind }: { kind: JobKind }): number {
  return (kind === 'forecast' ? 1 : 7) * 86_400;
}

/** A job is given up when this many workers have died under it. */
export const MOST_ATTEMPTS = 3;

export function workloadOf(id: string): Workload | undefined {
  const kind = id.slice(0, id.indexOf('-'));
  return Object.hasOwn(WORKLOAD_OF_KIND, kind) && /^[\w-]{1,80}$/.test(id)
    ? WORKLOAD_OF_KIND[kind as JobKind]
    : undefined;
}

export function workloadOfJob({ kind }: Job): Workload {
  return WORKLOAD_OF_KIND[kind];
}

export function hasEnded({ state }: { state: JobState }): boolean {
  return state !== 'queued' && state !== 'running';
}

export function statusOf(
  { id, kind, subject }: Job,
  stage: JobOutcome | { state: 'queued' | 'running' },
  progress = 0,
): JobStatus {
  return { id, kind, subject, progress: stage.state === 'succeeded' ? 1 : progress, ...stage };
}

export function workerLost(cause = 'it was killed or ran out of memory'): JobOutcome {
  const detail =
    `The job was given up after ${MOST_ATTEMPTS} workers died under it (${cause}). ` +
    'Ask for fewer paths, horizons or models, or give the workers more memory.';
  return { state: 'failed', error: new Problem('internal', 'worker_lost', detail).toJSON() };
}
