import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { connectRedis, nextAttempt } from '../../src/store/redis/connection.js';
import { versionFault } from '../../src/store/redis/server-info.js';
import { describeWithRedis } from '../support/optional.js';
import { eventually, freePort, scratchFolder } from '../support/processes.js';
import { startCluster, startRedis } from '../support/redis.js';
import { pricesPath, simulatedDays } from '../support/simulated.js';
import { launchVolcast, Volcast } from '../support/volcast.js';

const days = simulatedDays(70);

const untilReady = (server: Volcast) =>
  eventually(async () => (await server.send('GET', '/readyz')).status === 200, 'readiness');

async function expectToServe(server: Volcast, symbol: string) {
  await server.ok('POST', pricesPath(symbol), days.csv());
  expect((await server.get(`/v1/series/${symbol}/var?wait=60`)).results[0].var).toBeGreaterThan(0);
}

async function expectOutage(server: Volcast) {
  const started = Date.now();
  const replies = await Promise.all([
    server.send('GET', '/readyz'),
    server.send('GET', '/v1/series/A/var'),
    server.send('GET', '/v1/var?symbols=A,B'),
    server.send('GET', '/v1/jobs/fit-1'),
    server.send('POST', pricesPath('A'), days.csv(0, 1)),
  ]);
  expect(Date.now() - started).toBeLessThan(8000);
  for (const { status, headers, body } of replies)
    expect([status, headers.get('retry-after'), body.code]).toEqual([503, '1', 'store_unavailable']);
  expect((await server.send('GET', '/healthz')).status).toBe(200);
}

async function refusal(env) {
  const server = launchVolcast(['serve'], { VOLCAST_HTTP_PORT: 0, VOLCAST_GRPC_PORT: 0, ...env });
  await server.says(/^volcast: /m);
  expect(await server.exit).toBe(1);
  return server.output;
}

