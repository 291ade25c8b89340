import { setMaxListeners } from 'node:events';
import { LRUCache } from 'lru-cache';
import type { JobQueue, Workload } from '../jobs/job.js';
import type { TaskRunner } from '../jobs/threads/runner.js';
import type { Store } from '../store/store.js';
import { KeyedLock } from './keyed-lock.js';
import { Turns } from './turns.js';

/** What the service reports for metrics, and to whatever keeps forecasts fresh. */
export interface ServiceObserver {
  cacheLookup(hit: boolean): void;
  pricesAccepted(rows: number): void;
  seriesChanged(symbol: string): void;
  portfolioChanged(name: string): void;
}

export interface ServiceParts {
  store: Store;
  queue: JobQueue;
  /** A queue in this process's memory, for forecasts when the store has no room for `queue`. By default, `queue`. */
  standby?: JobQueue;
  /** Runs the writes that are too heavy for the event loop and too bulky for the queue, such as that of a large file. */
  threads: TaskRunner;
  /** The same for reads, which must not hold up the closing prices. By default, `threads`. */
  readThreads?: TaskRunner;
  /** How many jobs of each workload one caller may have waiting. */
  queueLimits: Record<Workload, number>;
  observer?: Partial<ServiceObserver>;
}

/** What operations work with. */
export interface Service extends Required<ServiceParts> {
  /** Forecasts by the key of what they were computed from, so an entry is never out of date. */
  answers: LRUCache<string, { answer: object; size: number }>;
  /** Whose turn it is at `readThreads`. */
  readers: Turns;
  /** Writers of this process take turns at a series, which spares them the store's retries. */
  writers: KeyedLock;
  /** Aborted when the process will wait for jobs no longer. */
  stopping: AbortController;
}

/** Shorter than the life of the fit that an answer names. */
export const ANSWER_LIFE_MS = 3_600_000;
const MOST_CACHED_CHARACTERS = 32 * 2 ** 20;

export function createService({ observer = {}, ...parts }: ServiceParts): Service {
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  return {
    standby: parts.queue,
    readThreads: parts.threads,
    ...parts,
    readers: new Turns((parts.readThreads ?? parts.threads).size),
    observer,
    answers: new LRUCache({ maxSize: MOST_CACHED_CHARACTERS, ttl: ANSWER_LIFE_MS }),
    writers: new KeyedLock(),
    stopping,
  };
}
