import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gunzipSync, gzipSync } from 'node:zlib';
import { exportEntries } from '../../src/store/backup/export.js';
import { encodeBackup } from '../../src/store/backup/format.js';
import { importBackup } from '../../src/store/backup/import.js';
import { LmdbStore } from '../../src/store/lmdb/lmdb-store.js';
import { MemoryStore } from '../../src/store/memory-store.js';
import { newRecord } from '../../src/store/series/record.js';
import { subjectOf } from '../../src/store/subject.js';
import { describeWithRedis } from '../support/optional.js';
import { eventually, Launched, scratchFolder } from '../support/processes.js';
import { startRedis } from '../support/redis.js';
import { pricesPath, simulatedDays } from '../support/simulated.js';
import { withStore } from '../support/stores.js';
import { EXECUTABLE, launchVolcast, Volcast } from '../support/volcast.js';

const SYMBOL = 'EUR/USD\u2028沪深';
const SERIES = `/v1/series/${encodeURIComponent(SYMBOL)}`;
const days = simulatedDays(125);
const backup = join(scratchFolder(), 'backup.gz');

async function run(args: string[], env = {}) {
  const command = launchVolcast(args, env);
  return { code: await command.exit, output: command.output };
}

let source: Volcast;
let kept: string[];
let original;

const contentOf = (server: Volcast) =>
  Promise.all(
    ['/v1/series', `${SERIES}/realized`, `${SERIES}/jumps`, `${SERIES}/var?wait=60`, ...kept].map((path) =>
      server.get(path),
    ),
  );

beforeAll(async () => {
  source = await Volcast.start();
  await source.ok('POST', pricesPath(SYMBOL), days.csv(0, 120));
  await source.ok('PUT', '/v1/series/EMPTY', { calendar: 'FX' });
  kept = [await source.finish(await source.ok('POST', `${SERIES}/fits`, {}))];
  const backtest = await source.finish(await source.ok('POST', `${SERIES}/backtests`, { models: ['auto'] }));
  kept.push(backtest, `${backtest}/records`);
  original = await contentOf(source);
  expect(await run(['export', backup], source.env)).toEqual({
    code: 0,
    output: expect.stringMatching(/^Exported 2 series/),
  });
});

describeWithRedis('between back ends', () => {
  test('a running embedded store goes to Redis, and back through a pipe, unchanged', async () => {
    const redis = await startRedis();
    expect(await run(['import', backup], redis.env)).toEqual({
      code: 0,
      output: expect.stringMatching(/2 added/),
    });
    const folder = scratchFolder();
    const pipe = new Launched('sh', [
      '-c',
      'VOLCAST_REDIS_URL="$2" "$0" "$1" export - | VOLCAST_DATA_DIR="$3" "$0" "$1" import -',
      process.execPath,
      EXECUTABLE,
      redis.url,
      folder,
    ]);
    expect([await pipe.exit, pipe.output]).toEqual([0, expect.stringMatching(/2 added/)]);
    const copy = await Volcast.start({ VOLCAST_DATA_DIR: folder });
    expect(await contentOf(copy)).toEqual(original);
    // Days are measured anew from the prices, so this shows that those came along too.
    expect((await copy.ok('DELETE', `${SERIES}/prices?from=2023-01-01&to=2023-01-03`)).deleted).toBe(
      days.rowOf(1),
    );
  });
});

