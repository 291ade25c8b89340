import type { FormatKeeper, FormatMark } from '../migrations.js';
import { FORMAT_VERSION } from '../store.js';
import { withRedis, type RedisClient } from './connection.js';
import { FORMAT_KEYS } from './keys.js';
import { runScript } from './scripts.js';

/** It starts with a removal, so that a Redis at its maxmemory can be upgraded. */
const BEGIN = `
local version, from = tonumber(redis.call('GET', KEYS[1])), redis.call('GET', KEYS[2])
if version and version >= tonumber(ARGV[1]) then return end
redis.call('DEL', KEYS[2])
if version then redis.call('SET', KEYS[2], from or version) end
redis.call('SET', KEYS[1], ARGV[1])`;

const FINISH = `if redis.call('GET', KEYS[1]) == ARGV[1] then redis.call('DEL', KEYS[2]) end`;

/** The format mark of the store in Redis. */
export class RedisFormat implements FormatKeeper {
  constructor(private readonly redis: RedisClient) {}

  /** Undefined while Redis holds no store. */
  async read(): Promise<FormatMark | undefined> {
    const [version, from] = await withRedis(() => this.redis.mget(FORMAT_KEYS));
    return version === null
      ? undefined
      : { version: Number(version), upgradingFrom: Number(from) || undefined };
  }

  async begin(): Promise<FormatMark> {
    await withRedis(() => runScript(this.redis, BEGIN, FORMAT_KEYS, [FORMAT_VERSION]));
    return (await this.read()) ?? { version: FORMAT_VERSION };
  }

  async finish(): Promise<void> {
    await withRedis(() => runScript(this.redis, FINISH, FORMAT_KEYS, [FORMAT_VERSION]));
  }
}
