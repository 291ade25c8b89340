// Reads and records how a job stands in Redis.
import type { RedisClient } from '../../store/redis/connection.js';
import { retentionSeconds, statusOf, type Job, type JobStatus } from '../job.js';
import type { Tier } from '../tiers.js';
import { cancelledKey, endedKey, RECENT_KEY, tierKeys } from './redis-keys.js';
import { upgraded } from './released.js';

/** KEYS: cancelled, ended, then a job and its lease for each tier. One script, because a job may end between two commands. */
const STATUS = `
local cancelled = redis.call('GET', KEYS[1])
if cancelled then return cancelled end
for at = 3, #KEYS, 2 do
  local job = redis.call('HMGET', KEYS[at], 'data', 'progress')
  if job[1] then return {job[1], job[2] or '0', redis.call('EXISTS', KEYS[at + 1])} end
end
return redis.call('GET', KEYS[2])`;
type StatusReply = null | string | [job: string, progress: string, leased: number];

/** Any reader can make forecast jobs without end, so only this many ended ones are kept: about 12 MB. */
export const MOST_ENDED_FORECASTS = 20_000;

/** A Redis without free memory lets a script go on that begins by deleting, so a job can still say why it failed. */
const RECORD = `
redis.call('DEL', KEYS[1])
redis.call('SET', KEYS[1], ARGV[1], 'EX', ARGV[2])
if not KEYS[2] then return end
redis.call('ZADD', KEYS[2], ARGV[3], KEYS[1])
redis.call('EXPIRE', KEYS[2], ARGV[2])
if redis.call('ZCARD', KEYS[2]) > ${MOST_ENDED_FORECASTS} then redis.call('DEL', redis.call('ZPOPMIN', KEYS[2])[1]) end`;

export async function readStatus(
  redis: RedisClient,
  tiers: Tier[],
  id: string,
): Promise<JobStatus | undefined> {
  const keys = [cancelledKey(id), endedKey(id), ...tiers.flatMap((tier) => tierKeys(tier, id, `${id}:lock`))];
  const reply = (await redis.eval(STATUS, keys.length, ...keys)) as StatusReply;
  if (reply === null) return undefined;
  if (typeof reply === 'string') return upgraded(JSON.parse(reply) as JobStatus);
  const job = upgraded(JSON.parse(reply[0]) as Job);
  return reply[2]
    ? statusOf(job, { state: 'running' }, Number(reply[1]))
    : statusOf(job, { state: 'queued' });
}

export async function recordStatus(redis: RedisClient, key: string, status: JobStatus): Promise<void> {
  const keys = status.kind === 'forecast' ? [key, RECENT_KEY] : [key];
  await redis.eval(
    RECORD,
    keys.length,
    ...keys,
    JSON.stringify(status),
    retentionSeconds(status),
    Date.now(),
  );
}
