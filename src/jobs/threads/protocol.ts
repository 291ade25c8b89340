import { Problem, type ProblemData } from '../../engine/problem.js';
import type { Store } from '../../store/store.js';

/** An outcome that can cross between threads, where an error would lose its class. */
export type Settled<Value = unknown> = { value: Value } | { problem: ProblemData } | { fault: string };

export type ToMainThread = { call: number; method: keyof Store; args: unknown[] } | { progress: number };
export type ToWorkerThread = { call: number } & Settled;

export async function settle<Value>(action: () => Promise<Value>): Promise<Settled<Value>> {
  try {
    return { value: await action() };
  } catch (error) {
    if (error instanceof Problem) return { problem: error.toJSON() };
    return { fault: error instanceof Error ? (error.stack ?? error.message) : String(error) };
  }
}

export function unwrap<Value>(settled: Settled<Value>): Value {
  if ('problem' in settled) throw Problem.from(settled.problem);
  if ('fault' in settled) throw new Error(settled.fault);
  return settled.value;
}
