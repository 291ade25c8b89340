// The service under load: its processes, and a light HTTP client.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { openStore } from '../../dist/cli/backend.js';

const EXECUTABLE = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
/** The unit of CPU time in /proc. */
const TICKS_PER_SECOND = 100;

const children = new Set();
const scratch = mkdtempSync(join(tmpdir(), 'volcast-load-'));
process.on('SIGINT', () => process.exit(130)).on('SIGTERM', () => process.exit(143));
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
  rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
});

/** Resolves once the process has printed a line that matches. */
function launch(command, args, settings, pattern) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('VOLCAST_'));
  const env = { ...Object.fromEntries(inherited), ...settings };
  const child = spawn(command, args, { env, stdio: ['ignore', 'pipe', 'inherit'] });
  children.add(child);
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('exit', () => reject(new Error(`${command} ended before it was ready.`)));
    createInterface(child.stdout).on('line', (line) => pattern.test(line) && resolve({ child, line }));
  });
}

export async function startRedis(folder) {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const args = `--bind 127.0.0.1 --port ${port} --appendonly yes --appendfsync always`.split(' ');
  const { child } = await launch(
    'redis-server',
    [...args, '--save', '', '--dir', folder],
    {},
    /Ready to accept/,
  );
  return { child, url: `redis://127.0.0.1:${port}` };
}

/** Without the pages of the data file, which the system takes back when it needs them. Linux only. */
function resourcesOf({ pid }) {
  const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11);
  return {
    bytes: 1024 * Number(/RssAnon:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]),
    cpuSeconds: (Number(user) + Number(system)) / TICKS_PER_SECOND,
  };
}

/** One `volcast serve` with its default settings, on an empty store. */
export async function startService(backEnd) {
  const folder = mkdtempSync(join(scratch, backEnd));
  const redis = backEnd === 'redis' ? await startRedis(folder) : undefined;
  const settings = {
    VOLCAST_HTTP_PORT: '0',
    VOLCAST_GRPC_PORT: '0',
    VOLCAST_DATA_DIR: folder,
    VOLCAST_REDIS_URL: redis?.url ?? '',
  };
  const { child, line } = await launch(process.execPath, [EXECUTABLE, 'serve'], settings, /"url":/);
  const { port } = new URL(JSON.parse(line).url);
  const agent = new Agent({ keepAlive: true });

  const send = (method, path, body) =>
    new Promise((resolve) => {
      const fail = (error) => resolve({ status: 0, text: error.message });
      const call = request({ host: '127.0.0.1', port, method, path, agent }, (reply) => {
        let text = '';
        reply.setEncoding('utf8').on('data', (piece) => (text += piece));
        reply.on('error', fail).on('end', () => resolve({ status: reply.statusCode, text }));
      });
      call.on('error', fail).end(body);
    });

  return {
    send,
    openStore: () => openStore({ dataDir: folder, redis: redis && { url: redis.url } }),
    async metric(name) {
      const lines = (await send('GET', '/metrics')).text.split('\n');
      return Number(lines.find((each) => each.startsWith(`volcast_${name} `))?.split(' ')[1]);
    },
    resources: () => ({ volcast: resourcesOf(child), redis: redis && resourcesOf(redis.child) }),
    async stop() {
      agent.destroy();
      for (const each of redis ? [child, redis.child] : [child]) {
        each.kill('SIGKILL');
        await once(each, 'exit');
      }
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    },
  };
}
