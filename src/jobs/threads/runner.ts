import type { Store } from '../../store/store.js';
import { runTask, type TaskInput, type TaskName, type TaskResult } from '../tasks/index.js';

export interface TaskControl {
  /** Ends the task's thread. */
  signal?: AbortSignal;
  progress?: (fraction: number) => void;
}

export interface TaskRunner {
  /** How many tasks can run at once. */
  readonly size: number;
  run<Name extends TaskName>(
    name: Name,
    input: TaskInput<Name>,
    control?: TaskControl,
  ): Promise<TaskResult<Name>>;
}

/** The thread died, as when it runs out of memory. The task itself may be sound. */
export class ThreadLost extends Error {}

/** Runs tasks on the caller's own thread: for those that cost less than a trip to another. */
export function inlineRunner(store: Store): TaskRunner {
  return {
    size: 1,
    run: (name, input, control) =>
      runTask(name, { store, progress: (fraction) => control?.progress?.(fraction) }, input),
  };
}
