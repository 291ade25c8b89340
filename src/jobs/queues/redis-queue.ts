import { Queue, WaitingError, Worker, type Job as BullJob } from 'bullmq';
import type { Redis } from 'ioredis';
import { connectRedis, withRedis } from '../../store/redis/connection.js';
import {
  hasEnded,
  JOB_RETENTION_SECONDS,
  laneOf,
  laneOfJob,
  LANES,
  MOST_ATTEMPTS,
  statusOf,
  workerLost,
  type Job,
  type JobOutcome,
  type JobQueue,
  type JobRunner,
  type JobStatus,
  type Lane,
} from '../job.js';
import { Watchers } from './watchers.js';

/** The hash tag keeps BullMQ's keys in one slot of a Redis Cluster. */
const PREFIX = 'volcast:{jobs}';
const NEWS_CHANNEL = 'volcast:jobs';
/** Holds the status of a cancelled job: BullMQ has no such state, and cannot reach another instance's worker. */
const cancelledKey = (id: string): string => `${PREFIX}:cancelled:${id}`;
const RETENTION = { age: JOB_RETENTION_SECONDS, count: 20_000 };
/** BullMQ runs jobs without a priority first. */
const BACKGROUND_PRIORITY = 1;
/** A dead worker's job is taken up again after about this long. Jobs run on threads, so renewals are never late. */
const LOCK_MS = 10_000;

type Entry = BullJob<Job, JobOutcome>;

/** The queue of a fleet: BullMQ, with news of jobs on a channel of its own. */
export class RedisQueue implements JobQueue {
  private readonly watchers = new Watchers();
  private readonly queues = new Map<Lane, Queue<Job, JobOutcome>>();
  private readonly workers: Worker<Job, JobOutcome>[] = [];
  private readonly running = new Set<AbortController>();
  private readonly subscriber: Redis;
  private workerConnection?: Redis;
  private closing = false;

  /** `redis` is shared with the store, and fails fast; `url` serves for the connections that must block. */
  constructor(
    private readonly redis: Redis,
    private readonly url: string,
    private readonly lockMs = LOCK_MS,
  ) {
    this.subscriber = connectRedis(url, { autoResubscribe: false });
    this.subscriber.on('ready', () => void this.subscriber.subscribe(NEWS_CHANNEL).catch(() => undefined));
    this.subscriber.on('message', (_channel: string, id: string) => this.watchers.notify(id));
  }

  submit(job: Job): Promise<void> {
    return withRedis(async () => {
      const queue = this.queue(laneOfJob(job));
      const [state] = await Promise.all([queue.getJobState(job.id), this.redis.del(cancelledKey(job.id))]);
      if (state === 'prioritized' && !job.background)
        await (await queue.getJob(job.id))?.changePriority({ priority: 0 });
      if (state === 'completed' || state === 'failed') await queue.remove(job.id);
      else if (state !== 'unknown') return;
      await queue.add(job.kind, job, {
        jobId: job.id,
        priority: job.background ? BACKGROUND_PRIORITY : 0,
        removeOnComplete: RETENTION,
        removeOnFail: RETENTION,
      });
    });
  }

  status(id: string): Promise<JobStatus | undefined> {
    const lane = laneOf(id);
    if (!lane) return Promise.resolve(undefined);
    return withRedis(async () => {
      // The state is read before the job, so that a completed one is sure to show its outcome.
      const state = await this.queue(lane).getJobState(id);
      const [entry, cancelled] = await Promise.all([
        this.queue(lane).getJob(id),
        this.redis.get(cancelledKey(id)),
      ]);
      if (cancelled !== null) return JSON.parse(cancelled) as JobStatus;
      if (!entry) return undefined;
      const outcome = state === 'failed' ? workerLost() : (entry.returnvalue as JobOutcome | null);
      return statusOf(
        entry.data,
        outcome ?? { state: state === 'active' ? 'running' : 'queued' },
        Number(entry.progress),
      );
    });
  }

