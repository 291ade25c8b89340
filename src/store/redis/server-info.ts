// What Redis says of itself. A managed server may hide it, and then nothing is known.
import { Cluster, type Redis } from 'ioredis';
import type { StoreUsage } from '../store.js';
import { primariesOf, type RedisClient } from './connection.js';

async function infoOf(server: Redis, section = 'default'): Promise<Partial<Record<string, string>>> {
  const text = await server.info(section).catch(() => '');
  return Object.fromEntries([...text.matchAll(/^(\w+):(\S+)/gm)].map(([, name, value]) => [name, value]));
}

async function warningsOf(server: Redis, asCluster: boolean): Promise<string[]> {
  const { maxmemory_policy: policy = 'noeviction', aof_enabled, cluster_enabled } = await infoOf(server);
  // A list in Redis' older protocol, and a map in the newer.
  const reply = await server.config('GET', 'appendfsync').catch(() => []);
  const sync = Object.values(reply).at(-1) ?? 'always';
  return [
    policy !== 'noeviction' && `Redis may evict data (maxmemory-policy is ${policy}): set it to noeviction.`,
    aof_enabled === '0' &&
      'Redis does not persist each write, so a restart loses prices: set appendonly yes.',
    aof_enabled === '1' &&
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
  return [...new Set(warnings.flat())];
}

export async function memoryUsage(redis: RedisClient): Promise<StoreUsage> {
  const servers = await Promise.all(primariesOf(redis).map((server) => infoOf(server, 'memory')));
  const total = (name: string): number => servers.reduce((sum, info) => sum + Number(info[name] ?? 0), 0);
  const [usedBytes, limit] = [total('used_memory'), total('maxmemory')];
  return { usedBytes, ...(limit > 0 && { freeBytes: Math.max(0, limit - usedBytes) }) };
}
