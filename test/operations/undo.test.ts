import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describeOnBothBackEnds } from '../support/backends.js';
import { grpcClient, present } from '../support/grpc-client.js';
import { describeWithRedis } from '../support/optional.js';
import { scratchFolder } from '../support/processes.js';
import { startRedis } from '../support/redis.js';
import { pricesPath, simulatedDays } from '../support/simulated.js';
import { csvOf, EXECUTABLE, launchVolcast, Volcast } from '../support/volcast.js';

const days = simulatedDays(40);
const wrongFile = csvOf(
  { times: days.times, prices: days.prices.map((price) => 13 * price) },
  days.rowOf(36),
);
const path = '/v1/series/A';
const held = async (server: Volcast) => [
  await server.get(`${path}/prices?format=csv`),
  await server.get(`${path}/realized?format=csv`),
];

describeOnBothBackEnds('an undo', (newStore) => {
  test('survives a kill and a backup, and only one of two at once is taken', async () => {
    const first = await Volcast.start(await newStore());
    await first.ok('POST', pricesPath('A'), days.csv());
    const right = await held(first);
    const { change } = await first.ok('POST', pricesPath('A'), wrongFile);
    const wrong = await held(first);
    await first.process.kill();

    const [backup, env] = [join(scratchFolder(), 'backup'), await newStore()];
    expect(await launchVolcast(['export', backup], first.env).exit).toBe(0);
    expect(await launchVolcast(['import', backup], env).exit).toBe(0);
    const server = await Volcast.start(env);
    const replies = await Promise.all(
      [0, 1].map(() => server.send('POST', `${path}/changes/${change}/undo`)),
    );
    expect(replies.map(({ status }) => status).sort()).toEqual([200, 409]);
    expect(await held(server)).toEqual(right);

    const grpc = grpcClient(server.grpcPort);
    const listed = await grpc.call('listChanges', { symbol: 'A' });
    expect(present(listed)).toEqual(present(await server.get(`${path}/changes`)));
    expect(await grpc.call('undoChange', { symbol: 'A', id: listed.changes[0].id })).toMatchObject({
      replacedDays: 4,
    });
    expect(await held(server)).toEqual(wrong);
  });
});

describeWithRedis('a Redis at maxmemory', () => {
  test('deletes a range, and gives up the undo data to do so', async () => {
    const redis = await startRedis();
    const server = await Volcast.start(redis.env);
    await server.ok('POST', pricesPath('A'), days.csv());
    await server.ok('POST', pricesPath('A'), wrongFile);
    await redis.cli('config', 'set', 'maxmemory', 1);
    expect(await server.ok('DELETE', `${path}/prices?from=2023-01-03&to=2023-01-04`)).toMatchObject({
      deleted: days.rowOf(2),
      warnings: [{ code: 'undo_not_kept' }],
    });
    expect((await server.get(`${path}/changes`)).changes.map(({ undoable }) => undoable)).toEqual([
      false,
      false,
      false,
    ]);
  });
});

test('the command line lists, undoes, adjusts and acknowledges', async () => {
  const server = await Volcast.start();
  const run = (...args: string[]) =>
    promisify(execFile)(process.execPath, [EXECUTABLE, ...args, '--url', server.url]).then(
      ({ stdout }) => stdout,
      ({ stderr }) => stderr,
    );
  await server.ok('POST', pricesPath('A'), days.csv());
  const [{ date }] = (await server.ok('POST', pricesPath('A'), wrongFile)).warnings;
  expect(await run('acknowledge', 'A', date)).toBe(
    `A: acknowledged other_instrument of ${date} (change 3)\n`,
  );
  expect(await run('undo', 'A', '1')).toMatch(
    /Change 2, .* touched the same days.*`volcast undo <symbol> 2`/,
  );
  expect(await run('undo', 'A', '2')).toBe('A: undid change 2, on 4 days (change 4)\n');
  expect(await run('adjust', 'A', date, '--split', '4')).toBe(
    `A: prices before ${date} are multiplied by 0.25 (change 5)\n`,
  );
  expect(await run('changes', 'A')).toMatch(/^ 2 .* prices .* 4 +done by 4$/m);
});
