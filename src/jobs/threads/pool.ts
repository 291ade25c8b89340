import { MessageChannel } from 'node:worker_threads';
import { Piscina } from 'piscina';
import type { Store } from '../../store/store.js';
import type { TaskInput, TaskName, TaskResult } from '../tasks/index.js';
import { settle, unwrap, type Settled, type ToMainThread, type ToWorkerThread } from './protocol.js';
import { ThreadLost, type TaskControl, type TaskRunner } from './runner.js';
import type { ThreadTask } from './thread.js';

export interface PoolOptions {
  threads: number;
  /** Threads that are started at once and never idle away. */
  warm: number;
  /** Above 0, the pool gives way to other threads when cores are short. */
  niceness: number;
}

const IDLE_MS = 300_000;

export class ThreadPool implements TaskRunner {
  readonly size: number;
  private readonly piscina: Piscina<ThreadTask, Settled>;

  constructor(
    private readonly store: Store,
    { threads, warm, niceness }: PoolOptions,
  ) {
    this.size = threads;
    this.piscina = new Piscina({
      filename: new URL('./thread.js', import.meta.url).href,
      minThreads: warm,
      maxThreads: threads,
      idleTimeout: IDLE_MS,
      workerData: { niceness },
      recordTiming: false,
    });
    // An idle thread's death reaches no task, and the pool replaces it.
    this.piscina.on('error', () => undefined);
  }

  async run<Name extends TaskName>(
    name: Name,
    input: TaskInput<Name>,
    control: TaskControl = {},
  ): Promise<TaskResult<Name>> {
    const { port1: here, port2: port } = new MessageChannel();
    here.on('message', (message: ToMainThread) => {
      if ('progress' in message) return control.progress?.(message.progress);
      const method = this.store[message.method].bind(this.store) as (...args: unknown[]) => Promise<unknown>;
      void settle(() => method(...message.args)).then((reply) =>
        here.postMessage({ call: message.call, ...reply } satisfies ToWorkerThread),
      );
    });
    const settled = await this.piscina
      .run({ name, input, port }, { transferList: [port], signal: control.signal })
      .catch((error: Error) => {
        throw control.signal?.aborted ? error : new ThreadLost(error.message);
      })
      .finally(() => here.close());
    return unwrap(settled) as TaskResult<Name>;
  }

  close(): Promise<void> {
    return this.piscina.destroy();
  }
}
