import { execFileSync } from 'node:child_process';
import { eventually, freePort, Launched, scratchFolder } from './processes.js';

/** A persistent Redis of the test's own. `restart` brings it back on the same port and data. */
export async function startRedis(settings: string[] = [], port?: number, folder = scratchFolder()) {
  port ??= await freePort();
  const process = new Launched('redis-server', [
    '--bind',
    '127.0.0.1',
    '--port',
    port,
    '--dir',
    folder,
    '--appendonly',
    'yes',
    '--appendfsync',
    'always',
    ...settings,
  ]);
  await process.says(/Ready to accept connections/);
  const url = `redis://127.0.0.1:${port}`;
  return {
    url,
    port,
    env: { VOLCAST_REDIS_URL: url },
    process,
    cli: (...args: (string | number)[]) => redisCli(port, ...args),
    kill: () => process.kill(),
    restart: () => startRedis(settings, port, folder),
  };
}

function redisCli(port: number, ...args: (string | number)[]) {
  return execFileSync('redis-cli', ['-h', '127.0.0.1', '-p', port, ...args].map(String), {
    encoding: 'utf8',
  }).trim();
}

/** A Redis Cluster of three primaries. */
export async function startCluster() {
  const nodes = [];
  for (const slots of [
    [0, 5460],
    [5461, 10922],
    [10923, 16383],
  ]) {
    const bus = await freePort();
    const node = await startRedis(['--cluster-enabled', 'yes', '--cluster-port', String(bus)]);
    node.cli('cluster', 'addslotsrange', ...slots);
    node.cli('cluster', 'set-config-epoch', nodes.length + 1);
    for (const other of nodes) other.cli('cluster', 'meet', '127.0.0.1', node.port, bus);
    nodes.push(node);
  }
  const formed = (node) => /cluster_state:ok/.test(node.cli('cluster', 'info'));
  for (const node of nodes) await eventually(() => formed(node), 'the cluster to form');
  return { nodes, url: nodes[0].url, env: { ...nodes[0].env, VOLCAST_REDIS_CLUSTER: 'true' } };
}
