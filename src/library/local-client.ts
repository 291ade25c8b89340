// Calls the operations of a service in memory, as a transport would.
import { Problem } from '../engine/problem.js';
import { followJob } from '../jobs/follow.js';
import type { JobReply } from '../service/jobs.js';
import { Pending, type Call, type Operation } from '../service/operation.js';
import { OPERATIONS, type OperationName } from '../service/operations.js';
import type { LocalService } from './local-service.js';

type Parts<Name extends OperationName> =
  (typeof OPERATIONS)[Name] extends Operation<infer Input, infer Output> ? [Input, Output] : never;

/** The options of an operation of the API. */
export type Options<Name extends OperationName> = Omit<Parts<Name>[0], 'symbol' | 'name' | 'wait'>;
/** The API's reply to it. */
export type Reply<Name extends OperationName> = Exclude<Parts<Name>[1], Pending>;

export interface RunOptions {
  /** Worker threads to spread the work over. With 0, the default, it runs on the caller's. */
  threads?: number;
  /** Called with a fraction from 0 to 1. */
  onProgress?: (fraction: number) => void;
}

export function withoutUndefined(options: object): object {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

/** There is no log to look in, so a fault of ours is thrown as it is. */
function withCause(local: LocalService, error: unknown): unknown {
  return error instanceof Problem && error.code === 'internal_error' ? (local.fault ?? error) : error;
}

/** Gives the operation's reply, however long that takes. */
export async function ask<Name extends OperationName>(
  local: LocalService,
  name: Name,
  fields: object,
  call: Call = {},
): Promise<Reply<Name>> {
  const operation = OPERATIONS[name] as Operation<unknown>;
  const input = operation.check(withoutUndefined(fields));
  for (;;) {
    const reply = await operation
      .run(local.service, input, { ...call, whole: true })
      .catch((error: unknown) => {
        throw withCause(local, error);
      });
    // A copy, since the service keeps what it has answered.
    if (!(reply instanceof Pending)) return structuredClone(reply) as Reply<Name>;
  }
}

/** Waits for a job, and gives the id of what it made. */
export async function finishJob(
  local: LocalService,
  { id }: JobReply,
  onProgress?: RunOptions['onProgress'],
): Promise<string> {
  const { queue, stopping } = local.service;
  for await (const { progress, result, error } of followJob(queue, id, stopping.signal)) {
    onProgress?.(progress);
    if (error) throw withCause(local, Problem.from(error));
    if (result?.id) return result.id;
  }
  throw new Error(`Job ${id} ended without a result.`);
}
