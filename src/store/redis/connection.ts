import { Redis, type RedisOptions } from 'ioredis';
import { Problem } from '../../engine/problem.js';
import { storageFull } from '../store.js';

/** How long a request may wait for Redis before it is told to come back. */
export const REDIS_DEADLINE_MS = 3000;

/** Reconnects for ever. Unless `options` say otherwise, commands fail at once while Redis is away. */
export function connectRedis(url: string, options: RedisOptions = {}): Redis {
  const redis = new Redis(url, {
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    maxRetriesPerRequest: 0,
    connectTimeout: REDIS_DEADLINE_MS,
    retryStrategy: (attempts: number) => Math.min(50 * attempts, 500),
    // After a failover, the old primary answers as a replica until the connection is made again.
    reconnectOnError: (error: Error) => error.message.startsWith('READONLY'),
    ...options,
  });
  return redis.on('error', () => undefined);
}

/** Resolves when the connection is ready, or with the error of its next attempt. */
export function nextAttempt(redis: Redis): Promise<Error | undefined> {
  if (redis.status === 'ready') return Promise.resolve(undefined);
  return new Promise((resolve) => {
    const settle = (error?: Error): void => {
      redis.off('ready', settle).off('error', settle);
      resolve(error);
    };
    redis.on('ready', settle).on('error', settle);
  });
}

function unavailable(cause: string): Problem {
  return new Problem(
    'unavailable',
    'store_unavailable',
    `Redis cannot be reached (${cause}). Try again shortly.`,
  );
}

/** Runs Redis commands under a deadline, and turns their failure into a Problem that a client can act on. */
export async function withRedis<Result>(
  action: () => Promise<Result>,
  deadlineMs = REDIS_DEADLINE_MS,
): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const deadline = new Promise<never>((_, reject) => {
    timer = setTimeout(
      () => reject(unavailable(`no answer in ${Math.round(deadlineMs / 1000)} s`)),
      deadlineMs,
    );
  });
  try {
    return await Promise.race([action(), deadline]);
  } catch (error) {
    if (error instanceof Problem) throw error;
    const message = error instanceof Error ? error.message : String(error);
    if (/\bOOM\b/.test(message)) throw storageFull('Redis has reached its maxmemory');
    if (/\bMISCONF\b/.test(message)) throw storageFull('Redis cannot write to its disk');
    throw unavailable(
      /enableOfflineQueue|maxRetriesPerRequest/.test(message) ? 'the connection is down' : message,
    );
  } finally {
    clearTimeout(timer);
  }
}

/** Settings under which Redis would lose prices. A server that hides its settings gives none. */
export async function unsafeSettings(redis: Redis): Promise<string[]> {
  const info = await redis.info().catch(() => '');
  const policy = /^maxmemory_policy:(\S+)/m.exec(info)?.[1] ?? 'noeviction';
  return [
    ...(policy === 'noeviction'
      ? []
      : [`Redis may evict prices (maxmemory-policy is ${policy}): set it to noeviction.`]),
    ...(/^aof_enabled:0/m.test(info)
      ? ['Redis does not persist each write, so a restart loses prices: set appendonly yes.']
      : []),
  ];
}
