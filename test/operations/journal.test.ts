import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { openStore } from '../../src/cli/backend.js';
import { Journal } from '../../src/store/journal.js';
import { describeOnBothBackEnds } from '../support/backends.js';
import { dailyBook } from '../support/daily-book.js';
import { grpcClient, present } from '../support/grpc-client.js';
import { eventually, scratchFolder } from '../support/processes.js';
import { releasedFolder } from '../support/stores.js';
import { launchVolcast, Volcast } from '../support/volcast.js';

const book = dailyBook(['A', 'B'], 110);
const positions = [
  { symbol: 'A', quantity: 1000 },
  { symbol: 'B', value: -2e4 },
];
const PATHS = ['/v1/series/A', '/v1/series/B', '/v1/portfolios/book'];
const post = (server, first, last = first) =>
  server.ok('POST', '/v1/daily?calendar=XNYS', book.csv(first, last));
const journals = (server) =>
  Promise.all(PATHS.map((path) => server.get(`${path}/journal?revisions=all&wait=60`)));

async function run(args, env = {}) {
  const launched = launchVolcast(args, env);
  return { code: await launched.exit, output: launched.output };
}

/** Reads the store itself, since a request for the journal would issue what is due. */
async function issuedUnasked(env, name, kind, isDone) {
  const redis = env.VOLCAST_REDIS_URL && { url: env.VOLCAST_REDIS_URL };
  const store = await openStore({ redis, dataDir: env.VOLCAST_DATA_DIR }, { readOnly: true });
  try {
    const journal = new Journal(store, await store.record(name, kind));
    return await eventually(async () => isDone(await journal.lastEntry()), `an entry of ${name}`);
  } finally {
    await store.close();
  }
}

describeOnBothBackEnds('the journal', (newStore, shared) => {
  test('has each day once through kills, survives an export, and is the same on every transport', async () => {
    const env = await newStore();
    const start = () => Promise.all((shared ? [1, 2] : [1]).map(() => Volcast.start(env)));
    let servers = await start();
    await post(servers[0], 0, 100);
    await servers[0].ok('PUT', PATHS[2], { positions });
    await journals(servers.at(-1));
    // The kills fall before the work begins, and within it.
    for (const [step, ms] of [0, 330, 450].entries()) {
      await post(servers[step % servers.length], 101 + step);
      await sleep(ms);
      await Promise.all(servers.map((server) => server.process.kill()));
      servers = await start();
    }
    await issuedUnasked(servers[0].env, 'book', 'portfolio', (last) => last.asOf === book.dates[103]);
    await post(servers[0], 104);
    const [replies, ...others] = await Promise.all(servers.map(journals));
    for (const other of others) expect(other).toEqual(replies);
    for (const { entries, days } of replies) {
      const shown = entries.map(({ asOf, revision, late, restated }) => [asOf, revision, late, restated]);
      expect(shown).toEqual(book.dates.slice(100, 105).map((asOf) => [asOf, 1, true, false]));
      expect(days).toBe(4);
    }
    if (shared) return;

    const [server] = servers;
    const client = grpcClient(server.grpcPort);
    expect(present(await client.call('getJournal', { symbol: 'A' }))).toEqual(present(replies[0]));
    expect(present(await client.call('getPortfolioJournal', { name: 'book' }))).toEqual(present(replies[2]));
    const explained = await server.get(`${PATHS[2]}/explain?wait=60`);
    expect(present(await client.call('explainPortfolioVar', { name: 'book' }))).toEqual(present(explained));
    const url = ['--url', server.url];
    const printed = await run(['journal', 'book', '--portfolio', '--csv', ...url]);
    expect(printed.output).toBe(await server.get(`${PATHS[2]}/journal?format=csv`));
    expect((await run(['journal', 'A', ...url])).output).toMatch(
      /at 99% in the last 4 days: the Basel zone is/,
    );
    expect((await run(['explain', 'book', '--portfolio', ...url])).output).toMatch(/^volatilities +[+-]\d/m);

    const [backup, copy] = [join(scratchFolder(), 'backup.gz'), await newStore()];
    expect((await run(['export', backup], server.env)).code).toBe(0);
    expect((await run(['import', backup], copy)).code).toBe(0);
    expect(await journals(await Volcast.start(copy))).toEqual(replies);
  }, 240_000);
});

test('a series that format 1 stored begins its journal unasked, with its last day', async () => {
  const server = await Volcast.start(await releasedFolder('format-1'));
  const { series } = await server.get('/v1/series');
  const { symbol } = series.find(({ days }) => days.final >= 30);
  await issuedUnasked(server.env, symbol, 'series', (last) => last);
  const path = `/v1/series/${encodeURIComponent(symbol)}`;
  const { asOf, results } = await server.get(`${path}/var?confidence=0.99,0.975&wait=60`);
  expect((await server.get(`${path}/journal`)).entries).toMatchObject([{ asOf, results, revision: 1 }]);
});
