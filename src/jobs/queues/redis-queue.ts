import { Queue } from 'bullmq';
import {
  connectRedis,
  withRedis,
  type RedisAddress,
  type RedisClient,
} from '../../store/redis/connection.js';
import {
  hasEnded,
  workloadOf,
  type Job,
  type JobQueue,
  type JobRunner,
  type JobStatus,
  type Whose,
  type Workload,
} from '../job.js';
import { shareOf, tierOf, tiersOf, type Tier } from '../tiers.js';
import { cancelledKey, PREFIX } from './redis-keys.js';
import { RedisNews } from './redis-news.js';
import { readStatus, recordStatus } from './redis-status.js';
import { AT_THE_BACK, leaveTurn, lineSize, takeTurn } from './redis-turns.js';
import { RedisWorker } from './redis-worker.js';

const sum = (counts: number[]): number => counts.reduce((total, each) => total + each, 0);

/** The queue of a fleet: one BullMQ queue for each tier, with news of jobs on a channel of its own. */
export class RedisQueue implements JobQueue {
  private readonly news: RedisNews;
  private readonly queues = new Map<Tier, Queue<Job, void>>();
  private worker?: RedisWorker;
  private workerConnection?: RedisClient;

  /**
   * `redis` is shared with the store, and fails fast; `address` serves for the connections that must wait.
   * A dead worker's job is taken up again when its lease has run out.
   */
  constructor(
    private readonly redis: RedisClient,
    private readonly address: RedisAddress,
    private readonly leaseMs: number,
    warn: (message: string) => void,
  ) {
    this.news = new RedisNews(redis, address, warn);
  }

  submit(job: Job): Promise<void> {
    return withRedis(async () => {
      const queue = this.queue(tierOf(job));
      await Promise.all([
        this.redis.del(cancelledKey(job.id)),
        queue.add(job.kind, job, {
          jobId: job.id,
          priority: AT_THE_BACK,
          removeOnComplete: true,
          removeOnFail: true,
        }),
      ]);
      await takeTurn(this.redis, job);
    });
  }

  async status(id: string): Promise<JobStatus | undefined> {
    const workload = workloadOf(id);
    return workload && withRedis(() => readStatus(this.redis, tiersOf(workload), id));
  }

  async cancel(id: string): Promise<void> {
    const [workload, status] = [workloadOf(id), await this.status(id)];
    if (!workload || !status || hasEnded(status)) return;
    await withRedis(() => recordStatus(this.redis, cancelledKey(id), { ...status, state: 'cancelled' }));
    await this.inEachTier(workload, async (tier) => {
      // A running job is leased and stays; its worker sees the sign.
      await this.queue(tier).remove(id);
      await leaveTurn(this.redis, tier, id);
    });
    this.news.announce(id);
  }

  watch(id: string, listener: () => void): () => void {
    return this.news.add(id, listener);
  }

  async depth(workload: Workload): Promise<{ queued: number; running: number }> {
    const counts = await this.inEachTier(workload, (tier) =>
      this.queue(tier).getJobCounts('waiting', 'prioritized', 'active'),
    );
    return {
      queued: sum(counts.map(({ waiting, prioritized }) => waiting + prioritized)),
      running: sum(counts.map(({ active }) => active)),
    };
  }

  async countWaiting(workload: Workload, whose: Whose): Promise<number> {
    return sum(await this.inEachTier(workload, (tier) => lineSize(this.redis, tier, shareOf(whose).line)));
  }

  work(run: JobRunner, concurrency: number): Promise<void> {
    const { redis, news, leaseMs } = this;
    const patient = (this.workerConnection = connectRedis(this.address, { patient: true }));
    this.worker = new RedisWorker({ redis, patient, news, leaseMs, run, concurrency });
    return Promise.resolve();
  }

  async close(): Promise<void> {
    const closed = Promise.all([
      this.worker?.close(),
      ...[...this.queues.values()].map((queue) => queue.close()),
    ]);
    // Closing hangs while Redis is down. The jobs then come back when their leases run out.
    await withRedis(() => closed).catch(() => undefined);
    this.news.close();
    this.workerConnection?.disconnect();
  }

  private inEachTier<Result>(workload: Workload, action: (tier: Tier) => Promise<Result>): Promise<Result[]> {
    return withRedis(() => Promise.all(tiersOf(workload).map(action)));
  }

  /** Made on first use and while Redis answers, because a queue whose first command fails stays broken. */
  private queue(tier: Tier): Queue<Job, void> {
    if (this.redis.status !== 'ready') throw new Error('the connection is down');
    const known = this.queues.get(tier);
    if (known) return known;
    const queue = new Queue<Job, void>(tier, {
      connection: this.redis,
      prefix: PREFIX,
      skipVersionCheck: true,
      streams: { events: { maxLen: 100 } },
    });
    queue.on('error', () => undefined);
    queue.waitUntilReady().catch(() => this.queues.delete(tier));
    this.queues.set(tier, queue);
    return queue;
  }
}
