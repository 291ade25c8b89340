import { isIP } from 'node:net';
import { Cluster, Redis, type RedisOptions } from 'ioredis';
import { Problem } from '../../engine/problem.js';
import { storageFull } from '../store.js';

export type RedisClient = Redis | Cluster;

export interface RedisAddress {
  url: string;
  /** The URL names one node of a Redis Cluster, which tells of the others. */
  cluster?: boolean;
}

/** How long a request may wait for Redis before it is told to come back. */
export const REDIS_DEADLINE_MS = 3000;
/** A connection that owes an answer for this long is made anew: its peer may have vanished without a word. */
const SILENCE_MS = 30_000;

const retryDelay = (attempts: number): number => Math.min(50 * attempts, 500);

/** Reconnects for ever. While Redis is away, commands fail at once, or with `patient` wait for its return. */
export function connectRedis({ url, cluster }: RedisAddress, { patient = false } = {}): RedisClient {
  const { protocol, hostname, port, username, password } = new URL(url);
  const host = hostname.replace(/^\[|\]$/g, '');
  const options = {
    autoResendUnfulfilledCommands: patient,
    maxRetriesPerRequest: patient ? null : 0,
    connectTimeout: REDIS_DEADLINE_MS,
    socketTimeout: SILENCE_MS,
    keepAlive: SILENCE_MS,
    // After a failover, the old primary answers as a replica until the connection is made again.
    // Redis 6.2 puts the word in the middle of a script's error.
    reconnectOnError: (error: Error) => /\bREADONLY\b/.test(error.message),
    ...(protocol === 'rediss:' && { tls: isIP(host) ? {} : { servername: host } }),
  } satisfies RedisOptions;
  const client = cluster
    ? new Cluster([{ host, port: Number(port || 6379) }], {
        enableOfflineQueue: patient,
        clusterRetryStrategy: retryDelay,
        slotsRefreshTimeout: REDIS_DEADLINE_MS,
        redisOptions: {
          ...options,
          username: decodeURIComponent(username) || undefined,
          password: decodeURIComponent(password) || undefined,
        },
      })
    : new Redis(url, { ...options, enableOfflineQueue: patient, retryStrategy: retryDelay });
  client.on('error', () => undefined);
  return client;
}

/** The servers that hold data. */
export function primariesOf(redis: RedisClient): Redis[] {
  return redis instanceof Cluster ? redis.nodes('master') : [redis];
}

/** A cluster's error only wraps that of the node which it asked. */
export function causeOf(error: Error): string {
  return ((error as { lastNodeError?: Error }).lastNodeError ?? error).message;
}

/** Resolves when the connection is ready, or with the reason why it is not after its next attempt. */
export function nextAttempt(redis: RedisClient): Promise<string | undefined> {
  if (redis.status === 'ready') return Promise.resolve(undefined);
  return new Promise((resolve) => {
    const settle = (error?: Error): void => {
      clearTimeout(timer);
      redis.off('ready', settle).off('error', settle);
      resolve(error && causeOf(error));
    };
    // As while Redis loads its data, or when a port that expects TLS hangs up on plain text.
    const timer = setTimeout(() => settle(new Error('it is not ready')), 2 * REDIS_DEADLINE_MS);
    redis.on('ready', settle);
    redis.on('error', settle);
  });
}

export function redisUnavailable(cause: string): Problem {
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
    const giveUp = (): void => reject(redisUnavailable(`no answer in ${Math.round(deadlineMs / 1000)} s`));
    // If it was this process that stalled, the answer is in the socket, and is read before the immediate runs.
    timer = setTimeout(() => setImmediate(giveUp), deadlineMs);
  });
  try {
    return await Promise.race([action(), deadline]);
  } catch (error) {
    if (error instanceof Problem) throw error;
    const message = error instanceof Error ? error.message : String(error);
    if (/\bOOM\b/.test(message)) throw storageFull('Redis has reached its maxmemory');
    if (/\bMISCONF\b/.test(message)) throw storageFull('Redis cannot write to its disk');
    if (/\bNOPERM\b|user executing the script can't/.test(message))
      throw new Problem(
        'unavailable',
        'store_unavailable',
        `The Redis user lacks a permission (${message}). Grant it with ACL SETUSER.`,
      );
    throw redisUnavailable(
      /enableOfflineQueue|maxRetriesPerRequest/.test(message) ? 'the connection is down' : message,
    );
  } finally {
    clearTimeout(timer);
  }
}
