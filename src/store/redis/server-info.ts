// What Redis says of itself. A managed server or an ACL may hide it, and a warning then says what is not known.
import { Cluster, type Redis } from 'ioredis';
import type { StoreUsage } from '../store.js';
import { primariesOf, type RedisClient } from './connection.js';

async function infoOf(server: Redis, section = 'default'): Promise<Partial<Record<string, string>>> {
  const text = await server.info(section).catch(() => '');
  return Object.fromEntries([...text.matchAll(/^(\w+):(\S+)/gm)].map(([, name, value]) => [name, value]));
}

/** The oldest release that volcast and BullMQ are known to work on, as major and minor version. */
const OLDEST_VERSION = [6, 2];

/** HELLO is open to every user, and INFO answers on a Redis too old to know HELLO. */
async function versionOf(server: Redis): Promise<string | undefined> {
  const hello = (await server.call('hello').catch(() => [])) as object;
  const fields: unknown[] = Array.isArray(hello) ? hello : Object.entries(hello).flat();
  const at = fields.indexOf('version');
  return at < 0 ? (await infoOf(server, 'server')).redis_version : String(fields[at + 1]);
}

/** Says so if a server is too old. */
export async function versionFault(redis: RedisClient): Promise<string | undefined> {
  const old = (await Promise.all(primariesOf(redis).map(versionOf))).find((version) => {
    const [major, minor] = (version ?? '').split('.').map(parseFloat);
    return (major - OLDEST_VERSION[0] || minor - OLDEST_VERSION[1]) < 0;
  });
  return (
    old && `Redis is version ${old}, and volcast needs ${OLDEST_VERSION.join('.')} or later: upgrade Redis.`
  );
}

async function warningsOf(server: Redis, asCluster: boolean): Promise<string[]> {
  const { maxmemory_policy: policy, aof_enabled, cluster_enabled } = await infoOf(server);
  // A list in Redis' older protocol, and a map in the newer.
  const reply = await server.config('GET', 'appendfsync').catch(() => []);
  const sync = Object.values(reply).at(-1);
  // A connection that was lost meanwhile hides nothing, and is checked again when it is back.
  if (server.status !== 'ready') return [];
  return [
    policy === undefined &&
      'Redis does not answer INFO, so its persistence, eviction policy and memory are unknown: the metrics lack its size, ' +
        'and the cache cannot follow its maxmemory. Allow +info for this user, or check the settings yourself and set VOLCAST_CACHE_MB.',
    sync === undefined &&
      'Redis does not answer CONFIG GET, so it is unknown whether a crash loses its last writes. ' +
        'Allow +config|get for this user, or check yourself that appendfsync is always.',
    policy !== undefined &&
      policy !== 'noeviction' &&
      `Redis may evict data (maxmemory-policy is ${policy}): set it to noeviction.`,
    aof_enabled === '0' &&
      'Redis does not persist each write, so a restart loses prices: set appendonly yes.',
    aof_enabled === '1' &&
      sync !== undefined &&
      sync !== 'always' &&
      `A crash of Redis may lose its last writes (appendfsync is ${sync}): set it to always.`,
    cluster_enabled === '1' &&
      !asCluster &&
      'This Redis is a node of a cluster: set VOLCAST_REDIS_CLUSTER=true.',
  ].filter((warning) => warning !== false);
}

/** Settings under which Redis would lose data or refuse commands. */
export async function unsafeSettings(redis: RedisClient): Promise<string[]> {
  const warnings = await Promise.all(
    primariesOf(redis).map((server) => warningsOf(server, redis instanceof Cluster)),
  );
  const tooOld = await versionFault(redis);
  return [...(tooOld ? [tooOld] : []), ...new Set(warnings.flat())];
}

export async function memoryUsage(redis: RedisClient): Promise<StoreUsage> {
  const servers = await Promise.all(primariesOf(redis).map((server) => infoOf(server, 'memory')));
  const total = (name: string): number => servers.reduce((sum, info) => sum + Number(info[name] ?? 0), 0);
  const [usedBytes, limit] = [total('used_memory'), total('maxmemory')];
  return { usedBytes, ...(limit > 0 && { freeBytes: Math.max(0, limit - usedBytes) }) };
}
