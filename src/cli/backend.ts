// Opens the store and the queue that the settings name. Each back end's packages are loaded only when it is used.
import type { Logger } from 'pino';
import { Problem } from '../engine/problem.js';
import type { JobQueue } from '../jobs/job.js';
import type { Store } from '../store/store.js';
import type { Settings } from './settings.js';

export interface Backend {
  store: Store;
  queue: JobQueue;
  /** Call it after the queue has been closed. */
  close: () => Promise<void>;
}

async function openEmbedded(folder: string): Promise<Backend> {
  const [{ LmdbStore }, { claimFolder }, { LocalQueue }] = await Promise.all([
    import('../store/lmdb/lmdb-store.js'),
    import('../store/lmdb/folder-lock.js'),
    import('../jobs/queues/local-queue.js'),
  ]);
  try {
    const release = await claimFolder(folder);
    const store = await LmdbStore.open(folder);
    return { store, queue: await LocalQueue.open(store), close: () => store.close().then(release) };
  } catch (error) {
    if (error instanceof Problem) throw error;
    throw new Problem(
      'unavailable',
      'store_unavailable',
      `The data folder ${folder} cannot be used (${(error as Error).message}). Mend it, or set VOLCAST_DATA_DIR.`,
    );
  }
}

/** Starts even while Redis is down, and recovers when it is back; a refused password or a newer format stops it. */
async function openRedis(url: string, log: Logger): Promise<Backend> {
  const [{ connectRedis, nextAttempt, unsafeSettings }, { RedisStore }, { RedisQueue }] = await Promise.all([
    import('../store/redis/connection.js'),
    import('../store/redis/redis-store.js'),
    import('../jobs/queues/redis-queue.js'),
  ]);
  const redis = connectRedis(url);
  let reachable = true;
  redis.on('ready', () => {
    if (!reachable) log.info('Redis is back');
    reachable = true;
    void unsafeSettings(redis).then((warnings) => warnings.forEach((warning) => log.warn(warning)));
  });
  redis.on('error', (error: Error) => {
    if (reachable)
      log.error({ cause: error.message }, 'Redis cannot be reached; requests get 503 until it is back');
    reachable = false;
  });
  const store = new RedisStore(redis);
  const failure = await nextAttempt(redis);
  if (failure && /WRONGPASS|NOAUTH/.test(failure.message)) {
    throw new Problem(
      'invalid',
      'invalid_setting',
      'Redis refused the user or password in VOLCAST_REDIS_URL.',
    );
  }
  await store.ping().catch((error: Problem) => {
    if (error.code === 'store_format') throw error;
  });
  return { store, queue: new RedisQueue(redis, url), close: () => store.close() };
}

export function openBackend({ redisUrl, dataDir }: Settings, log: Logger): Promise<Backend> {
  return redisUrl === undefined ? openEmbedded(dataDir) : openRedis(redisUrl, log);
}
