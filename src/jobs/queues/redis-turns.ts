// The rule of `FairQueue`, for the jobs that wait in Redis.
import type { RedisClient } from '../../store/redis/connection.js';
import type { Job } from '../job.js';
import { shareOf, tierOf, type Tier } from '../tiers.js';
import { tierKeys } from './redis-keys.js';

/**
 * BullMQ takes the least score from its sorted set `prioritized`, and gives a job of this priority a score above 2^32.
 * So a job is added at the back, and `takeTurn` then makes its start tag its score. BullMQ's own priorities are
 * whole numbers of 21 bits, which a clock would outgrow.
 */
export const AT_THE_BACK = 1;

/**
 * Workers know nothing of the tags, so each script first forgets the jobs that have left the front of the queue, and
 * moves the clock on to them. No crash can therefore leave a line's size wrong.
 */
const CATCH_UP = `
local queue, turns, shares = KEYS[1], KEYS[2], KEYS[3]
local function forget(id)
  if redis.call('ZREM', turns, id) == 0 then return end
  redis.call('HINCRBY', shares, 'size ' .. (redis.call('HGET', shares, 'line ' .. id) or ''), -1)
  redis.call('HDEL', shares, 'line ' .. id)
end
while true do
  local first = redis.call('ZRANGE', turns, 0, 0, 'WITHSCORES')
  if not first[1] then redis.call('DEL', shares) break end
  if redis.call('ZSCORE', queue, first[1]) == first[2] then break end
  forget(first[1])
  redis.call('HSET', shares, 'clock', first[2])
end`;

/** ARGV: the job's id, line, cost and delay. */
const TAKE_TURN = `${CATCH_UP}
local id, line = ARGV[1], ARGV[2]
local held = redis.call('ZSCORE', queue, id)
if not held then return end
local tags = redis.call('HMGET', shares, 'clock', 'finish ' .. line)
local start = math.max(tonumber(tags[1]) or 0, tonumber(tags[2]) or 0) + ARGV[4]
if start >= tonumber(held) then return end
forget(id)
redis.call('ZADD', queue, start, id)
redis.call('ZADD', turns, start, id)
redis.call('HSET', shares, 'line ' .. id, line, 'finish ' .. line, start + ARGV[3])
redis.call('HINCRBY', shares, 'size ' .. line, 1)`;

const LEAVE = `${CATCH_UP}
forget(ARGV[1])`;

const LINE_SIZE = `${CATCH_UP}
return tonumber(redis.call('HGET', shares, 'size ' .. ARGV[1])) or 0`;

function run(
  redis: RedisClient,
  script: string,
  tier: Tier,
  ...values: (string | number)[]
): Promise<unknown> {
  return redis.eval(script, 3, ...tierKeys(tier, 'prioritized', 'turns', 'shares'), ...values);
}

/** Moves a waiting job to its caller's turn, if that comes sooner than the one it has. */
export async function takeTurn(redis: RedisClient, job: Job): Promise<void> {
  const { line, cost, delay = 0 } = shareOf(job);
  // In seconds, the tags stay below 2^32 for a century of uninterrupted backlog.
  await run(redis, TAKE_TURN, tierOf(job), job.id, line, cost / 1000, delay / 1000);
}

/** Forgets a job that was taken out of the middle of the queue. */
export async function leaveTurn(redis: RedisClient, tier: Tier, id: string): Promise<void> {
  await run(redis, LEAVE, tier, id);
}

export async function lineSize(redis: RedisClient, tier: Tier, line: string): Promise<number> {
  return Number(await run(redis, LINE_SIZE, tier, line));
}
