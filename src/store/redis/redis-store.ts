import { ParsedRecords } from '../series/parsed-records.js';
import { revisionOf, type SeriesRecord } from '../series/record.js';
import {
  checkFormatVersion,
  emptyChunks,
  FAMILIES,
  FORMAT_VERSION,
  type ChunkSelection,
  type ChunkWrite,
  type DocumentAddress,
  type DocumentEntry,
  type Owner,
  type Snapshot,
  type Store,
  type StoreUsage,
} from '../store.js';
import { REDIS_DEADLINE_MS, withRedis, type RedisClient } from './connection.js';
import { COMMIT, PUT_DOCUMENT, READ, REMOVE } from './scripts.js';
import { memoryUsage } from './server-info.js';

/*
 * Keys. Whatever changes together shares a {hash tag}, so that it lies in one slot of a Redis Cluster.
 *
 *   volcast:format                       the format version
 *   volcast:symbols                      sorted set of "symbol\0id": an index, checked against the records
 *   volcast:{s:SYMBOL}:series            hash: record, revision
 *   volcast:{s:SYMBOL}:FAMILY            hash: chunk number to bytes
 *   volcast:{d:ID}:documents             sorted set of "collection:id", scored by expiry
 *   volcast:{d:ID}:COLLECTION:DOCUMENT   text, with an expiry
 */
const FORMAT_KEY = 'volcast:format';
const SYMBOLS_KEY = 'volcast:symbols';
const seriesKey = (symbol: string, part: string): string =>
  `volcast:{s:${encodeURIComponent(symbol)}}:${part}`;
const seriesKeys = (symbol: string): string[] =>
  ['series', ...FAMILIES].map((part) => seriesKey(symbol, part));
const ownerKey = (owner: Owner, part: string): string => `volcast:{d:${owner.id}}:${part}`;
const indexEntry = ({ symbol, id }: SeriesRecord): string => `${symbol}\0${id}`;
const parseRecord = (text: string | Buffer): SeriesRecord => JSON.parse(text.toString()) as SeriesRecord;

/** Bulk transfers get a second more for each 5 MB. */
const BYTES_PER_MS = 5000;

export class RedisStore implements Store {
  private readonly records = new ParsedRecords();
  private formatChecked = false;

  constructor(private readonly redis: RedisClient) {
    // What answers after a reconnection may be another server.
    redis.on('close', () => (this.formatChecked = false));
  }

  record(symbol: string): Promise<SeriesRecord | undefined> {
    return this.run(async () => {
      const text = await this.redis.hget(seriesKey(symbol, 'series'), 'record');
      return text === null ? undefined : this.records.of(symbol, text);
    });
  }

  read(symbol: string, selection: ChunkSelection): Promise<Snapshot | undefined> {
    const wanted = FAMILIES.map((family) => selection[family] ?? []).map((each) =>
      each === 'all' ? each : each.join(' '),
    );
    const deadline = selection.prices === 'all' ? 10 * REDIS_DEADLINE_MS : REDIS_DEADLINE_MS;
    return this.run(async () => {
      const reply = (await this.script(READ, seriesKeys(symbol), wanted)) as [Buffer, ...Buffer[][]] | null;
      if (!reply) return undefined;
      const [record, ...families] = reply;
      const chunks = emptyChunks();
      families.forEach((pairs, family) => {
        for (let at = 0; at < pairs.length; at += 2)
          chunks[FAMILIES[family]].set(Number(pairs[at].toString()), pairs[at + 1]);
      });
      return { record: parseRecord(record), chunks };
    }, deadline);
  }

  list(after: string | undefined, limit: number): Promise<SeriesRecord[]> {
    return this.run(async () => {
      const records: SeriesRecord[] = [];
      let from = after === undefined ? '-' : `(${after}\x01`;
      while (records.length < limit) {
        const entries = await this.redis.zrangebylex(
          SYMBOLS_KEY,
          from,
          '+',
          'LIMIT',
          0,
          limit - records.length,
        );
        if (entries.length === 0) break;
        const texts = await Promise.all(
          entries.map((entry) => this.redis.hget(seriesKey(entry.split('\0')[0], 'series'), 'record')),
        );
        texts.forEach((text, index) => {
          const record = text === null ? undefined : parseRecord(text);
          if (record && indexEntry(record) === entries[index]) records.push(record);
        });
        from = `(${entries[entries.length - 1]}`;
      }
      return records;
    });
  }

