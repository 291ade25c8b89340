import { setTimeout as sleep } from 'node:timers/promises';
import { withRedis, type RedisClient } from '../../store/redis/connection.js';
import type { Tier } from '../tiers.js';
import { tierKeys } from './redis-keys.js';

/** A worker's claim on the job that it runs. */
export interface Lease {
  tier: Tier;
  id: string;
  token: string;
  /** Stops the run. */
  abort: AbortController;
}

/**
 * KEYS: stalled, job, lease, active, wait. ARGV: id, token, milliseconds. Renews a lease, or takes back one that ran
 * out while no other worker has begun the job. It begins by deleting, so that a Redis without free memory lets it run.
 */
const HOLD = `
local holder = redis.call('GET', KEYS[3])
if (holder and holder ~= ARGV[2]) or redis.call('EXISTS', KEYS[2]) == 0 then return 0 end
redis.call('SREM', KEYS[1], ARGV[1])
if not holder and not redis.call('LPOS', KEYS[4], ARGV[1]) then
  if redis.call('LREM', KEYS[5], 1, ARGV[1]) == 0 then return 0 end
  redis.call('LPUSH', KEYS[4], ARGV[1])
end
redis.call('SET', KEYS[3], ARGV[2], 'PX', ARGV[3])
return 1`;

const BEATS_PER_LEASE = 4;
/** The longest pause between two attempts to connect. */
const RECONNECT_MS = 500;

/**
 * Keeps the leases of a process, in place of BullMQ. In an outage of Redis every lease runs out although its worker
 * lives, and BullMQ would then start each job a second time. Here a worker takes its lease back, and no process looks
 * for the jobs of dead workers until the living ones have had time to do so.
 */
export class Leases {
  readonly held = new Set<Lease>();
  private readonly stopped = new AbortController();

  constructor(
    private readonly redis: RedisClient,
    private readonly leaseMs: number,
  ) {}

  /** False when the job has passed to another worker. The run is then stopped, and must record nothing. */
  async hold({ tier, id, token, abort }: Lease, redis = this.redis): Promise<boolean> {
    const keys = tierKeys(tier, 'stalled', id, `${id}:lock`, 'active', 'wait');
    if (await redis.eval(HOLD, keys.length, ...keys, id, token, Math.ceil(this.leaseMs))) return true;
    abort.abort();
    return false;
  }

  /** Renews the leases until `stop`. `requeueAbandoned` returns the jobs without a lease to their queues. */
  async keep(requeueAbandoned: () => Promise<unknown>): Promise<void> {
    const [{ signal }, beatMs] = [this.stopped, this.leaseMs / BEATS_PER_LEASE];
    let [answeredAt, steadyFrom] = [-Infinity, Infinity];
    while (!signal.aborted) {
      try {
        await withRedis(() =>
          Promise.all([this.redis.ping(), ...[...this.held].map((each) => this.hold(each))]),
        );
        const now = performance.now();
        if (now - answeredAt > this.leaseMs - beatMs) steadyFrom = now + 2 * beatMs + RECONNECT_MS;
        answeredAt = now;
        if (now >= steadyFrom) await withRedis(requeueAbandoned);
      } catch {
        // Requests report an outage. The next beat tries again.
      }
      await sleep(beatMs, undefined, { signal }).catch(() => undefined);
    }
  }

  /** Ends the renewals and every run. */
  stop(): void {
    this.stopped.abort();
    for (const { abort } of this.held) abort.abort();
  }
}
