import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { importBackup } from '../../src/store/backup/import.js';
import { LmdbStore } from '../../src/store/lmdb/lmdb-store.js';
import { describeWithRedis } from '../support/optional.js';
import { Launched, scratchFolder } from '../support/processes.js';
import { startRedis } from '../support/redis.js';
import { pricesPath, simulatedDays } from '../support/simulated.js';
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
