import { cachedSize } from '../cache.js';
import type { DocumentAddress, DocumentEntry, Owner } from '../store.js';
import type { RedisClient } from './connection.js';
import { CACHE_KEYS, ownerKey } from './keys.js';
import { runScript } from './scripts.js';

/**
 * KEYS: the owner's index, its set of cached documents, and the document. ARGV: its name in the index, its text, its
 * life in ms, the time, and 1 to cache it. Gives whether it was a cached document, whether it is one now, and its life.
 */
const PUT = `
local left, was = redis.call('PTTL', KEYS[3]), redis.call('SISMEMBER', KEYS[2], ARGV[1])
local cached = ARGV[5] == '1' and (left == -2 or was == 1)
local life = math.max(tonumber(ARGV[3]), left)
local lifeText = string.format('%.0f', life)
redis.call('SET', KEYS[3], ARGV[2], 'PX', lifeText)
redis.call('ZREMRANGEBYSCORE', KEYS[1], '-inf', ARGV[4])
redis.call('ZADD', KEYS[1], tonumber(ARGV[4]) + life, ARGV[1])
redis.call(cached and 'SADD' or 'SREM', KEYS[2], ARGV[1])
for index = 1, 2 do
  if redis.call('PTTL', KEYS[index]) < life then redis.call('PEXPIRE', KEYS[index], lifeText) end
end
return {was, cached and 1 or 0, life}`;

/** KEYS as for PUT. ARGV: the name, and 1 to spare a document that is not a cached one. */
const REMOVE = `
local cached = redis.call('SREM', KEYS[2], ARGV[1])
if cached == 1 or ARGV[2] ~= '1' then
  redis.call('DEL', KEYS[3])
  redis.call('ZREM', KEYS[1], ARGV[1])
end
return cached`;

/** The scripts from here on keep the ledger of all cached documents. Each starts with a removal, to pass at maxmemory. */
const LEDGER = `
local function sizeOf(member)
  local bytes, expiry = string.match(redis.call('HGET', KEYS[2], member) or '0 0', '(%d+) (%d+)')
  return tonumber(bytes), tonumber(expiry)
end
local function strike(member)
  if redis.call('ZREM', KEYS[1], member) == 0 then return end
  redis.call('HINCRBY', KEYS[2], 'total', 0 - sizeOf(member))
  redis.call('HDEL', KEYS[2], member)
end`;

/** ARGV: the member, its bytes and its expiry. */
const ENTER = `${LEDGER}
strike(ARGV[1])
redis.call('ZADD', KEYS[1], redis.call('HINCRBY', KEYS[2], 'serial', 1), ARGV[1])
redis.call('HSET', KEYS[2], ARGV[1], ARGV[2] .. ' ' .. ARGV[3])
redis.call('HINCRBY', KEYS[2], 'total', ARGV[2])`;

/** ARGV: the members. */
const STRIKE = `${LEDGER}
for _, member in ipairs(ARGV) do strike(member) end
if redis.call('EXISTS', KEYS[1]) == 0 then redis.call('DEL', KEYS[2]) end`;

/** Gives a batch of the oldest members that have expired or exceed the bytes ARGV[1]. ARGV[2] is the time, and ARGV[3] is spared. */
const OLDEST = `${LEDGER}
local total, found = tonumber(redis.call('HGET', KEYS[2], 'total') or 0), {}
for rank = 0, 499 do
  local member = redis.call('ZRANGE', KEYS[1], rank, rank)[1]
  if not member or member == ARGV[3] then break end
  local bytes, expiry = sizeOf(member)
  if total <= tonumber(ARGV[1]) and expiry > tonumber(ARGV[2]) then break end
  total = total - bytes
  found[rank + 1] = member
end
return found`;

const nameOf = ({ collection, id }: DocumentAddress): string => `${collection}:${id}`;
const keysOf = (ownerId: string, name: string): string[] =>
  ['documents', 'cached', name].map((part) => ownerKey(ownerId, part));

