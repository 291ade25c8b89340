import type { KeyRange } from '../key-range.js';
import { logBounds, logPath, splitLogPath, type LogAddress, type LogEntry } from '../log.js';
import type { RedisClient } from './connection.js';
import { subjectKeys } from './keys.js';
import { ENTRIES, pairsOf, runScript } from './scripts.js';

/** ARGV: how the revisions of the owner start, the entry's path and its text. */
const APPEND_LOG = `
if string.sub(redis.call('HGET', KEYS[1], 'revision') or '', 1, #ARGV[1]) ~= ARGV[1] then return 0 end
if redis.call('HEXISTS', KEYS[3], ARGV[2]) == 1 then return 0 end
redis.call('HSET', KEYS[3], ARGV[2], ARGV[3])
redis.call('ZADD', KEYS[2], 0, ARGV[2])
return 1`;

const READ_LOG = `${ENTRIES}
return entries(unpack(ARGV))`;

/** ARGV: the bounds of the paths to remove. */
const TRIM_LOG = `
for _, path in ipairs(redis.call('ZRANGEBYLEX', KEYS[2], ARGV[1], ARGV[2])) do
  redis.call('HDEL', KEYS[3], path)
  redis.call('ZREM', KEYS[2], path)
end`;

export async function appendEntry(
  redis: RedisClient,
  { subject, ownerId, log }: LogAddress,
  { key, text }: LogEntry,
): Promise<boolean> {
  const values = [`${ownerId}.`, logPath(ownerId, log, key), text];
  return (await runScript(redis, APPEND_LOG, subjectKeys(subject), values)) === 1;
}

export async function readEntries(
  redis: RedisClient,
  address: LogAddress,
  range: KeyRange,
): Promise<LogEntry[]> {
  const { from, before } = logBounds(address, range);
  const query = range.reverse
    ? ['ZREVRANGEBYLEX', `(${before}`, `[${from}`]
    : ['ZRANGEBYLEX', `[${from}`, `(${before}`];
  const limit = Number.isFinite(range.limit) ? Number(range.limit) : -1;
  const reply = await runScript(redis, READ_LOG, subjectKeys(address.subject), [...query, limit]);
  return pairsOf(reply as Buffer[]).map(([path, text]) => ({
    key: splitLogPath(path).key,
    text: text.toString(),
  }));
}

export async function trimEntries(redis: RedisClient, address: LogAddress, key: string): Promise<void> {
  const { from, before } = logBounds(address, { before: key });
  await runScript(redis, TRIM_LOG, subjectKeys(address.subject), [`[${from}`, `(${before}`]);
}
