// How a call ends. A status travels in HTTP/2 trailers, of which default clients take 8 KB.
import {
  Metadata,
  ServerInterceptingCall,
  status as Status,
  type ServerInterceptor,
  type StatusObject,
} from '@grpc/grpc-js';
import { Problem, type ProblemKind } from '../../engine/problem.js';
import { cut, wellFormed } from '../../engine/text.js';
import { SERVICE_NAME } from './definition.js';

/** Once percent-encoded. */
const MOST_DETAIL_BYTES = 4000;
/** Before base64, which adds a third. */
const MOST_REMEDY_BYTES = 2500;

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

export function shuttingDown(): Problem {
  return new Problem(
    'unavailable',
    'shutting_down',
    'This instance is shutting down. Open the stream again.',
  );
}

export function statusOf({ kind, code, detail, remedies }: Problem): StatusObject {
  const metadata = new Metadata();
  metadata.set('volcast-code', code);
  const advice = remedies && Buffer.from(JSON.stringify(remedies));
  if (advice && advice.length <= MOST_REMEDY_BYTES) metadata.set('volcast-remedies-bin', advice);
  return { code: GRPC_STATUS[kind], details: `${code}: ${detail}`, metadata };
}

/** grpc-js percent-encodes the text where a throw would end the process, so it must be well formed. */
function sendable(details: string): string {
  const whole = wellFormed(details);
  let text = cut(whole, MOST_DETAIL_BYTES);
  while (encodeURI(text).length > MOST_DETAIL_BYTES) text = cut(text, Math.floor(0.9 * text.length));
  return text === whole ? text : `${text}...`;
}

/**
 * Sees to the end of every call, those of health and reflection included. It makes each status fit to send, and it ends
 * the streams of those two services on `draining`, since their libraries would keep them open.
 */
export function endingCalls(draining: AbortSignal): ServerInterceptor {
  return ({ path, responseStream }, call) => {
    const end = (): void => call.sendStatus(statusOf(shuttingDown()));
    return new ServerInterceptingCall(call, {
      start: (next) => {
        if (!responseStream || path.startsWith(`/${SERVICE_NAME}/`)) return next();
        draining.addEventListener('abort', end);
        next({ onCancel: () => draining.removeEventListener('abort', end) });
        if (draining.aborted) end();
      },
      sendStatus: (status, next) => next({ ...status, details: sendable(status.details) }),
    });
  };
}
