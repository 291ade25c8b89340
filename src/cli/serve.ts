import { setTimeout as sleep } from 'node:timers/promises';
import { startGrpcServer } from '../api/grpc/grpc-server.js';
import { createRestServer } from '../api/rest/rest-server.js';
import { Problem } from '../engine/problem.js';
import { ThreadPool } from '../jobs/threads/pool.js';
import { Refresher } from '../service/forecasts/refresher.js';
import { createService, type Service } from '../service/service.js';
import { cannotListen, exitSoon, listen, openInstance, untilSignal, type Instance } from './instance.js';
import { readSettings, type Settings } from './settings.js';

/** While draining, callers who wait for a job get this long before they are given the job instead. */
const WAIT_GRACE_MS = 5000;
/** Within the 30 seconds that Kubernetes allows. */
const DRAIN_MS = 20_000;
const FILE_THREADS = 2;

export interface RunningServer {
  url: string;
  grpcPort: number;
  service: Service;
  stop(): Promise<void>;
}

async function assemble(
  { store, queue, openStandby, metrics, log }: Instance,
  { queueLimits }: Settings,
): Promise<{ service: Service; refresher: Refresher; pools: ThreadPool[] }> {
  const threads = new ThreadPool(store, { threads: FILE_THREADS, warm: 0, niceness: 5 });
  const readThreads = new ThreadPool(store, { threads: FILE_THREADS, warm: 0, niceness: 10 });
  const service = createService({
    store,
    queue,
    standby: await openStandby(),
    threads,
    readThreads,
    queueLimits,
    observer: {
      cacheLookup: (hit) => metrics.cacheLookup(hit),
      pricesAccepted: (rows) => metrics.pricesAccepted(rows),
      seriesChanged: (symbol) => refresher.seriesChanged(symbol),
      portfolioChanged: (name) => refresher.portfolioChanged(name),
    },
  });
  const refresher: Refresher = new Refresher(service, {
    counted: (...counts) => metrics.seriesCounted(...counts),
    limitsMeasured: (portfolio, limits) => metrics.limitsMeasured(portfolio, limits),
    fault: (error) => log.error({ err: error }, 'refreshing forecasts failed'),
  });
  return { service, refresher, pools: [threads, readThreads] };
}

export async function startServer(settings: Settings): Promise<RunningServer> {
  const { host, httpPort, grpcPort, workers, redis, dataDir } = settings;
  if (httpPort === grpcPort && httpPort !== 0) {
    throw new Problem(
      'invalid',
      'invalid_setting',
      `VOLCAST_HTTP_PORT and VOLCAST_GRPC_PORT are both ${httpPort}. Give each its own.`,
    );
  }
  const instance = await openInstance(settings);
  const { log } = instance;
  if (workers === 0 && !redis) log.warn('VOLCAST_WORKERS is 0 and there is no Redis, so no job will run');
  const { service, refresher, pools } = await assemble(instance, settings);
  const gateway = { ...instance, service };
  const rest = await createRestServer(gateway);
  // gRPC first: once /readyz answers, both ports do.
  const grpc = await startGrpcServer(gateway, host, grpcPort).catch((error: unknown) => {
    throw cannotListen('VOLCAST_GRPC_PORT', settings, grpcPort, error);
  });
  const url = await listen(rest, settings);
  await instance.work();
  refresher.start();
  log.info(
    { url, grpcPort: grpc.port, store: redis ? 'redis' : dataDir, workers },
    `volcast is listening on ${url}`,
  );

  const stop = async (): Promise<void> => {
    log.info('draining');
    instance.retire();
    refresher.stop();
    const grace = setTimeout(() => service.stopping.abort(), WAIT_GRACE_MS);
    // A connection that was busy when closing began would otherwise be kept alive.
    const closeIdle = setInterval(() => rest.server.closeIdleConnections(), 50);
    await Promise.race([
      Promise.all([rest.close(), grpc.drain()]),
      sleep(DRAIN_MS, undefined, { ref: false }),
    ]);
    clearTimeout(grace);
    clearInterval(closeIdle);
    rest.server.closeAllConnections();
    grpc.destroy();
    await Promise.all(pools.map((pool) => pool.close()));
    await instance.close();
    log.info('stopped');
  };
  return { url, grpcPort: grpc.port, service, stop };
}

export async function serve(): Promise<void> {
  const signalled = untilSignal();
  const server = await startServer(readSettings(process.env));
  await signalled;
  await server.stop();
  exitSoon();
}
