// Lua, which Redis runs atomically. For a series, KEYS[1] is its record and the rest are its chunk families.

/** ARGV: for each family `all`, or chunk numbers separated by spaces. */
export const READ = `
local record = redis.call('HGET', KEYS[1], 'record')
if not record then return false end
local reply = {record}
for family, wanted in ipairs(ARGV) do
  local found = {}
  if wanted == 'all' then
    found = redis.call('HGETALL', KEYS[family + 1])
  else
    for chunk in string.gmatch(wanted, '%S+') do
      local bytes = redis.call('HGET', KEYS[family + 1], chunk)
      if bytes then
        found[#found + 1] = chunk
        found[#found + 1] = bytes
      end
    end
  end
  reply[family + 1] = found
end
return reply`;

/**
 * ARGV: the expected revision, the new one, the record, 1 for a new life of the series, then (key index, chunk,
 * bytes) triples.
 * Redis refuses for want of memory only at a script's first write, so a batch cannot stop half way.
 */
export const COMMIT = `
if (redis.call('HGET', KEYS[1], 'revision') or '') ~= ARGV[1] then return 0 end
redis.call('HSET', KEYS[1], 'revision', ARGV[2], 'record', ARGV[3])
if ARGV[4] == '1' then redis.call('UNLINK', unpack(KEYS, 2)) end
for at = 5, #ARGV, 3 do
  local key = KEYS[tonumber(ARGV[at])]
  if ARGV[at + 2] == '' then
    redis.call('HDEL', key, ARGV[at + 1])
  else
    redis.call('HSET', key, ARGV[at + 1], ARGV[at + 2])
  end
end
return 1`;

export const REMOVE = `
local record = redis.call('HGET', KEYS[1], 'record')
redis.call('UNLINK', unpack(KEYS))
return record`;

/** KEYS: the owner's index and the document. ARGV: its name in the index, its text, its life in ms, the time. */
export const PUT_DOCUMENT = `
local life = math.max(tonumber(ARGV[3]), redis.call('PTTL', KEYS[2]))
local lifeText = string.format('%.0f', life)
redis.call('SET', KEYS[2], ARGV[2], 'PX', lifeText)
redis.call('ZREMRANGEBYSCORE', KEYS[1], '-inf', ARGV[4])
redis.call('ZADD', KEYS[1], tonumber(ARGV[4]) + life, ARGV[1])
if redis.call('PTTL', KEYS[1]) < life then redis.call('PEXPIRE', KEYS[1], lifeText) end`;