  async cancel(id: string): Promise<void> {
    const [lane, status] = [laneOf(id), await this.status(id)];
    if (!lane || !status || hasEnded(status)) return;
    await withRedis(async () => {
      await this.redis.set(
        cancelledKey(id),
        JSON.stringify({ ...status, state: 'cancelled' }),
        'EX',
        JOB_RETENTION_SECONDS,
      );
      // A running job is locked and stays; its worker sees the flag.
      await this.queue(lane).remove(id);
    });
    this.announce(id);
  }

  watch(id: string, listener: () => void): () => void {
    return this.watchers.add(id, listener);
  }

  depth(lane: Lane): Promise<{ queued: number; running: number }> {
    return withRedis(async () => {
      const counts = await this.queue(lane).getJobCounts('waiting', 'prioritized', 'active');
      return { queued: counts.waiting + counts.prioritized, running: counts.active };
    });
  }

  work(run: JobRunner, concurrency: number): Promise<void> {
    this.workerConnection = connectRedis(this.url, {
      enableOfflineQueue: true,
      autoResendUnfulfilledCommands: true,
      maxRetriesPerRequest: null,
    });
    for (const lane of LANES) {
      const worker = new Worker<Job, JobOutcome>(lane, (entry, token) => this.execute(entry, token, run), {
        connection: this.workerConnection,
        prefix: PREFIX,
        concurrency,
        lockDuration: this.lockMs,
        stalledInterval: this.lockMs / 4,
        maxStalledCount: MOST_ATTEMPTS - 1,
        runRetryDelay: 500,
        // BullMQ would print its advice on eviction; the log has ours.
        skipVersionCheck: true,
      });
      worker.on('error', () => undefined);
      worker.on('active', (entry) => this.announce(entry.data.id));
      worker.on('completed', (entry) => this.announce(entry.data.id));
      worker.on('failed', (entry) => entry && this.announce(entry.data.id));
      this.workers.push(worker);
    }
    return Promise.resolve();
  }

  async close(): Promise<void> {
    this.closing = true;
    const closed = Promise.all([...this.workers, ...this.queues.values()].map((part) => part.close()));
    for (const abort of this.running) abort.abort();
    // Closing hangs while Redis is down. The jobs then come back when their locks run out.
    await withRedis(() => closed).catch(() => undefined);
    this.subscriber.disconnect();
    this.workerConnection?.disconnect();
  }

  /** Made on first use and while Redis answers, because a queue whose first command fails stays broken. */
  private queue(lane: Lane): Queue<Job, JobOutcome> {
    if (this.redis.status !== 'ready') throw new Error('the connection is down');
    let queue = this.queues.get(lane);
    if (!queue) {
      queue = new Queue<Job, JobOutcome>(lane, {
        connection: this.redis,
        prefix: PREFIX,
        skipVersionCheck: true,
        streams: { events: { maxLen: 100 } },
      });
      this.queues.set(
        lane,
        queue.on('error', () => undefined),
      );
      queue.waitUntilReady().catch(() => this.queues.delete(lane));
    }
    return queue;
  }

  private announce(id: string): void {
    this.watchers.notify(id);
    this.redis.publish(NEWS_CHANNEL, id).catch(() => undefined);
  }

  private async execute(entry: Entry, token: string | undefined, run: JobRunner): Promise<JobOutcome> {
    const job = entry.data;
    const abort = new AbortController();
    const heedCancellation = (): void =>
      void this.redis.exists(cancelledKey(job.id)).then(
        (cancelled) => cancelled > 0 && abort.abort(),
        () => undefined,
      );
    const unwatch = this.watch(job.id, heedCancellation);
    const poll = setInterval(heedCancellation, 1000);
    this.running.add(abort);
    if (this.closing) abort.abort();
    try {
      const outcome = await run(job, {
        signal: abort.signal,
        waitedSeconds: Math.max(0, Date.now() - entry.timestamp) / 1000,
        progress: (fraction) =>
          void entry.updateProgress(fraction).then(
            () => this.announce(job.id),
            () => undefined,
          ),
      });
      // Without the flag, the job was stopped by a shutdown, or has been asked for again since it was cancelled.
      if (outcome.state !== 'cancelled' || (await this.workerConnection?.exists(cancelledKey(job.id))))
        return outcome;
      await entry.moveToWait(token);
      throw new WaitingError();
    } finally {
      unwatch();
      clearInterval(poll);
      this.running.delete(abort);
    }
  }
}