  commit(
    expected: string | undefined,
    record: SeriesRecord,
    writes: readonly ChunkWrite[],
  ): Promise<boolean> {
    const chunks = writes.flatMap(({ family, chunk, bytes }) => [
      FAMILIES.indexOf(family) + 2,
      chunk,
      bytes ? Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength) : '',
    ]);
    const size = writes.reduce((total, { bytes }) => total + (bytes?.length ?? 0), 0);
    return this.run(
      async () => {
        const isNewLife = !expected?.startsWith(`${record.id}.`);
        const replaced = isNewLife && expected !== undefined ? await this.record(record.symbol) : undefined;
        // The index lies in another slot, so it goes first: a crash in between leaves an entry that `list` skips.
        if (isNewLife) await this.redis.zadd(SYMBOLS_KEY, 0, indexEntry(record));
        const head = [expected ?? '', revisionOf(record), JSON.stringify(record), Number(isNewLife)];
        const stored = (await this.script(COMMIT, seriesKeys(record.symbol), [...head, ...chunks])) === 1;
        if (stored && replaced) await this.forget(replaced);
        if (!stored && isNewLife && (await this.record(record.symbol))?.id !== record.id) {
          await this.redis.zrem(SYMBOLS_KEY, indexEntry(record));
        }
        return stored;
      },
      REDIS_DEADLINE_MS + size / BYTES_PER_MS,
    );
  }

  remove(symbol: string): Promise<boolean> {
    return this.run(async () => {
      const text = (await this.script(REMOVE, seriesKeys(symbol), [])) as Buffer | null;
      if (!text) return false;
      await this.forget(parseRecord(text));
      return true;
    });
  }

  putDocument({ owner, collection, id }: DocumentAddress, text: string, seconds: number): Promise<void> {
    const name = `${collection}:${id}`;
    return this.run(
      async () => {
        const keys = [ownerKey(owner, 'documents'), ownerKey(owner, name)];
        await this.script(PUT_DOCUMENT, keys, [name, text, Math.ceil(1000 * seconds), Date.now()]);
      },
      REDIS_DEADLINE_MS + text.length / BYTES_PER_MS,
    );
  }

  getDocument({ owner, collection, id }: DocumentAddress): Promise<string | undefined> {
    return this.run(async () => (await this.redis.get(ownerKey(owner, `${collection}:${id}`))) ?? undefined);
  }

  async listDocuments(owner: Owner, collection: string): Promise<string[]> {
    return (await this.inventory(owner))
      .filter((entry) => entry.collection === collection)
      .map(({ id }) => id)
      .sort();
  }

  inventory(owner: Owner): Promise<DocumentEntry[]> {
    return this.run(async () => {
      const now = Date.now();
      const live = await this.redis.zrangebyscore(
        ownerKey(owner, 'documents'),
        `(${now}`,
        '+inf',
        'WITHSCORES',
      );
      const pairs = live.flat();
      return Array.from({ length: pairs.length / 2 }, (_, index) => {
        const [collection, ...id] = pairs[2 * index].split(':');
        return { collection, id: id.join(':'), secondsLeft: (Number(pairs[2 * index + 1]) - now) / 1000 };
      });
    });
  }

  usage(): Promise<StoreUsage> {
    return this.run(() => memoryUsage(this.redis));
  }

  /** Not PING, which a Redis with a full disk refuses although it can still be read. */
  ping(): Promise<void> {
    return withRedis(() => this.checkFormat());
  }

  close(): Promise<void> {
    this.redis.disconnect();
    return Promise.resolve();
  }

  /** Removes what a series that is gone has left in other slots. */
  private async forget(record: SeriesRecord): Promise<void> {
    await this.redis.zrem(SYMBOLS_KEY, indexEntry(record));
    const documents = await this.redis.zrangebyscore(ownerKey(record, 'documents'), '-inf', '+inf');
    await this.redis.unlink(['documents', ...documents].map((part) => ownerKey(record, part)));
  }

  private script(source: string, keys: string[], values: (string | number | Buffer)[]): Promise<unknown> {
    return this.redis.callBuffer('eval', [source, keys.length, ...keys, ...values]);
  }

  private async checkFormat(): Promise<void> {
    const found = await this.redis.get(FORMAT_KEY);
    this.formatChecked = Number(found) === FORMAT_VERSION;
    if (found === null) await this.redis.set(FORMAT_KEY, FORMAT_VERSION, 'NX');
    else checkFormatVersion(Number(found), 'The store in Redis');
  }

  private run<Result>(action: () => Promise<Result>, deadlineMs?: number): Promise<Result> {
    return withRedis(this.formatChecked ? action : () => this.checkFormat().then(action), deadlineMs);
  }
}
