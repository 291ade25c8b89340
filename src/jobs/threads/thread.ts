// The entry of a worker thread.
import { setPriority } from 'node:os';
import type { MessagePort } from 'node:worker_threads';
import { workerData } from 'piscina';
import type { Store } from '../../store/store.js';
import { runTask, type TaskInput, type TaskName } from '../tasks/index.js';
import { settle, unwrap, type Settled, type ToMainThread, type ToWorkerThread } from './protocol.js';

export interface ThreadTask {
  name: TaskName;
  input: unknown;
  port: MessagePort;
}

const PROGRESS_EVERY_MS = 100;

// Only on Linux is a priority a thread's own; elsewhere it would slow the whole process.
const { niceness } = workerData as { niceness: number };
if (niceness > 0 && process.platform === 'linux') {
  try {
    setPriority(niceness);
  } catch {
    // The process is nicer than that already.
  }
}

/** The main thread owns the connections; tasks reach its store through the port. */
function remoteStore(port: MessagePort): Store {
  const waiting = new Map<number, (reply: Settled) => void>();
  let calls = 0;
  port.on('message', (reply: ToWorkerThread) => {
    waiting.get(reply.call)?.(reply);
    waiting.delete(reply.call);
  });
  return new Proxy({} as Store, {
    get:
      (_, method: keyof Store) =>
      (...args: unknown[]) =>
        new Promise<Settled>((resolve) => {
          waiting.set(++calls, resolve);
          port.postMessage({ call: calls, method, args } satisfies ToMainThread);
        }).then(unwrap),
  });
}

export default function runOnThread({ name, input, port }: ThreadTask): Promise<Settled> {
  let reportedAt = 0;
  const progress = (fraction: number): void => {
    if (performance.now() - reportedAt < PROGRESS_EVERY_MS) return;
    reportedAt = performance.now();
    port.postMessage({ progress: fraction } satisfies ToMainThread);
  };
  return settle(() => runTask(name, { store: remoteStore(port), progress }, input as TaskInput<typeof name>));
}
