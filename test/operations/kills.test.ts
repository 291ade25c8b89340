import { readdirSync, readlinkSync } from 'node:fs';
import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { Random } from '../../src/engine/numerics/random.js';
import { describeOnBothBackEnds, storedPrices } from '../support/backends.js';
import { describeWithRedis } from '../support/optional.js';
import { eventually, scratchFolder } from '../support/processes.js';
import { startRedis } from '../support/redis.js';
import { answersOf, pricesPath, simulatedDays } from '../support/simulated.js';
import { csvOf, Volcast } from '../support/volcast.js';

jest.setTimeout(240_000);

const [DAYS, FIRST_DAYS, BATCHES] = [300, 60, 48];
const days = simulatedDays(DAYS);

/** Each batch is spread over the whole history, so that it touches many chunks. Every sixth is read on a thread. */
const batches = Array.from({ length: BATCHES }, () => ({ times: [], prices: [] }));
for (let row = days.rowOf(FIRST_DAYS); row < days.times.length; row++) {
  const piece = Math.floor(row / 20) % (BATCHES * 1.5);
  const batch = batches[piece < BATCHES ? piece : 6 * (piece % 8)];
  batch.times.push(days.times[row]);
  batch.prices.push(days.prices[row]);
}

let undisturbed;
beforeAll(async () => {
  const server = await Volcast.start();
  await server.ok('POST', pricesPath('A'), days.csv());
  undisturbed = await answersOf(server, 'A');
  await server.process.kill();
});

/**
 * Posts the batches from three clients while a fourth keeps the workers busy. At a seeded moment of each round
 * it calls that round's `disturb`, which kills something and brings it back.
 */
async function postThroughKills(api: () => Volcast, disturbances: (() => Promise<unknown>)[], seed: number) {
  const random = new Random(seed);
  const acknowledged = new Set<(typeof batches)[0]>();
  await api().ok('POST', pricesPath('A'), days.csv(0, FIRST_DAYS));
  for (const disturb of disturbances) {
    const waiting = batches.filter((batch) => !acknowledged.has(batch));
    const server = api();
    let [disturbed, untilKill] = [false, 1 + Math.floor(4 * random.uniform())];
    const send = async (method: string, path: string, body?) => {
      const { status } = await server.send(method, path, body).catch(() => ({ status: 'cut off' }));
      expect(disturbed ? [200, 202, 503, 'cut off'] : [200, 202]).toContain(status);
      return status === 200;
    };
    let strike;
    const struck = new Promise((resolve) => (strike = resolve)).then(async () => {
      await sleep(20 * random.uniform());
      disturbed = true;
      await disturb();
    });
    const write = async () => {
      for (let batch; !disturbed && (batch = waiting.shift());) {
        if (await send('POST', pricesPath('A'), csvOf(batch))) acknowledged.add(batch);
        if (--untilKill === 0) strike();
      }
      strike();
    };
    const ask = async () => {
      for (let asked = 0; !disturbed; asked++)
        await send('GET', `/v1/series/A/var?wait=0.05&seed=${asked % 3}`);
    };
    await Promise.all([write(), write(), write(), ask(), struck]);
    await eventually(async () => (await api().send('GET', '/readyz')).status === 200, 'readiness');

    const stored = await storedPrices(api().env, 'A');
    for (const batch of batches) {
      const held = batch.times.filter((time, row) => stored.get(time) === batch.prices[row]).length;
      expect(acknowledged.has(batch) ? [batch.times.length] : [0, batch.times.length]).toContain(held);
    }
  }
  for (const batch of batches)
    if (!acknowledged.has(batch)) await api().ok('POST', pricesPath('A'), csvOf(batch));
  expect(await answersOf(api(), 'A')).toEqual(undisturbed);
}

test('an embedded server that is killed during writes and jobs loses nothing', async () => {
  let server = await Volcast.start();
  const kill = async () => (server = await server.process.kill().then(() => server.restart()));
  await postThroughKills(() => server, [kill, kill, kill, kill], 1);
});

describeWithRedis('a fleet', () => {
  test('loses nothing when its API, its worker and Redis are killed during writes and jobs', async () => {
    let redis = await startRedis();
    const env = { ...redis.env, VOLCAST_JOB_LEASE_SECONDS: 2 };
    let [api, worker] = await Promise.all([
      Volcast.start({ ...env, VOLCAST_WORKERS: 0 }),
      Volcast.start(env, 'worker'),
    ]);
    const killApi = async () => (api = await api.process.kill().then(() => api.restart()));
    const killWorker = async () => (worker = await worker.process.kill().then(() => worker.restart()));
    const killRedis = async () => (redis = await redis.kill().then(() => redis.restart()));
    await postThroughKills(() => api, [killRedis, killApi, killWorker, killRedis, killApi], 2);
  });
});

describeOnBothBackEnds('concurrent writers', (newStore, shared) => {
  let servers: Volcast[];
  beforeAll(async () => {
    const env = await newStore();
    const first = await Volcast.start(env);
    servers = [first, shared ? await Volcast.start(env) : first];
  });

  test('lose no price, and leave no stale day or forecast on any instance', async () => {
    await servers[0].ok('POST', pricesPath('A'), days.csv(0, FIRST_DAYS));
    await Promise.all(servers.map((server) => answersOf(server, 'A')));
    await Promise.all(
      batches.map((batch, index) =>
        servers[(index + Math.floor(index / 6)) % 2].ok('POST', pricesPath('A'), csvOf(batch)),
      ),
    );
    expect((await storedPrices(servers[0].env, 'A')).size).toBe(days.times.length);
    for (const server of servers) expect(await answersOf(server, 'A')).toEqual(undisturbed);
  });

  test('never get the results of a deleted series from the one that took its name', async () => {
    const [writer, reader] = servers;
    await writer.ok('POST', pricesPath('B'), simulatedDays(DAYS, 2).csv());
    const [, { fitId }] = await answersOf(reader, 'B');
    await writer.ok('DELETE', '/v1/series/B');
    expect((await reader.send('GET', '/v1/series/B/var?wait=60')).status).toBe(404);
    await writer.ok('POST', pricesPath('B'), days.csv());
    expect(await answersOf(reader, 'B')).toEqual(undisturbed);
    expect((await reader.send('GET', `/v1/series/B/fits/${fitId}`)).status).toBe(404);
  });
});

if (process.platform === 'linux') {
  test('a kill during a large upload leaves no temporary file', async () => {
    const TMPDIR = scratchFolder();
    const server = await Volcast.start({ TMPDIR });
    const large = days.csv(0, 1) + `${' '.repeat(999)}\n`.repeat(12_000);
    expect((await server.ok('POST', pricesPath('A'), large)).accepted).toBe(days.rowOf(1));

    const descriptors = `/proc/${server.process.child.pid}/fd`;
    const targetOf = (name: string) => {
      try {
        return readlinkSync(`${descriptors}/${name}`);
      } catch {
        return 'closed since';
      }
    };
    const spooled = () =>
      readdirSync(descriptors)
        .map(targetOf)
        .filter((path) => path.startsWith(TMPDIR));
    await eventually(() => spooled().length === 0, 'the first file to be closed');
    request(server.url + pricesPath('A'), { method: 'POST' })
      .on('error', () => undefined)
      .write(large);
    await eventually(
      () => spooled().some((path) => path.endsWith('(deleted)')),
      'the upload to reach a file',
    );
    await server.process.kill();
    expect(readdirSync(TMPDIR)).toEqual([]);
  });
}
