import type { DocumentAddress, Store } from '../../store/store.js';
import {
  workloadOfJob,
  WORKLOADS,
  MOST_ATTEMPTS,
  retentionSeconds,
  statusOf,
  workerLost,
  type Job,
  type JobOutcome,
  type JobQueue,
  type JobRunner,
  type JobStatus,
  type Workload,
} from '../job.js';
import { upgraded } from './released.js';
import { Watchers } from './watchers.js';

/** A job as the store keeps it, so that it outlives the process. */
interface Entry {
  job: Job;
  queuedAt: number;
  /** Runs that were begun and not handed back. */
  attempts: number;
  outcome?: JobOutcome;
}

interface Live extends Entry {
  progress: number;
  abort?: AbortController;
  /** Left unfinished by an earlier process, which it may have killed. */
  inherited?: boolean;
  /** Settles when the entry is first stored. */
  saved: Promise<void>;
}

interface Backlog {
  awaited: Set<Live>;
  background: Set<Live>;
  running: Set<Promise<void>>;
}

const JOURNAL = { owner: { id: 'queue' }, collection: 'jobs' };
const addressOf = (id: string): DocumentAddress => ({ ...JOURNAL, id });
const newBacklog = (): Backlog => ({ awaited: new Set(), background: new Set(), running: new Set() });

/** The queue of a single process, with a journal in its store. */
export class LocalQueue implements JobQueue {
  private readonly live = new Map<string, Live>();
  private readonly workloads: Record<Workload, Backlog> = { interactive: newBacklog(), batch: newBacklog() };
  private readonly watchers = new Watchers();
  private lastSaved?: Promise<void>;
  private worker?: { run: JobRunner; concurrency: number };

  private constructor(private readonly store: Store) {}

  /** Takes up the jobs that an earlier process left unfinished. */
  static async open(store: Store): Promise<LocalQueue> {
    const queue = new LocalQueue(store);
    const ids = await store.listDocuments(JOURNAL.owner, JOURNAL.collection);
    const entries = (await Promise.all(ids.map((id) => queue.load(id)))).filter(
      (entry) => entry !== undefined,
    );
    for (const entry of entries.filter(({ outcome }) => !outcome).sort((a, b) => a.queuedAt - b.queuedAt)) {
      if (entry.attempts >= MOST_ATTEMPTS) await queue.save({ ...entry, outcome: workerLost() });
      else queue.enqueue({ ...entry, progress: 0, inherited: true, saved: Promise.resolve() });
    }
    return queue;
  }

  async submit(job: Job): Promise<void> {
    const known = this.live.get(job.id);
    if (known && !known.outcome) {
      const workload = this.workloads[workloadOfJob(job)];
      if (!job.background && workload.background.delete(known)) workload.awaited.add(known);
      return known.saved;
    }
    const entry: Entry = { job, queuedAt: Date.now(), attempts: 0 };
    const live: Live = { ...entry, progress: 0, saved: this.save(entry) };
    this.enqueue(live);
    return live.saved;
  }

  async status(id: string): Promise<JobStatus | undefined> {
    const live = this.live.get(id);
    if (live)
      return statusOf(live.job, live.outcome ?? { state: live.abort ? 'running' : 'queued' }, live.progress);
    const entry = await this.load(id);
    return entry && statusOf(entry.job, entry.outcome ?? { state: 'queued' });
  }

  async cancel(id: string): Promise<void> {
    const live = this.live.get(id);
    if (!live || live.outcome) return;
    const workload = this.workloads[workloadOfJob(live.job)];
    workload.awaited.delete(live);
    workload.background.delete(live);
    const ended = this.end(live, { state: 'cancelled' });
    live.abort?.abort();
    await ended;
  }

  watch(id: string, listener: () => void): () => void {
    return this.watchers.add(id, listener);
  }

  depth(workload: Workload): Promise<{ queued: number; running: number }> {
    const { awaited, background, running } = this.workloads[workload];
    return Promise.resolve({ queued: awaited.size + background.size, running: running.size });
  }

  work(run: JobRunner, concurrency: number): Promise<void> {
    this.worker = { run, concurrency };
    for (const workload of WORKLOADS) this.dispatch(this.workloads[workload]);
    return Promise.resolve();
  }

  async close(): Promise<void> {
    this.worker = undefined;
    for (const live of this.live.values()) live.abort?.abort();
    await Promise.all(WORKLOADS.flatMap((workload) => [...this.workloads[workload].running]));
    await this.lastSaved;
  }

  private enqueue(live: Live): void {
    const workload = this.workloads[workloadOfJob(live.job)];
    this.live.set(live.job.id, live);
    workload[live.job.background ? 'background' : 'awaited'].add(live);
    this.dispatch(workload);
  }

  private dispatch(workload: Backlog): void {
    while (this.worker && workload.running.size < this.worker.concurrency) {
      const [live] = workload.awaited.size > 0 ? workload.awaited : workload.background;
      if (!live) return;
      workload.awaited.delete(live);
      workload.background.delete(live);
      const running: Promise<void> = this.execute(live, this.worker.run).finally(() => {
        workload.running.delete(running);
        this.dispatch(workload);
      });
      workload.running.add(running);
    }
  }

  /** A journal that cannot be written (a full disk) must not stop a job: its status is still held in memory. */
  private async execute(live: Live, run: JobRunner): Promise<void> {
    const { signal } = (live.abort = new AbortController());
    live.attempts++;
    const counted = this.save(live).catch(() => undefined);
    this.watchers.notify(live.job.id);
    if (live.inherited) await counted;
    const outcome = await run(live.job, {
      signal,
      waitedSeconds: (Date.now() - live.queuedAt) / 1000,
      progress: (fraction) => {
        live.progress = fraction;
        this.watchers.notify(live.job.id);
      },
    });
    if (live.outcome) return;
    const handedBack = signal.aborted && outcome.state === 'cancelled';
    // The next job does not wait for the disk; `close` does.
    const saved = handedBack ? this.save({ ...live, attempts: live.attempts - 1 }) : this.end(live, outcome);
    this.lastSaved = saved.catch(() => undefined);
  }

  private async end(live: Live, outcome: JobOutcome): Promise<void> {
    live.outcome = outcome;
    this.watchers.notify(live.job.id);
    await this.save(live);
    if (this.live.get(live.job.id) === live) this.live.delete(live.job.id);
  }

  private save({ job, queuedAt, attempts, outcome }: Entry): Promise<void> {
    const entry: Entry = { job, queuedAt, attempts, outcome };
    return this.store.putDocument(addressOf(job.id), JSON.stringify(entry), retentionSeconds(job));
  }

  private async load(id: string): Promise<Entry | undefined> {
    const text = await this.store.getDocument(addressOf(id));
    if (text === undefined) return undefined;
    const { job, outcome, ...entry } = JSON.parse(text) as Entry;
    return { ...entry, job: upgraded(job), outcome: outcome && upgraded(outcome) };
  }
}
