// Opens the store and the queue that the settings name. Each back end's packages are loaded only when it is used.
import type { Logger } from 'pino';
import { Problem } from '../engine/problem.js';
import type { JobQueue } from '../jobs/job.js';
import { withRecentCache } from '../jobs/recent-cache.js';
import type { RedisAddress, RedisClient } from '../store/redis/connection.js';
import type { RedisStore, RedisStoreOptions } from '../store/redis/redis-store.js';
import type { Store } from '../store/store.js';
import type { Settings, StoreSettings } from './settings.js';

export interface Backend {
  store: Store;
  queue: JobQueue;
  /** Call it after the queue has been closed. */
  close: () => Promise<void>;
}

async function inFolder<Result>(folder: string, open: () => Promise<Result>): Promise<Result> {
  try {
    return await open();
  } catch (error) {
    if (error instanceof Problem) throw error;
    throw new Problem(
      'unavailable',
      'store_unavailable',
      `The data folder ${folder} cannot be used (${(error as Error).message}). Mend it, or set VOLCAST_DATA_DIR.`,
    );
  }
}

async function openEmbedded({ dataDir: folder, cacheBytes }: StoreSettings, log: Logger): Promise<Backend> {
  const [{ LmdbStore }, { claimFolder }, { LocalQueue }] = await Promise.all([
    import('../store/lmdb/lmdb-store.js'),
    import('../store/lmdb/folder-lock.js'),
    import('../jobs/queues/local-queue.js'),
  ]);
  return inFolder(folder, async () => {
    const release = await claimFolder(folder);
    const store = withRecentCache(
      await LmdbStore.open(folder, { cacheBytes, onUpgrade: (message) => log.info(message) }),
    );
    return { store, queue: await LocalQueue.open(store), close: () => store.close().then(release) };
  });
}

/** Failures that no waiting will remedy. The messages leave the URL out, since it may hold a password. */
const REFUSALS: [RegExp, string][] = [
  [/WRONGPASS|NOAUTH/, 'Redis refused the user or password in VOLCAST_REDIS_URL.'],
  [/DB index|SELECT is not allowed/, 'Redis has no database of the number that ends VOLCAST_REDIS_URL.'],
  [/cluster support disabled/, 'This Redis is not a cluster: unset VOLCAST_REDIS_CLUSTER.'],
  [
    /certificate|altnames/i,
    'The certificate of Redis is not trusted. Check its name, and set NODE_EXTRA_CA_CERTS for a private authority.',
  ],
];

/** `failure` tells why Redis cannot be reached yet. A wrong setting or a newer format is thrown. */
async function openRedisStore(
  address: RedisAddress,
  options: RedisStoreOptions,
): Promise<{ redis: RedisClient; store: RedisStore; failure?: string }> {
  const [{ connectRedis, nextAttempt }, { RedisStore }, { versionFault }] = await Promise.all([
    import('../store/redis/connection.js'),
    import('../store/redis/redis-store.js'),
    import('../store/redis/server-info.js'),
  ]);
  const redis = connectRedis(address);
  const store = new RedisStore(redis, options);
  const failure = await nextAttempt(redis);
  const refusal =
    failure === undefined
      ? await versionFault(redis)
      : REFUSALS.find(([pattern]) => pattern.test(failure))?.[1];
  if (refusal) throw new Problem('invalid', 'invalid_setting', refusal);
  // A long upgrade goes on behind the open ports, so that a liveness probe does not end it.
  await store.ping().catch((error: Problem) => {
    if (error.code === 'store_format') throw error;
  });
  return { redis, store, failure };
}

/** Starts even while Redis is down, and recovers when it is back. */
async function openRedis(
  address: RedisAddress,
  { jobLeaseSeconds: leaseSeconds, cacheBytes }: Settings,
  log: Logger,
): Promise<Backend> {
  const [{ causeOf }, { unsafeSettings }, { RedisQueue }] = await Promise.all([
    import('../store/redis/connection.js'),
    import('../store/redis/server-info.js'),
    import('../jobs/queues/redis-queue.js'),
  ]);
  const { redis, store, failure } = await openRedisStore(address, {
    cacheBytes,
    onUpgrade: (message) => log.info(message),
  });
  let reachable = true;
  const lost = (cause: string): void => {
    if (reachable) log.error({ cause }, 'Redis cannot be reached; requests get 503 until it is back');
    reachable = false;
  };
  const found = (): void => {
    if (!reachable) log.info('Redis is back');
    reachable = true;
    void unsafeSettings(redis).then((warnings) => warnings.forEach((warning) => log.warn(warning)));
  };
  redis.on('ready', found);
  redis.on('error', (error: Error) => lost(causeOf(error)));
  if (redis.status === 'ready') found();
  else lost(failure ?? 'the connection is down');
  return {
    store: withRecentCache(store),
    queue: new RedisQueue(redis, address, 1000 * leaseSeconds, (message) => log.warn(message)),
    close: () => store.close(),
  };
}

export function openBackend(settings: Settings, log: Logger): Promise<Backend> {
  return settings.redis ? openRedis(settings.redis, settings, log) : openEmbedded(settings, log);
}

/** The store alone, for a command that runs no jobs, and so may work beside a running server. */
export async function openStore(
  { redis, dataDir, cacheBytes }: StoreSettings,
  { readOnly = false } = {},
): Promise<Store> {
  if (!redis) {
    const { LmdbStore } = await import('../store/lmdb/lmdb-store.js');
    return inFolder(dataDir, () => LmdbStore.open(dataDir, { readOnly, cacheBytes }));
  }
  const { store, failure } = await openRedisStore(redis, { asFound: readOnly, cacheBytes });
  if (failure === undefined) return store.checkFormat().then(() => store);
  throw (await import('../store/redis/connection.js')).redisUnavailable(failure);
}
