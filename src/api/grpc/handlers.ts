import {
  status as Status,
  type handleClientStreamingCall,
  type handleServerStreamingCall,
  type handleUnaryCall,
  type ServerReadableStream,
  type ServerWritableStream,
  type StatusObject,
  type UntypedHandleCall,
} from '@grpc/grpc-js';
import type { Problem } from '../../engine/problem.js';
import { MAX_UNPACKED_BYTES } from '../../ingest/limits.js';
import { Spool } from '../../jobs/upload.js';
import { perform, type AnyOperation, type Call } from '../../service/operation.js';
import { OPERATIONS, type OperationName } from '../../service/operations.js';
import type { Service } from '../../service/service.js';
import { logRequest, problemOf, type Gateway } from '../gateway.js';
import { ROUTES } from '../rest/routes.js';
import { untilEnd } from './client-stream.js';
import type { RpcName } from './definition.js';
import { collect, inputOf } from './messages.js';
import { STREAMS, type Stream } from './rpcs.js';
import { GRPC_STATUS, shuttingDown, statusOf } from './status.js';
import { CLIENT_LIMIT_BYTES, decodeRequest, encodeReply, partsOf } from './wire.js';

type AnyCall = Pick<ServerReadableStream<Buffer, Buffer>, 'metadata' | 'getPeer' | 'cancelled'>;

/** Admits a call, runs it, and records how it went. Resolves to its error status, if it has one, and never rejects. */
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
  try {
    const code = problem ? GRPC_STATUS[problem.kind] : call.cancelled ? Status.CANCELLED : Status.OK;
    const ms = performance.now() - started;
    metrics.requestEnded('grpc', name, Status[code], ms / 1000, problem?.code);
    logRequest(
      log,
      { transport: 'grpc', operation: name, status: Status[code], code: problem?.code, ms: Math.round(ms) },
      access === 'read' && !problem,
    );
    return problem && statusOf(problem);
  } catch (error) {
    return statusOf(problemOf(error, log, name));
  }
}

/** A page that a default client could not take is asked for again with fewer rows, and `nextCursor` leads on. */
async function replyTo(service: Service, name: OperationName, input: object, call: Call): Promise<Buffer> {
  const operation = OPERATIONS[name] as AnyOperation;
  const output = await perform(service, operation, input, call);
  const bytes = await encodeReply(name, operation, output, call);
  if (bytes.length <= CLIENT_LIMIT_BYTES || !('nextCursor' in operation.output.properties)) return bytes;
  const rows = Math.max(
    ...Object.values(output as object).map((each) => (Array.isArray(each) ? each.length : 0)),
  );
  const limit = Math.max(1, Math.floor((0.9 * rows * CLIENT_LIMIT_BYTES) / bytes.length));
  const { limit: asked = rows } = input as { limit?: number };
  return limit < asked ? replyTo(service, name, { ...input, limit }, call) : bytes;
}

function operationHandler(
  gateway: Gateway,
  name: OperationName,
): handleUnaryCall<Buffer, Buffer> | handleClientStreamingCall<Buffer, Buffer> {
  const { access, input: schema } = OPERATIONS[name];
  return (
    call: AnyCall & { request?: Buffer },
    respond: (error: StatusObject | null, reply?: Buffer) => void,
  ) => {
    async function* messages(): AsyncGenerator<object> {
      const received = call.request ? [call.request] : untilEnd(call as ServerReadableStream<Buffer, Buffer>);
      for await (const bytes of received) yield decodeRequest(name, bytes);
    }
    let reply: Buffer | undefined;
    const run = async (caller: string): Promise<void> => {
      const spool = new Spool(MAX_UNPACKED_BYTES);
      try {
        const { input, upload, hasUpload } = await collect(messages(), schema, spool);
        const takesFile = hasUpload || ROUTES[name].body === 'file';
        reply = await replyTo(gateway.service, name, input, { caller, ...(takesFile && { upload }) });
      } finally {
        await spool.discard();
      }
    };
    void serve(gateway, { name, access }, call, run).then((error) => {
      if (!call.cancelled) respond(error ?? null, reply);
    });
  };
}

/** Waits while the client reads more slowly than replies come. */
function send(call: ServerWritableStream<Buffer, Buffer>, reply: Buffer, signal: AbortSignal): Promise<void> {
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
): handleServerStreamingCall<Buffer, Buffer> {
  const operation = OPERATIONS[stream.operation] as AnyOperation;
  return (call) => {
    const over = new AbortController();
    const stop = (): void => over.abort();
    const run = async (caller: string): Promise<void> => {
      call.on('cancelled', stop);
      draining.addEventListener('abort', stop, { signal: over.signal });
      const input = inputOf(decodeRequest(name, call.request), operation.input);
      for await (const output of stream.run(gateway.service, input, over.signal, { caller })) {
        const bytes = await encodeReply(name, operation, output, { caller });
        for (const part of stream.inParts ? partsOf(bytes) : [bytes]) await send(call, part, over.signal);
      }
      if (draining.aborted) throw shuttingDown();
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
