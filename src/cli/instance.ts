// What `serve` and `worker` both are: a back end, engine threads, access checks, metrics and a log.
import type { AddressInfo } from 'node:net';
import type { FastifyInstance } from 'fastify';
import { destination, pino, stdTimeFunctions, type Logger } from 'pino';
import { Guard } from '../api/access/guard.js';
import type { Gateway } from '../api/gateway.js';
import { pathOf } from '../api/paths.js';
import { Metrics } from '../api/metrics.js';
import { Problem } from '../engine/problem.js';
import type { JobQueue } from '../jobs/job.js';
import { LocalQueue } from '../jobs/queues/local-queue.js';
import { ThreadPool } from '../jobs/threads/pool.js';
import { perTier, TIERS, type Tier } from '../jobs/tiers.js';
import { createRunner, type JobObserver } from '../jobs/worker.js';
import { subjectFields } from '../service/jobs.js';
import { MemoryStore } from '../store/memory-store.js';
import { startChangeSweeper } from '../store/series/changes/sweeper.js';
import { openBackend, type Backend } from './backend.js';
import type { Settings } from './settings.js';

export interface Instance extends Omit<Gateway, 'service'>, Pick<Backend, 'store' | 'queue'> {
  /** Opens a queue in memory, whose jobs this process runs whatever its number of workers. */
  openStandby: () => Promise<JobQueue>;
  /** Starts to take jobs. */
  work: () => Promise<void>;
  /** Makes the readiness check fail. */
  retire: () => void;
  /** Hands running jobs back, and closes the back end. */
  close: () => Promise<void>;
}

/** Their jobs take less time than a thread takes to start, so they keep one ready. */
const WARM_TIERS: Tier[] = ['standard', 'interactive'];
const STANDBY_JOURNAL_BYTES = 8 * 2 ** 20;

function createLog(level: string): Logger {
  const stream = destination({ sync: true });
  // A log that cannot be written, as on a full disk, must not end the service.
  stream.on('error', () => undefined);
  return pino(
    {
      level,
      base: { pid: process.pid },
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
    },
    stream,
  );
}

export async function openInstance(settings: Settings): Promise<Instance> {
  const log = createLog(settings.logLevel);
  for (const warning of settings.warnings) log.warn(warning);
  const { store, queue, close } = await openBackend(settings, log);
  const metrics = new Metrics(store, queue, settings.workers);
  const pools: ThreadPool[] = [];
  let retired = false;

  const queues = [queue];
  const stopSweeping = startChangeSweeper(store, (error) => {
    if (!(error instanceof Problem)) log.error({ err: error }, 'removing old changes failed');
  });

  const observer: JobObserver = {
    ended: (job, outcome, timing) => {
      metrics.jobEnded(job, outcome, timing);
      const result = outcome.state === 'succeeded' ? pathOf(outcome.result) : undefined;
      const entry = {
        job: job.id,
        ...subjectFields(job),
        ...outcome,
        result,
        ms: Math.round(1000 * timing.seconds),
      };
      log[job.kind === 'forecast' && result ? 'debug' : 'info'](entry, 'job ended');
    },
    unconverged: (model) => metrics.fitDidNotConverge(model),
    fault: (job, error) => log.error({ err: error, job: job.id, ...subjectFields(job) }, 'job failed'),
  };

  const runJobs = (from: JobQueue, threads: number, warm: number): Promise<void> => {
    const tiers = perTier(
      (tier) =>
        new ThreadPool(store, {
          threads,
          warm: WARM_TIERS.includes(tier) ? warm : 0,
          niceness: TIERS[tier].niceness,
        }),
    );
    pools.push(...Object.values(tiers));
    return from.work(createRunner(tiers, observer), threads);
  };

  return {
    store,
    queue,
    log,
    metrics,
    guard: new Guard(settings.access),
    tls: settings.tls,
    checkReady: async () => {
      if (retired) throw new Problem('unavailable', 'shutting_down', 'This instance is shutting down.');
      await Promise.all([store.ping(), queue.depth('interactive')]);
    },
    openStandby: async () => {
      const standby = await LocalQueue.open(new MemoryStore({ cacheBytes: STANDBY_JOURNAL_BYTES }));
      queues.push(standby);
      await runJobs(standby, 1, 0);
      return standby;
    },
    work: async () => {
      if (settings.workers > 0) await runJobs(queue, settings.workers, 1);
    },
    retire: () => void (retired = true),
    close: async () => {
      stopSweeping();
      await Promise.all(queues.map((each) => each.close()));
      await Promise.all(pools.map((pool) => pool.close()));
      await close();
    },
  };
}

export function cannotListen(variable: string, { host }: Settings, port: number, error: unknown): Problem {
  const { message } = error as Error;
  const cause = message.includes('EADDRINUSE') ? 'it is in use' : message;
  return new Problem(
    'unavailable',
    'cannot_listen',
    `Cannot listen on ${host} port ${port}: ${cause}. Set ${variable} or VOLCAST_HOST.`,
  );
}

/** Resolves to the server's URL. */
export async function listen(app: FastifyInstance, settings: Settings): Promise<string> {
  const { host, httpPort, tls } = settings;
  await app.listen({ host, port: httpPort }).catch((error: unknown) => {
    throw cannotListen('VOLCAST_HTTP_PORT', settings, httpPort, error);
  });
  return `${tls ? 'https' : 'http'}://${host.includes(':') ? `[${host}]` : host}:${(app.server.address() as AddressInfo).port}`;
}

/** BullMQ goes on reconnecting if Redis was down when it was closed, which would keep the process alive. */
export function exitSoon(): void {
  setTimeout(() => process.exit(), 200).unref();
}

/** Resolves at the first SIGTERM or SIGINT. A second signal ends the process at once. */
export function untilSignal(): Promise<void> {
  return new Promise((resolve) => {
    const heed = (): void => {
      process.off('SIGTERM', heed).off('SIGINT', heed);
      resolve();
    };
    process.on('SIGTERM', heed).on('SIGINT', heed);
  });
}
