// Lua, which Redis runs atomically. For a subject, KEYS are its record, the paths and the texts of its logs, and
// then its chunk families. Redis refuses for want of memory only at a script's first write, and only if that write
// adds something, so a script cannot stop half way.
import type { RedisClient } from './connection.js';

export function runScript(
  redis: RedisClient,
  source: string,
  keys: readonly string[],
  values: readonly (string | number | Buffer)[] = [],
): Promise<unknown> {
  return redis.callBuffer('eval', [source, keys.length, ...keys, ...values]);
}

export function pairsOf(reply: Buffer[]): [string, Buffer][] {
  return Array.from({ length: reply.length / 2 }, (_, index) => [
    reply[2 * index].toString(),
    reply[2 * index + 1],
  ]);
}

/** Pairs of path and text, from the bounds of ZRANGEBYLEX or its reverse. */
export const ENTRIES = `
local function entries(command, first, last, limit)
  local found = {}
  for _, path in ipairs(redis.call(command, KEYS[2], first, last, 'LIMIT', 0, limit)) do
    found[#found + 1] = path
    found[#found + 1] = redis.call('HGET', KEYS[3], path)
  end
  return found
end`;

/** ARGV: 1 for the logs, then for each family `all`, `FROM..TO`, or chunk numbers separated by spaces. */
export const READ = `${ENTRIES}
local record = redis.call('HGET', KEYS[1], 'record')
if not record then return false end
local reply = {record, ARGV[1] == '1' and entries('ZRANGEBYLEX', '-', '+', -1) or {}}
for family = 2, #ARGV do
  local key, wanted, found = KEYS[family + 2], ARGV[family], {}
  local function take(chunk)
    local bytes = redis.call('HGET', key, chunk)
    if bytes then
      found[#found + 1] = tostring(chunk)
      found[#found + 1] = bytes
    end
  end
  local from, to = string.match(wanted, '^(%S+)%.%.(%S+)$')
  from, to = from and tonumber(from), to and tonumber(to)
  if wanted == 'all' then
    found = redis.call('HGETALL', key)
  elseif not from then
    for chunk in string.gmatch(wanted, '%S+') do take(chunk) end
  elseif to - from < redis.call('HLEN', key) then
    for chunk = from, to do take(chunk) end
  else
    for _, chunk in ipairs(redis.call('HKEYS', key)) do
      if tonumber(chunk) >= from and tonumber(chunk) <= to then take(chunk) end
    end
  end
  reply[family + 1] = found
end
return reply`;

/**
 * ARGV: the expected revision, the new one, the record, its stamp if it has one, 1 for a new life of the subject,
 * then (key index, field, value) triples for its log entries and chunks. An empty chunk is deleted.
 */
export const COMMIT = `
if (redis.call('HGET', KEYS[1], 'revision') or '') ~= ARGV[1] then return 0 end
redis.call('HSET', KEYS[1], 'revision', ARGV[2], 'record', ARGV[3])
if ARGV[4] ~= '' then redis.call('HSET', KEYS[1], 'stamp', ARGV[4]) end
if ARGV[5] == '1' then redis.call('UNLINK', unpack(KEYS, 2)) end
for at = 6, #ARGV, 3 do
  local index = tonumber(ARGV[at])
  if index == 3 then redis.call('ZADD', KEYS[2], 0, ARGV[at + 1]) end
  if index > 3 and ARGV[at + 2] == '' then
    redis.call('HDEL', KEYS[index], ARGV[at + 1])
  else
    redis.call('HSET', KEYS[index], ARGV[at + 1], ARGV[at + 2])
  end
end
return 1`;

/** Its first write adds nothing, so that Redis runs it at `maxmemory`. */
export const COMMIT_WHEN_FULL = `redis.call('HDEL', KEYS[1], 'nothing')${COMMIT}`;

export const REMOVE = `
local record = redis.call('HGET', KEYS[1], 'record')
redis.call('UNLINK', unpack(KEYS))
return record`;
