import type { DocumentAddress, Store } from '../../store/store.js';
import {
  MOST_ATTEMPTS,
  retentionSeconds,
  statusOf,
  workerLost,
  type Job,
  type JobOutcome,
  type JobQueue,
  type JobRunner,
  type JobStatus,
  type Whose,
  type Workload,
} from '../job.js';
import { perTier, shareOf, TIER_NAMES, tierOf, tiersOf } from '../tiers.js';
import { FairQueue } from './fair-queue.js';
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
  waiting: FairQueue<Live>;
  running: Set<Promise<void>>;
}

const JOURNAL = { owner: { id: 'queue' }, collection: 'jobs' };
const addressOf = (id: string): DocumentAddress => ({ ...JOURNAL, id });

/** The queue of a single process, with a journal in its store. */
export class LocalQueue implements JobQueue {
  private readonly live = new Map<string, Live>();
  private readonly tiers = perTier((): Backlog => ({ waiting: new FairQueue(), running: new Set() }));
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
      const { waiting } = this.tiers[tierOf(known.job)];
      if (waiting.has(known)) waiting.add(known, shareOf(job));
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
    // An entry without an outcome is that of a job whose end a full store could not record.
    return entry?.outcome && statusOf(entry.job, entry.outcome);
  }

  async cancel(id: string): Promise<void> {
    const live = this.live.get(id);
    if (!live || live.outcome) return;
    this.tiers[tierOf(live.job)].waiting.delete(live);
    const ended = this.end(live, { state: 'cancelled' });
    live.abort?.abort();
    await ended;
  }

  watch(id: string, listener: () => void): () => void {
    return this.watchers.add(id, listener);
  }

  depth(workload: Workload): Promise<{ queued: number; running: number }> {
    const [queued, running] = (['waiting', 'running'] as const).map((state) =>
      this.total(workload, (backlog) => backlog[state].size),
    );
    return Promise.resolve({ queued, running });
  }

  countWaiting(workload: Workload, whose: Whose): Promise<number> {
    return Promise.resolve(this.total(workload, ({ waiting }) => waiting.sizeOf(shareOf(whose).line)));
  }

  work(run: JobRunner, concurrency: number): Promise<void> {
    this.worker = { run, concurrency };
    for (const tier of TIER_NAMES) this.dispatch(this.tiers[tier]);
    return Promise.resolve();
  }

  async close(): Promise<void> {
    this.worker = undefined;
    for (const live of this.live.values()) live.abort?.abort();
    await Promise.all(TIER_NAMES.flatMap((tier) => [...this.tiers[tier].running]));
    await this.lastSaved;
  }

  private total(workload: Workload, count: (backlog: Backlog) => number): number {
    return tiersOf(workload).reduce((sum, tier) => sum + count(this.tiers[tier]), 0);
  }

  private enqueue(live: Live): void {
    const backlog = this.tiers[tierOf(live.job)];
    this.live.set(live.job.id, live);
    backlog.waiting.add(live, shareOf(live.job));
    this.dispatch(backlog);
  }

  private dispatch(backlog: Backlog): void {
    while (this.worker && backlog.running.size < this.worker.concurrency) {
      const live = backlog.waiting.take();
      if (!live) return;
      const running: Promise<void> = this.execute(live, this.worker.run).finally(() => {
        backlog.running.delete(running);
        this.dispatch(backlog);
      });
      backlog.running.add(running);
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
    const document = [addressOf(job.id), JSON.stringify(entry), retentionSeconds(job)] as const;
    // Any reader can make forecast jobs without end, and a lost one is simply asked for again.
    return job.kind === 'forecast'
      ? this.store.cacheDocument(...document)
      : this.store.putDocument(...document);
  }

  private async load(id: string): Promise<Entry | undefined> {
    const text = await this.store.getDocument(addressOf(id));
    if (text === undefined) return undefined;
    const { job, outcome, ...entry } = JSON.parse(text) as Entry;
    return { ...entry, job: upgraded(job), outcome: outcome && upgraded(outcome) };
  }
}
