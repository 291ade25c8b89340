import { LRUCache } from 'lru-cache';
import { Problem } from '../../engine/problem.js';

const MOST_CALLERS = 100_000;

/** A token bucket for each caller, which holds one second's requests. */
export class RateLimit {
  private readonly buckets = new LRUCache<string, { tokens: number; at: number }>({ max: MOST_CALLERS });

  constructor(
    private readonly perSecond: number,
    private readonly clock: () => number = () => performance.now(),
  ) {}

  take(caller: string): void {
    const now = this.clock();
    const bucket = this.buckets.get(caller) ?? { tokens: this.perSecond, at: now };
    bucket.tokens = Math.min(this.perSecond, bucket.tokens + ((now - bucket.at) / 1000) * this.perSecond);
    bucket.at = now;
    this.buckets.set(caller, bucket);
    if (bucket.tokens < 1) {
      throw new Problem(
        'busy',
        'rate_limited',
        `The limit is ${this.perSecond} requests a second. Slow down, or ask for many series at once with GET /v1/var?symbols=.`,
      );
    }
    bucket.tokens--;
  }
}
