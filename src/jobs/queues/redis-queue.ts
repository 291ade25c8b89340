import { Queue, WaitingError, Worker, type Job as BullJob } from 'bullmq';
import {
  connectRedis,
  withRedis,
  type RedisAddress,
  type RedisClient,
} from '../../store/redis/connection.js';
import {
  hasEnded,
  workloadOf,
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

/*
 * BullMQ holds a job only while it is queued or running, so its refusal of a known id is all that equal jobs
 * need to run once. The hash tag keeps every key in one slot of a Redis Cluster.
 *
 *   volcast:{jobs}:WORKLOAD:...        BullMQ's own; WORKLOAD:ID is a job, and WORKLOAD:ID:lock a worker's lease on it
 *   volcast:{jobs}:ended:ID        the status of the job's last run, with an expiry
 *   volcast:{jobs}:cancelled:ID    its status once it is cancelled, which is also the sign for its worker
 */
const PREFIX = 'volcast:{jobs}';
const NEWS_CHANNEL = 'volcast:jobs';
const endedKey = (id: string): string => `${PREFIX}:ended:${id}`;
const cancelledKey = (id: string): string => `${PREFIX}:cancelled:${id}`;

/** KEYS: cancelled, job, lease, ended. One script, because a job may end between two commands. */
const STATUS = `
local cancelled = redis.call('GET', KEYS[1])
if cancelled then return cancelled end
local job = redis.call('HMGET', KEYS[2], 'data', 'progress')
if job[1] then return {job[1], job[2] or '0', redis.call('EXISTS', KEYS[3])} end
return redis.call('GET', KEYS[4])`;
type StatusReply = null | string | [job: string, progress: string, leased: number];

/** A Redis without free memory lets a script go on that begins by deleting, so a job can still say why it failed. */
const RECORD = `
redis.call('DEL', KEYS[1])
redis.call('SET', KEYS[1], ARGV[1], 'EX', ARGV[2])`;

/** BullMQ runs jobs without a priority first. */
const BACKGROUND_PRIORITY = 1;
const RETRY_MS = 500;

type Entry = BullJob<Job, void>;

/** The queue of a fleet: BullMQ, with news of jobs on a channel of its own. */
export class RedisQueue implements JobQueue {
  private readonly watchers = new Watchers();
  private readonly queues = new Map<Workload, Queue<Job, void>>();
  private readonly workers: Worker<Job, void>[] = [];
  private readonly running = new Set<AbortController>();
  private readonly subscriber: RedisClient;
  private workerConnection?: RedisClient;
  private closing = false;

  /**
   * `redis` is shared with the store, and fails fast; `address` serves for the connections that must wait.
   * A dead worker's job is taken up again when its lease has run out.
   */
  constructor(
    private readonly redis: RedisClient,
    private readonly address: RedisAddress,
    private readonly leaseMs: number,
  ) {
    this.subscriber = connectRedis(address, { patient: true });
    this.subscriber.on('ready', () => void this.subscriber.subscribe(NEWS_CHANNEL).catch(() => undefined));
    this.subscriber.on('message', (_channel: string, id: string) => this.watchers.notify(id));
  }

  submit(job: Job): Promise<void> {
    return withRedis(async () => {
      const queue = this.queue(workloadOfJob(job));
      await Promise.all([
        this.redis.del(cancelledKey(job.id)),
        queue.add(job.kind, job, {
          jobId: job.id,
          priority: job.background ? BACKGROUND_PRIORITY : 0,
          removeOnComplete: true,
          removeOnFail: true,
        }),
      ]);
      const known = job.background ? undefined : await queue.getJob(job.id);
      // It fails only for a job that has ended since, or in an outage, which the caller's next step meets.
      if (known?.priority) await known.changePriority({ priority: 0 }).catch(() => undefined);
    });
  }

  async status(id: string): Promise<JobStatus | undefined> {
    const workload = workloadOf(id);
    if (!workload) return undefined;
    const jobKey = `${PREFIX}:${workload}:${id}`;
    const keys = [cancelledKey(id), jobKey, `${jobKey}:lock`, endedKey(id)];
    const reply = (await withRedis(() => this.redis.eval(STATUS, keys.length, ...keys))) as StatusReply;
    if (reply === null) return undefined;
    if (typeof reply === 'string') return upgraded(JSON.parse(reply) as JobStatus);
    const job = upgraded(JSON.parse(reply[0]) as Job);
    return reply[2]
      ? statusOf(job, { state: 'running' }, Number(reply[1]))
      : statusOf(job, { state: 'queued' });
  }

  async cancel(id: string): Promise<void> {
    const [workload, status] = [workloadOf(id), await this.status(id)];
    if (!workload || !status || hasEnded(status)) return;
    await withRedis(async () => {
      await record(this.redis, cancelledKey(id), { ...status, state: 'cancelled' });
      // A running job is leased and stays; its worker sees the sign.
      await this.queue(workload).remove(id);
    });
    this.announce(id);
  }

  watch(id: string, listener: () => void): () => void {
    return this.watchers.add(id, listener);
  }

  depth(workload: Workload): Promise<{ queued: number; running: number }> {
    return withRedis(async () => {
      const counts = await this.queue(workload).getJobCounts('waiting', 'prioritized', 'active');
      return { queued: counts.waiting + counts.prioritized, running: counts.active };
    });
  }

  work(run: JobRunner, concurrency: number): Promise<void> {
    const connection = (this.workerConnection = connectRedis(this.address, { patient: true }));
    for (const workload of WORKLOADS) {
      const worker = new Worker<Job, void>(
        workload,
        (entry, token) => this.execute(entry, token, run, connection),
        {
          connection,
          prefix: PREFIX,
          concurrency,
          lockDuration: this.leaseMs,
          lockRenewTime: this.leaseMs / 3,
          stalledInterval: Math.ceil(this.leaseMs / 4),
          // `execute` gives a job up, because it can say why.
          maxStalledCount: Number.MAX_SAFE_INTEGER,
          runRetryDelay: RETRY_MS,
          // BullMQ would print its advice on eviction; the log has ours.
          skipVersionCheck: true,
        },
      );
      worker.on('error', (error) => void this.restIfRefused(worker, error).catch(() => undefined));
      worker.on('active', (entry) => this.announce(entry.data.id));
      worker.on('completed', (entry) => this.announce(entry.data.id));
      this.workers.push(worker);
    }
    return Promise.resolve();
  }

  async close(): Promise<void> {
    this.closing = true;
    const closed = Promise.all([...this.workers, ...this.queues.values()].map((part) => part.close()));
    for (const abort of this.running) abort.abort();
    // Closing hangs while Redis is down. The jobs then come back when their leases run out.
    await withRedis(() => closed).catch(() => undefined);
    this.subscriber.disconnect();
    this.workerConnection?.disconnect();
  }

  /** Made on first use and while Redis answers, because a queue whose first command fails stays broken. */
  private queue(workload: Workload): Queue<Job, void> {
    if (this.redis.status !== 'ready') throw new Error('the connection is down');
    const known = this.queues.get(workload);
    if (known) return known;
    const queue = new Queue<Job, void>(workload, {
      connection: this.redis,
      prefix: PREFIX,
      skipVersionCheck: true,
      streams: { events: { maxLen: 100 } },
    });
    queue.on('error', () => undefined);
    queue.waitUntilReady().catch(() => this.queues.delete(workload));
    this.queues.set(workload, queue);
    return queue;
  }

  /** BullMQ asks again at once when Redis refuses to write, which would keep a core busy on each side. */
  private async restIfRefused(worker: Worker<Job, void>, { message }: Error): Promise<void> {
    if (!/\b(OOM|MISCONF|NOREPLICAS|NOPERM|CLUSTERDOWN)\b/.test(message) || worker.isPaused()) return;
    await worker.pause(true);
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    if (!this.closing) await worker.resume();
  }

  private announce(id: string): void {
    this.watchers.notify(id);
    this.redis.publish(NEWS_CHANNEL, id).catch(() => undefined);
  }

  private async execute(
    entry: Entry,
    token: string | undefined,
    run: JobRunner,
    connection: RedisClient,
  ): Promise<void> {
    const job = upgraded(entry.data);
    const outcome = entry.stalledCounter >= MOST_ATTEMPTS ? workerLost() : await this.supervise(entry, run);
    // Without the sign, the job was stopped by a shutdown, or has been asked for again since it was cancelled.
    if (outcome.state === 'cancelled' && !(await connection.exists(cancelledKey(job.id)))) {
      await entry.moveToWait(token);
      throw new WaitingError();
    }
    await record(connection, endedKey(job.id), statusOf(job, outcome));
  }

  /** Runs a job, passes its progress on, and stops it when any instance cancels it. */
  private async supervise(entry: Entry, run: JobRunner): Promise<JobOutcome> {
    const job = upgraded(entry.data);
    const abort = new AbortController();
    const heedCancellation = (): void =>
      void this.redis.exists(cancelledKey(job.id)).then(
        (cancelled) => cancelled > 0 && abort.abort(),
        () => undefined,
      );
    const unwatch = this.watch(job.id, heedCancellation);
    const poll = setInterval(heedCancellation, RETRY_MS);
    this.running.add(abort);
    if (this.closing) abort.abort();
    try {
      return await run(job, {
        signal: abort.signal,
        waitedSeconds: Math.max(0, Date.now() - entry.timestamp) / 1000,
        progress: (fraction) =>
          void entry.updateProgress(fraction).then(
            () => this.announce(job.id),
            () => undefined,
          ),
      });
    } finally {
      unwatch();
      clearInterval(poll);
      this.running.delete(abort);
    }
  }
}

async function record(redis: RedisClient, key: string, status: JobStatus): Promise<void> {
  await redis.eval(RECORD, 1, key, JSON.stringify(status), retentionSeconds(status));
}