describeWithRedis('with Redis', () => {
  describe('that comes and goes', () => {
    let redis;
    let server: Volcast;

    test('it starts before Redis, and serves once that is up', async () => {
      const port = await freePort();
      server = await Volcast.start({ VOLCAST_REDIS_URL: `redis://127.0.0.1:${port}` });
      await expectOutage(server);
      redis = await startRedis([], port);
      await untilReady(server);
      await expectToServe(server, 'A');
      expect(server.process.output).toMatch(/Redis cannot be reached.*Redis is back/s);
      expect(server.process.output).not.toMatch(/"level":"warn"/);
    });

    test('a dead Redis gives 503, and the service recovers by itself', async () => {
      await redis.kill();
      await expectOutage(server);
      expect(await server.get('/metrics')).toMatch(/^volcast_store_up 0$/m);
      redis = await redis.restart();
      await untilReady(server);
      await expectToServe(server, 'B');
    });

    test('so does one that holds its connections and never answers', async () => {
      redis.process.child.kill('SIGSTOP');
      await expectOutage(server).finally(() => redis.process.child.kill('SIGCONT'));
      await untilReady(server);
      await expectToServe(server, 'C');
    });

    test('at maxmemory writes get 507, reads go on, and workers wait without spinning', async () => {
      redis.cli('config', 'set', 'maxmemory', 1);
      for (const reply of [
        await server.send('POST', pricesPath('D'), days.csv()),
        await server.send('POST', pricesPath('A'), simulatedDays(1, 2).csv()),
      ])
        expect([reply.status, reply.body.detail]).toEqual([507, expect.stringMatching(/maxmemory/)]);
      expect((await server.get('/v1/series/A/var')).dataVersion).toBe(1);
      await server.ok('DELETE', '/v1/series/C');
      redis.cli('config', 'resetstat');
      await sleep(1000);
      expect(Number(/total_commands_processed:(\d+)/.exec(redis.cli('info', 'stats'))[1])).toBeLessThan(300);
      redis.cli('config', 'set', 'maxmemory', 0);
      await expectToServe(server, 'D');
    });

    test('SIGTERM ends the process while Redis is down', async () => {
      await redis.kill();
      expect(await server.process.kill('SIGTERM')).toBe(0);
    });
  });

  test('settings that can lose data draw warnings, at the start and after each reconnection', async () => {
    const redis = await startRedis(['--appendonly', 'no', '--maxmemory-policy', 'allkeys-lru']);
    const { process } = await Volcast.start(redis.env, 'worker');
    await process.says(/"warn".*maxmemory-policy is allkeys-lru.*noeviction/);
    await process.says(/"warn".*appendonly yes/);
    redis.cli('config', 'set', 'appendonly', 'yes', 'appendfsync', 'everysec');
    redis.cli('client', 'kill', 'type', 'normal');
    await process.says(/"warn".*appendfsync is everysec/);
  });

  test('a user without INFO and CONFIG is served, and told what cannot be checked', async () => {
    const redis = await startRedis();
    redis.cli(
      'acl',
      'setuser',
      'volcast',
      'on',
      '>secret',
      '~volcast:*',
      '&volcast:*',
      '+@all',
      '-info',
      '-config',
    );
    const server = await Volcast.start({ VOLCAST_REDIS_URL: redis.url.replace('//', '//volcast:secret@') });
    await server.process.says(/"warn".*does not answer INFO/);
    await server.process.says(/"warn".*does not answer CONFIG GET/);
    await expectToServe(server, 'A');
    redis.cli('acl', 'setuser', 'volcast', '-hset');
    expect((await server.send('POST', pricesPath('B'), days.csv())).body.detail).toMatch(
      /lacks a permission/,
    );
  });

  test('a script that meets a replica makes it connect anew, in the words of Redis 6.2 too', async () => {
    const redis = connectRedis(await startRedis());
    await nextAttempt(redis);
    const before = await redis.client('ID');
    const words =
      "ERR Error running script (call to f_1): @user_script:1: @user_script: 1: -READONLY You can't write against a read only replica.";
    await expect(redis.eval('return redis.error_reply(ARGV[1])', 0, words)).rejects.toThrow();
    await eventually(
      async () => (await redis.client('ID').catch(() => before)) !== before,
      'another connection',
      10_000,
    ).finally(() => redis.disconnect());
  });

  test.each([
    ['5.0.14', true],
    ['6.0.20', true],
    ['6.2.0', false],
    ['10.0.1', false],
  ])('version %s is refused: %s', async (version, refused) => {
    const server = {
      call: () => Promise.reject(new Error('unknown command')),
      info: async () => `redis_version:${version}`,
    };
    expect(await versionFault(server as any)).toEqual(
      refused ? expect.stringMatching(/needs 6.2 or later/) : undefined,
    );
  });

  test('a newer format, a missing database or a cluster that is none stops the start', async () => {
    const redis = await startRedis();
    redis.cli('set', 'volcast:format', 99);
    expect(await refusal(redis.env)).toMatch(/format version 99.*upgrade/);
    expect(await refusal({ VOLCAST_REDIS_URL: `${redis.url}/99` })).toMatch(/no database/);
    expect(await refusal({ ...redis.env, VOLCAST_REDIS_CLUSTER: 'true' })).toMatch(/not a cluster/);
  });

  test('TLS and a password work, and a wrong password or certificate stops the start', async () => {
    const [folder, port, password] = [scratchFolder(), await freePort(), 'p@ss/w0rd#'];
    const [cert, key] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
    const request =
      'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=redis -addext subjectAltName=IP:127.0.0.1';
    execFileSync('openssl', [...request.split(' '), '-out', cert, '-keyout', key], { stdio: 'ignore' });
    const tls = [
      '--tls-port',
      `${port}`,
      '--tls-cert-file',
      cert,
      '--tls-key-file',
      key,
      '--tls-auth-clients',
      'no',
    ];
    await startRedis([...tls, '--requirepass', password]);
    const withPassword = (given: string) => ({
      VOLCAST_REDIS_URL: `rediss://:${encodeURIComponent(given)}@127.0.0.1:${port}/1`,
    });

    const server = await Volcast.start({ ...withPassword(password), NODE_EXTRA_CA_CERTS: cert });
    await expectToServe(server, 'A');
    const wrong = await refusal({ ...withPassword('w0rd'), NODE_EXTRA_CA_CERTS: cert });
    const untrusted = await refusal(withPassword(password));
    expect(wrong).toMatch(/refused the user or password/);
    expect(untrusted).toMatch(/certificate.*NODE_EXTRA_CA_CERTS/);
    expect(server.process.output + wrong + untrusted).not.toContain('w0rd');
  });

  test('a cluster spreads the series over its nodes, and is served again after they restart', async () => {
    const { nodes, env } = await startCluster();
    const server = await Volcast.start(env);
    for (const symbol of 'ABCDEF') await expectToServe(server, symbol);
    for (const node of nodes) expect(node.cli('keys', '*:series')).not.toBe('');
    await Promise.all(nodes.map((node) => node.kill()));
    await expectOutage(server);
    await Promise.all(nodes.map((node) => node.restart()));
    await eventually(async () => (await server.send('GET', '/v1/series')).status === 200, 'every node');
    await untilReady(server);
    await expectToServe(server, 'G');
    expect((await server.get('/v1/series')).series).toHaveLength(7);
  });
});
