import {
  Metadata,
  status as Status,
  type handleClientStreamingCall,
  type handleServerStreamingCall,
  type handleUnaryCall,
  type ServerReadableStream,
  type ServerWritableStream,
  type StatusObject,
  type UntypedHandleCall,
} from '@grpc/grpc-js';
import { Problem, type ProblemKind } from '../../engine/problem.js';
import { MAX_UNPACKED_BYTES } from '../../ingest/limits.js';
import { Spool } from '../../jobs/upload.js';
import { perform, type AnyOperation } from '../../service/operation.js';
import { OPERATIONS, type OperationName } from '../../service/operations.js';
import { logRequest, problemOf, type Gateway } from '../gateway.js';
import { ROUTES } from '../rest/routes.js';
import { showOutput } from '../shown-jobs.js';
import { untilEnd } from './client-stream.js';
import type { RpcName } from './definition.js';
import { collect, inputOf } from './messages.js';
import { STREAMS, type Stream } from './rpcs.js';
import { toMessage } from './shapes.js';

export const GRPC_STATUS: Record<ProblemKind, Status> = {
  invalid: Status.INVALID_ARGUMENT,
  unsupported: Status.INVALID_ARGUMENT,
  unprocessable: Status.FAILED_PRECONDITION,
  conflict: Status.FAILED_PRECONDITION,
  'not-found': Status.NOT_FOUND,
  unauthenticated: Status.UNAUTHENTICATED,
  forbidden: Status.PERMISSION_DENIED,
  'too-large': Status.RESOURCE_EXHAUSTED,
  busy: Status.RESOURCE_EXHAUSTED,
  'storage-full': Status.RESOURCE_EXHAUSTED,
  unavailable: Status.UNAVAILABLE,
  internal: Status.INTERNAL,
};

type AnyCall = Pick<ServerReadableStream<object, object>, 'metadata' | 'getPeer' | 'cancelled'>;

/** Admits a call, runs it, and records how it went. Resolves to its error status, if it has one. */
async function serve(
  { guard, metrics, log }: Gateway,
  { name, access }: { name: string; access: 'read' | 'write' },
  call: AnyCall,
  action: (caller: string) => Promise<void>,
): Promise<StatusObject | undefined> {
  const started = performance.now();
  let problem: Problem | undefined;
  try {
    const { caller } = guard.admit(
      access,
      call.metadata.get('authorization').at(0)?.toString(),
      call.getPeer().replace(/:\d+$/, ''),
    );
    await action(caller);
  } catch (error) {
    problem = call.cancelled ? undefined : problemOf(error, log, name);
  }
  const code = problem ? GRPC_STATUS[problem.kind] : call.cancelled ? Status.CANCELLED : Status.OK;
  const ms = performance.now() - started;
  metrics.requestEnded('grpc', name, Status[code], ms / 1000, problem?.code);
  logRequest(
    log,
    { transport: 'grpc', operation: name, status: Status[code], code: problem?.code, ms: Math.round(ms) },
    access === 'read' && !problem,
  );
  if (!problem) return undefined;
  const metadata = new Metadata();
  metadata.set('volcast-code', problem.code);
  if (problem.remedies) metadata.set('volcast-remedies-bin', Buffer.from(JSON.stringify(problem.remedies)));
  return { code, details: `${problem.code}: ${problem.detail}`, metadata };
}

function replyOf(operation: AnyOperation, output: unknown): object {
  return toMessage(showOutput(operation, output), operation.output) as object;
}

function operationHandler(
  gateway: Gateway,
  name: OperationName,
): handleUnaryCall<object, object> | handleClientStreamingCall<object, object> {
  const operation = OPERATIONS[name] as AnyOperation;
  return (
    call: AnyCall & { request?: object },
    respond: (error: StatusObject | null, reply?: object) => void,
  ) => {
    const run = async (caller: string): Promise<void> => {
      const spool = new Spool(MAX_UNPACKED_BYTES);
      try {
        const { input, upload, hasUpload } = await collect(
          call.request ? [call.request] : untilEnd(call as ServerReadableStream<object, object>),
          operation.input,
          spool,
        );
        const takesFile = hasUpload || ROUTES[name].body === 'file';
        const output = await perform(gateway.service, operation, input, {
          caller,
          ...(takesFile && { upload }),
        });
        respond(null, replyOf(operation, output));
      } finally {
        await spool.discard();
      }
    };
    void serve(gateway, { name, access: operation.access }, call, run).then(
      (error) => error && respond(error),
    );
  };
}

/** Waits while the client reads more slowly than replies come. */
function send(call: ServerWritableStream<object, object>, reply: object, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => {
      signal.removeEventListener('abort', done);
      resolve();
    };
    signal.addEventListener('abort', done);
    call.write(reply, done);
    if (signal.aborted) done();
  });
}

function streamHandler(
  gateway: Gateway,
  name: string,
  stream: Stream,
  draining: AbortSignal,
): handleServerStreamingCall<object, object> {
  const operation = OPERATIONS[stream.watches] as AnyOperation;
  return (call) => {
    const over = new AbortController();
    const stop = (): void => over.abort();
    const run = async (caller: string): Promise<void> => {
      call.on('cancelled', stop);
      draining.addEventListener('abort', stop, { signal: over.signal });
      const input = inputOf(call.request, operation.input);
      for await (const output of stream.run(gateway.service, input, over.signal, { caller }))
        await send(call, replyOf(operation, output), over.signal);
      if (draining.aborted)
        throw new Problem(
          'unavailable',
          'shutting_down',
          'This instance is shutting down. Open the stream again.',
        );
    };
    void serve(gateway, { name, access: 'read' }, call, run).then((error) => {
      stop();
      if (error) call.emit('error', error);
      else call.end();
    });
  };
}

function handlersOf<Name extends string, Entry>(
  table: Record<Name, Entry>,
  handlerOf: (name: Name, entry: Entry) => UntypedHandleCall,
): Record<Name, UntypedHandleCall> {
  const names = Object.keys(table) as Name[];
  return Object.fromEntries(names.map((name) => [name, handlerOf(name, table[name])])) as Record<
    Name,
    UntypedHandleCall
  >;
}

/**
 * Streams never end by themselves, so `draining` ends them. This compiles only while every RPC has a handler, and
 * every operation and stream an RPC: `npm run proto` adds the RPCs that are missing.
 */
export function createHandlers(gateway: Gateway, draining: AbortSignal): Record<RpcName, UntypedHandleCall> {
  return {
    ...handlersOf(OPERATIONS, (name) => operationHandler(gateway, name satisfies RpcName)),
    ...handlersOf(STREAMS, (name, stream) =>
      streamHandler(gateway, name satisfies RpcName, stream, draining),
    ),
  };
}
