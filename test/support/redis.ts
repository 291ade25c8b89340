import { freePort, Launched, scratchFolder } from './processes.js';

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
    ...settings,
  ]);
  await process.says(/Ready to accept connections/);
  const url = `redis://127.0.0.1:${port}`;
  return {
    url,
    port,
    env: { VOLCAST_REDIS_URL: url },
    process,
    kill: () => process.kill(),
    restart: () => startRedis(settings, port, folder),
  };
}