function splitAtColon(text: string): [string, string] {
  const at = text.indexOf(':');
  return [text.slice(0, at), text.slice(at + 1)];
}

/**
 * The documents of the store in Redis. The ledger of the cached ones lies in another slot than they do, so it is
 * written after them. A crash in between leaves one document uncounted until it expires, or counted until it is oldest.
 */
export class RedisDocuments {
  constructor(private readonly redis: RedisClient) {}

  async get(address: DocumentAddress): Promise<string | undefined> {
    return (await this.redis.get(ownerKey(address.owner.id, nameOf(address)))) ?? undefined;
  }

  /** With a budget, the document is a cached one. */
  async put(address: DocumentAddress, text: string, seconds: number, budget?: number): Promise<void> {
    const [{ id }, name, now] = [address.owner, nameOf(address), Date.now()];
    const values = [name, text, Math.ceil(1000 * seconds), now, Number(budget !== undefined)];
    const [wasCached, isCached, life] = (await runScript(
      this.redis,
      PUT,
      keysOf(id, name),
      values,
    )) as number[];
    const member = `${id}:${name}`;
    if (isCached) {
      // Redis runs the scripts of one connection in order, so these two share a trip.
      await Promise.all([
        runScript(this.redis, ENTER, CACHE_KEYS, [member, cachedSize(text), now + life]),
        this.evict(budget ?? 0, member),
      ]);
    } else if (wasCached) await this.strike([member]);
  }

  async remove(address: DocumentAddress): Promise<void> {
    const [{ id }, name] = [address.owner, nameOf(address)];
    if (await runScript(this.redis, REMOVE, keysOf(id, name), [name, 0]))
      await this.strike([`${id}:${name}`]);
  }

  async removeAll({ id }: Owner): Promise<void> {
    const [names, cached] = await Promise.all([
      this.redis.zrangebyscore(ownerKey(id, 'documents'), '-inf', '+inf'),
      this.redis.smembers(ownerKey(id, 'cached')),
    ]);
    await this.redis.unlink(['documents', 'cached', ...names].map((part) => ownerKey(id, part)));
    if (cached.length > 0) await this.strike(cached.map((name) => `${id}:${name}`));
  }

  async inventory({ id: ownerId }: Owner): Promise<DocumentEntry[]> {
    const now = Date.now();
    const [live, cachedNames] = await Promise.all([
      this.redis.zrangebyscore(ownerKey(ownerId, 'documents'), `(${now}`, '+inf', 'WITHSCORES'),
      this.redis.smembers(ownerKey(ownerId, 'cached')),
    ]);
    const [pairs, cached] = [live.flat(), new Set(cachedNames)];
    return Array.from({ length: pairs.length / 2 }, (_, index) => {
      const name = pairs[2 * index];
      const [collection, id] = splitAtColon(name);
      const secondsLeft = (Number(pairs[2 * index + 1]) - now) / 1000;
      return { collection, id, secondsLeft, ...(cached.has(name) && { cached: true }) };
    });
  }

  async cachedBytes(): Promise<number> {
    return Number(await this.redis.hget(CACHE_KEYS[1], 'total'));
  }

  /** Evicts the oldest cached documents until at most `keptBytes` are left. False when none had to go. */
  async evict(keptBytes: number, spared = ''): Promise<boolean> {
    for (let evicted = false; ; evicted = true) {
      const oldest = (await runScript(this.redis, OLDEST, CACHE_KEYS, [
        keptBytes,
        Date.now(),
        spared,
      ])) as Buffer[];
      if (oldest.length === 0) return evicted;
      const members = oldest.map(String);
      await Promise.all(
        members
          .map(splitAtColon)
          .map(([id, name]) => runScript(this.redis, REMOVE, keysOf(id, name), [name, 1])),
      );
      await this.strike(members);
    }
  }

  private async strike(members: string[]): Promise<void> {
    await runScript(this.redis, STRIKE, CACHE_KEYS, members);
  }
}
