import { setImmediate as nextTurn } from 'node:timers/promises';
import { Problem } from '../../engine/problem.js';
import type { TaskInput, TaskName, TaskResult } from '../../jobs/tasks/index.js';
import { inlineRunner, ThreadLost, type TaskRunner } from '../../jobs/threads/runner.js';
import type { Upload } from '../../jobs/upload.js';
import { checkSymbol } from '../../store/series/symbol.js';
import type { Call } from '../operation.js';
import type { Service } from '../service.js';

/** About a day of prices, which takes less time to read than to hand to a thread. */
const MOST_INLINE_BYTES = 16_384;
/** gzip, zip and Parquet: their size says little about their work. */
const PACKED = /^(1f8b|504b|50415231)/;

export function uploadOf({ upload }: Call): Upload {
  return upload ?? { layout: 'file', bytes: new Uint8Array() };
}

export function isLight(upload: Upload): boolean {
  if (!('bytes' in upload) || upload.bytes.length > MOST_INLINE_BYTES) return false;
  return !PACKED.test(Buffer.from(upload.bytes.subarray(0, 4)).toString('hex'));
}

let lastTurn: Promise<void> = Promise.resolve();

/** One caller goes on in each turn of the event loop, so that a read waits for one light task and not for a burst. */
function ownTurn(): Promise<void> {
  return (lastTurn = lastTurn.then(() => nextTurn()));
}

async function runOn<Name extends TaskName>(
  threads: TaskRunner,
  name: Name,
  input: TaskInput<Name>,
): Promise<TaskResult<Name>> {
  try {
    return await threads.run(name, input);
  } catch (error) {
    if (!(error instanceof ThreadLost)) throw error;
    const detail = `The thread that worked on this request ended (${error.message}). Send it again, in smaller parts if it was large.`;
    throw new Problem('unavailable', 'thread_lost', detail);
  }
}

/** Runs a task on a thread that is kept for writes, or here when it is light. */
export async function runTask<Name extends TaskName>(
  service: Service,
  name: Name,
  input: TaskInput<Name>,
  light = false,
): Promise<TaskResult<Name>> {
  if (light) await ownTurn();
  return runOn(light ? inlineRunner(service.store) : service.threads, name, input);
}

/** Runs a task that stores nothing, when it is its caller's turn at the threads for reads. */
export async function runRead<Name extends TaskName>(
  service: Service,
  name: Name,
  input: TaskInput<Name>,
  { caller }: Call,
): Promise<TaskResult<Name>> {
  await service.readers.take(caller);
  return runOn(service.readThreads, name, input).finally(() => service.readers.pass());
}

/** Runs a task that changes a series. */
export async function write<Name extends TaskName>(
  service: Service,
  name: Name,
  input: TaskInput<Name> & { symbol: string },
  light = false,
): Promise<TaskResult<Name>> {
  checkSymbol(input.symbol);
  const result = await service.writers.run(input.symbol, () => runTask(service, name, input, light));
  service.observer.seriesChanged?.(input.symbol);
  return result;
}
