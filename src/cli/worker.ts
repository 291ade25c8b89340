import { createHttpServer } from '../api/rest/http-server.js';
import { Problem } from '../engine/problem.js';
import { exitSoon, listen, openInstance, untilSignal } from './instance.js';
import { readSettings } from './settings.js';

/** Runs jobs from Redis, and serves health and metrics. */
export async function worker(): Promise<void> {
  const signalled = untilSignal();
  const settings = readSettings(process.env);
  if (!settings.redis) {
    throw new Problem(
      'invalid',
      'invalid_setting',
      'A worker takes its jobs from Redis: set VOLCAST_REDIS_URL. Without Redis, `volcast serve` runs its own workers.',
    );
  }
  if (settings.workers === 0)
    throw new Problem(
      'invalid',
      'invalid_setting',
      'VOLCAST_WORKERS is 0, so this worker would run nothing.',
    );
  const instance = await openInstance(settings);
  const app = await createHttpServer(instance);
  const url = await listen(app, settings);
  await instance.work();
  instance.log.info({ url, workers: settings.workers }, 'the worker is taking jobs');
  await signalled;
  instance.retire();
  await instance.close();
  await app.close();
  instance.log.info('stopped');
  exitSoon();
}
