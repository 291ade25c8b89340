// What was stored is compared, and never what is computed from it. A later release may add fields.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { exportEntries } from '../../src/store/backup/export.js';
import { decodeDays } from '../../src/store/codec/days.js';
import { FORMAT_VERSION } from '../../src/store/store.js';
import { storedPrices } from '../support/backends.js';
import { describeWithRedis } from '../support/optional.js';
import { scratchFolder } from '../support/processes.js';
import { releasedFolder, releasedRedis, STORES, unpack, withStore } from '../support/stores.js';
import { launchVolcast, Volcast } from '../support/volcast.js';

const releases = readdirSync(STORES).filter((name) => name.startsWith('format-'));
const linesOf = (bytes: Buffer) =>
  bytes
    .toString()
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

/** The values of a backup's entries, by symbol. Of a table of days, only the columns that hold something count. */
function valuesOf(entries) {
  const values = {};
  let held;
  for (const { series, chunk, document } of entries) {
    if (series) {
      const { symbol, dataVersion, options, readOptions, barMinutes, holdings } = series;
      const span = [holdings.earliestTime, holdings.latestTime];
      held = values[symbol] = {
        dataVersion,
        options,
        readOptions,
        barMinutes,
        span,
        chunks: {},
        documents: {},
      };
    } else if (chunk) {
      const isTable = ['days', 'dailyRows'].includes(chunk.family);
      const table = isTable && decodeDays(new Map([[chunk.number, Buffer.from(chunk.base64, 'base64')]]));
      const columns = Object.entries<any>(table).filter(([, column]) => column.some?.(Number.isFinite));
      held.chunks[`${chunk.family} ${chunk.number}`] = isTable
        ? Object.fromEntries(columns.map(([name, column]) => [name, [...column]]))
        : chunk.base64;
    } else if (document) held.documents[`${document.collection} ${document.id}`] = document.text;
  }
  return values;
}

const storedValues = (env) =>
  withStore(env, async (store) => {
    const entries = [];
    for await (const entry of exportEntries(store)) entries.push(entry);
    return valuesOf(entries);
  });

test('every earlier format has its fixtures', () => {
  for (let format = 1; format < FORMAT_VERSION; format++) expect(releases).toContain(`format-${format}`);
});

describe.each(releases)('a store of %s', (release) => {
  /** What the release showed: options, days and prices by symbol, documents by path, and jobs by id. */
  const shown = JSON.parse(unpack(release, 'expected.json.gz').toString());
  const backup = linesOf(unpack(release, 'backup.gz'));

  async function expectSame(env, before, { documents = {}, jobs = {} }) {
    const server = await Volcast.start({ ...env, VOLCAST_WORKERS: 0 });
    expect(await withStore(env, (store) => store.formatVersion())).toBe(FORMAT_VERSION);
    const after = await storedValues(env);
    expect(Object.keys(after)).toEqual(Object.keys(before));
    expect(after).toMatchObject(before);
    for (const [symbol, { options, days, prices }] of Object.entries<any>(shown.series)) {
      const path = `/v1/series/${encodeURIComponent(symbol)}`;
      expect(Object.keys(after[symbol].chunks)).toEqual(Object.keys(before[symbol].chunks));
      expect((await server.get(path)).options).toMatchObject(options);
      expect((await server.get(`${path}/realized`)).days).toMatchObject(days);
      expect(await storedPrices(env, symbol)).toEqual(new Map(prices));
    }
    for (const [path, document] of Object.entries<any>(documents))
      expect(await server.get(path)).toMatchObject(document);
    for (const [id, job] of Object.entries<any>(jobs))
      expect(await server.get(`/v1/jobs/${id}`)).toMatchObject(job);

    const waiting = Object.values<any>(jobs).filter(({ state }) => state === 'queued');
    await server.process.kill();
    if (waiting.length === 0) return;
    const working = await Volcast.start(env);
    for (const job of waiting) expect((await working.get(await working.finish(job))).model).toBe('ewma');
    await working.process.kill();
  }

  /** Without jobs, the fixture's documents have their usual life, and expire with the years. */
  const lasting = (view) => (shown.jobs ? view : {});
  const withoutDocuments = (values) =>
    shown.jobs
      ? values
      : Object.fromEntries(
          Object.entries<any>(values).map(([symbol, held]) => [symbol, { ...held, documents: {} }]),
        );

  test('opens as an LMDB folder', () =>
    expectSame(releasedFolder(release), withoutDocuments(valuesOf(backup)), lasting(shown)));

  describeWithRedis('in Redis', () => {
    test('opens as a dump', async () => {
      const { env } = await releasedRedis(release);
      await expectSame(env, await storedValues(env), lasting(shown.inRedis));
    });
  });

  test('opens as a backup, which gives fits and backtests their life back', async () => {
    const env = { VOLCAST_DATA_DIR: scratchFolder() };
    expect(await launchVolcast(['import', join(STORES, release, 'backup.gz')], env).exit).toBe(0);
    await expectSame(env, valuesOf(backup), { documents: shown.documents });
  });

  test('is exported in its own format, and left as it is', async () => {
    const [env, file] = [releasedFolder(release), join(scratchFolder(), 'backup.gz')];
    expect(await launchVolcast(['export', file], env).exit).toBe(0);
    const lines = linesOf(gunzipSync(readFileSync(file)));
    const data = (entries) => entries.filter(({ series, chunk }) => series ?? chunk);
    expect([lines[0].volcastBackup, data(lines)]).toEqual([backup[0].volcastBackup, data(backup)]);
    expect(
      readFileSync(join(env.VOLCAST_DATA_DIR, 'volcast.mdb')).equals(unpack(release, 'volcast.mdb.gz')),
    ).toBe(true);
  });
});
