import { WaitingError, Worker, type Job as BullJob } from 'bullmq';
import type { RedisClient } from '../../store/redis/connection.js';
import { MOST_ATTEMPTS, statusOf, workerLost, type Job, type JobOutcome, type JobRunner } from '../job.js';
import { TIER_NAMES, type Tier } from '../tiers.js';
import { cancelledKey, endedKey, PREFIX } from './redis-keys.js';
import { Leases, type Lease } from './redis-leases.js';
import type { RedisNews } from './redis-news.js';
import { recordStatus } from './redis-status.js';
import { takeTurn } from './redis-turns.js';
import { upgraded } from './released.js';

const RETRY_MS = 500;

type Entry = BullJob<Job, void>;

export interface WorkerParts {
  /** Fails at once while Redis is away. */
  redis: RedisClient;
  /** Waits for its return. */
  patient: RedisClient;
  news: RedisNews;
  leaseMs: number;
  run: JobRunner;
  concurrency: number;
}

/** Takes the jobs of every tier from Redis, and records how they end. */
export class RedisWorker {
  private readonly leases: Leases;
  private readonly workers: Worker<Job, void>[];
  private closing = false;

  constructor(private readonly parts: WorkerParts) {
    this.leases = new Leases(parts.redis, parts.leaseMs);
    this.workers = TIER_NAMES.map((tier) => this.serve(tier));
    void this.leases.keep(() =>
      Promise.all(this.workers.map((each) => each.getBackend().moveStalledJobsToWait())),
    );
  }

  /** Hands the running jobs back. It does not settle while Redis is down. */
  async close(): Promise<void> {
    this.closing = true;
    const closed = Promise.all(this.workers.map((worker) => worker.close()));
    this.leases.stop();
    await closed;
  }

  private serve(tier: Tier): Worker<Job, void> {
    const { patient, news, leaseMs, concurrency } = this.parts;
    const worker = new Worker<Job, void>(tier, (entry, token = '') => this.execute(tier, entry, token), {
      connection: patient,
      prefix: PREFIX,
      concurrency,
      lockDuration: leaseMs,
      // `Leases` does both. The interval is the least time between two searches, over the whole fleet.
      skipLockRenewal: true,
      skipStalledCheck: true,
      stalledInterval: Math.ceil(leaseMs / 5),
      // `execute` gives a job up, because it can say why.
      maxStalledCount: Number.MAX_SAFE_INTEGER,
      runRetryDelay: RETRY_MS,
      // BullMQ would print its advice on eviction; the log has ours.
      skipVersionCheck: true,
    });
    worker.on('error', (error) => void this.restIfRefused(worker, error).catch(() => undefined));
    worker.on('active', (entry) => news.announce(entry.data.id));
    worker.on('completed', (entry) => news.announce(entry.data.id));
    return worker;
  }

  /** BullMQ asks again at once when Redis refuses to write, which would keep a core busy on each side. */
  private async restIfRefused(worker: Worker<Job, void>, { message }: Error): Promise<void> {
    if (!/\b(OOM|MISCONF|NOREPLICAS|NOPERM|CLUSTERDOWN)\b/.test(message) || worker.isPaused()) return;
    await worker.pause(true);
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    if (!this.closing) await worker.resume();
  }

  private async execute(tier: Tier, entry: Entry, token: string): Promise<void> {
    const [{ patient }, job] = [this.parts, upgraded(entry.data)];
    const lease: Lease = { tier, id: job.id, token, abort: new AbortController() };
    if (this.closing) lease.abort.abort();
    this.leases.held.add(lease);
    const outcome =
      entry.stalledCounter >= MOST_ATTEMPTS ? workerLost() : await this.supervise(job, entry, lease.abort);
    this.leases.held.delete(lease);
    // A WaitingError tells BullMQ to leave the job where it is.
    if (!(await this.leases.hold(lease, patient))) throw new WaitingError();
    // Without the sign, the job was stopped by a shutdown, or has been asked for again since it was cancelled.
    if (outcome.state === 'cancelled' && !(await patient.exists(cancelledKey(job.id)))) {
      await entry.moveToWait(token);
      await takeTurn(patient, job).catch(() => undefined);
      throw new WaitingError();
    }
    await recordStatus(patient, endedKey(job.id), statusOf(job, outcome));
  }

  /** Runs a job, passes its progress on, and stops it when any instance cancels it. */
  private async supervise(job: Job, entry: Entry, abort: AbortController): Promise<JobOutcome> {
    const { redis, news, run } = this.parts;
    const heedCancellation = (): void =>
      void redis.exists(cancelledKey(job.id)).then(
        (cancelled) => cancelled > 0 && abort.abort(),
        () => undefined,
      );
    const unwatch = news.add(job.id, heedCancellation);
    const poll = setInterval(heedCancellation, RETRY_MS);
    try {
      return await run(job, {
        signal: abort.signal,
        waitedSeconds: Math.max(0, Date.now() - entry.timestamp) / 1000,
        progress: (fraction) =>
          void entry.updateProgress(fraction).then(
            () => news.announce(job.id),
            () => undefined,
          ),
      });
    } finally {
      unwatch();
      clearInterval(poll);
    }
  }
}
