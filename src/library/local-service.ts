import { LocalQueue } from '../jobs/queues/local-queue.js';
import { inlineRunner, type TaskRunner } from '../jobs/threads/runner.js';
import { perTier } from '../jobs/tiers.js';
import { createRunner } from '../jobs/worker.js';
import { createService, type Service } from '../service/service.js';
import { MemoryStore } from '../store/memory-store.js';
import type { Store } from '../store/store.js';

export interface LocalService {
  service: Service;
  /** The cause of the last `internal_error`, which a server would have logged. */
  fault?: unknown;
  /** Runs the action with backtests spread over that many threads, which end with it. */
  withThreads<Result>(threads: number, action: () => Promise<Result>): Promise<Result>;
}

async function threadPool(store: Store, threads: number): Promise<TaskRunner & { close(): Promise<void> }> {
  const { ThreadPool } = await import('../jobs/threads/pool.js');
  return new ThreadPool(store, { threads, warm: threads, niceness: 0 });
}

/** The service itself, on a store in memory and with no server around it. So its numbers are the API's. */
export async function createLocalService(): Promise<LocalService> {
  const store = new MemoryStore();
  const [queue, inline] = [await LocalQueue.open(store), inlineRunner(store)];
  const tiers = perTier(() => inline);
  const local: LocalService = {
    service: createService({
      store,
      queue,
      threads: inline,
      queueLimits: { interactive: Infinity, batch: Infinity },
    }),
    withThreads: (threads, action) =>
      // One at a time, since each lends the backtests its own pool.
      local.service.writers.run('', async () => {
        const pool = threads > 0 ? await threadPool(store, threads) : undefined;
        tiers.batch = pool ?? inline;
        try {
          return await action();
        } finally {
          await pool?.close();
        }
      }),
  };
  const ignore = (): void => undefined;
  await queue.work(
    createRunner(tiers, {
      ended: ignore,
      unconverged: ignore,
      fault: (_job, error) => (local.fault = error),
    }),
    1,
  );
  return local;
}