test('import overwrites only when told to, and a running server then serves the backup', async () => {
  await source.ok('POST', pricesPath(SYMBOL), days.csv(120, 125));
  const later = await contentOf(source);
  expect(await run(['import', backup], source.env)).toEqual({
    code: 1,
    output: expect.stringMatching(/already holds "EMPTY", "EUR.*Nothing was imported.*--replace/s),
  });
  expect((await run(['import', '--skip-existing', backup], source.env)).output).toMatch(
    /0 added, 0 replaced, 2 skipped/,
  );
  expect(await contentOf(source)).toEqual(later);
  expect((await run(['import', '--replace', backup], source.env)).output).toMatch(/2 replaced/);
  expect(await contentOf(source)).toEqual(original);

  // Other prices now reach the version and the date for which the first ones left a forecast in the cache.
  await source.ok('POST', pricesPath(SYMBOL), simulatedDays(125, 2).csv(120, 125));
  const risk = await source.get(`${SERIES}/var?wait=60`);
  expect(risk).toMatchObject({ dataVersion: later[3].dataVersion, asOf: later[3].asOf });
  expect(risk.results).not.toEqual(later[3].results);
});

test('portfolios and logs are in a backup, and caches are not', async () => {
  const [from, to] = [new MemoryStore(), new MemoryStore()];
  const records = [
    newRecord('A', { calendar: 'FX' } as any),
    { id: 'p', name: 'A', version: 3, positions: [{ symbol: 'A' }] },
  ];
  const logs = ['changes', 'journal'].map((log) => ({ log, key: '2024-03-08/001', text: `é\n${log}` }));
  for (const owner of records) {
    await from.commit(undefined, owner, [], logs);
    await from.putDocument({ owner, collection: 'fits', id: 'kept' }, 'kept', 60);
    await from.cacheDocument({ owner, collection: 'fits', id: 'passing' }, 'passing', 60);
  }
  const bytes = await buffer(encodeBackup(exportEntries(from), await from.formatVersion()));
  const only = (outcome: string) => {
    const counts = { added: 0, replaced: 0, skipped: 0, [outcome]: 1 };
    return { series: counts, portfolio: counts };
  };
  expect(await importBackup(to, () => [bytes], 'refuse')).toEqual(only('added'));
  await expect(importBackup(to, () => [bytes], 'refuse')).rejects.toThrow(/holds "A", the portfolio "A"/);
  expect(await importBackup(to, () => [bytes], 'skip')).toEqual(only('skipped'));
  expect(await importBackup(to, () => [bytes], 'replace')).toEqual(only('replaced'));
  for (const record of records) {
    const copy = await to.read('A', { logs: 'all' }, subjectOf(record).kind);
    expect([{ ...copy.record, id: record.id }, copy.logs]).toEqual([record, logs]);
    expect(await to.listDocuments(copy.record, 'fits')).toEqual(['kept']);
  }
});

test('an export that is ended leaves no file, and the next one clears up after one that was killed', async () => {
  const [env, folder] = [{ VOLCAST_DATA_DIR: scratchFolder() }, scratchFolder()];
  const writes = Array.from({ length: 30 }, (_, chunk) => ({
    family: 'prices' as const,
    chunk,
    bytes: randomBytes(1e6),
  }));
  await withStore(env, (store) => store.commit(undefined, newRecord('A', {} as any), writes), false);
  const file = join(folder, 'backup.gz');
  for (const [signal, left] of [
    ['SIGTERM', 0],
    ['SIGKILL', 1],
  ] as const) {
    const command = launchVolcast(['export', file], env);
    await eventually(() => readdirSync(folder).length > 0, 'the export to start');
    await command.kill(signal);
    expect(readdirSync(folder)).toEqual(Array(left).fill(expect.stringMatching(/partial$/)));
  }
  const [running, foreign, abandoned] = [
    `backup.gz.${process.pid}.volcast-1.partial`,
    'film.1.partial',
    'sunday.gz.1.volcast-1.partial',
  ];
  for (const name of [running, foreign, abandoned]) writeFileSync(join(folder, name), '');
  for (const name of [foreign, abandoned]) utimesSync(join(folder, name), 0, 0);
  expect((await run(['export', file], source.env)).code).toBe(0);
  expect(readdirSync(folder)).toEqual(['backup.gz', running, foreign]);
});

test('a backup that is cut short, altered, newer or no backup stores nothing', async () => {
  const whole = readFileSync(backup);
  const text = gunzipSync(whole).toString();
  const flipped = Buffer.from(whole);
  flipped[whole.length >> 1] ^= 1;
  const cases: [Buffer, string][] = [
    ...[12, whole.length >> 1, whole.length - 9, whole.length - 1].map((size): any => [
      whole.subarray(0, size),
      'backup_damaged',
    ]),
    [flipped, 'backup_damaged'],
    [gzipSync(text.slice(0, text.lastIndexOf('{"sha256"'))), 'backup_damaged'],
    [gzipSync(text.replace('"FX"', '"24x7"')), 'backup_damaged'],
    [Buffer.concat([whole, whole]), 'backup_damaged'],
    [gzipSync(text.replace(/"volcastBackup":\d+/, '"volcastBackup":99')), 'store_format'],
    [Buffer.from(days.csv(0, 1)), 'not_a_backup'],
    [gzipSync(days.csv(0, 1)), 'not_a_backup'],
  ];
  const store = await LmdbStore.open(scratchFolder());
  for (const [bytes, code] of cases)
    await expect(importBackup(store, () => [bytes], 'refuse')).rejects.toMatchObject({ code });
  expect(await store.list(undefined, 1)).toEqual([]);
  await store.close();
});

test('the commands check a backup, and say what is wrong with their files', async () => {
  const folder = scratchFolder();
  const [file, missing] = [join(folder, 'earlier.gz'), join(folder, 'missing')];
  writeFileSync(file, 'earlier');
  const cases: [string[], object, number, RegExp][] = [
    [['import', '--check', backup], {}, 0, /whole, and holds 2 series/],
    [['import', missing], {}, 1, /^volcast: .*missing cannot be read/],
    [['export', file], source.env, 1, /^volcast: .*exists.*--force/],
    [['export', '--force', file], { VOLCAST_DATA_DIR: missing }, 1, /^volcast: .*holds no store/],
    [['export', join(missing, 'a.gz')], source.env, 1, /^volcast: The backup was not written/],
  ];
  for (const [args, env, code, output] of cases)
    expect(await run(args, env)).toEqual({ code, output: expect.stringMatching(output) });
  expect([readdirSync(folder), readFileSync(file, 'utf8'), existsSync(missing)]).toEqual([
    ['earlier.gz'],
    'earlier',
    false,
  ]);
});
