import type { Http2Session } from 'node:http2';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { ServerReadableStream } from '@grpc/grpc-js';

const LONGEST_ROUND_TRIP_MS = 250;

/** One of the layers that grpc-js puts around an HTTP/2 stream. */
interface Layer {
  call?: Layer;
  nextCall?: Layer;
  stream?: { session?: Http2Session };
}

/** grpc-js does not expose the session, so it is looked for. */
function sessionOf(layer: Layer | undefined): Http2Session | undefined {
  return layer && (layer.stream?.session ?? sessionOf(layer.call ?? layer.nextCall));
}

/** Resolves once all that the client has sent so far has arrived. */
function roundTrip(call: object): Promise<void> {
  const session = sessionOf(call);
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, LONGEST_ROUND_TRIP_MS);
    if (session?.destroyed !== false) return;
    session.ping((error) => {
      if (error) return;
      clearTimeout(timer);
      resolve();
    });
  });
}

/**
 * A client's messages, which end in an error if it cancels. Node's clients cancel by ending the stream and then
 * resetting it, so an end counts only when no reset follows: otherwise half a batch would be stored.
 */
export async function* untilEnd(call: ServerReadableStream<Buffer, Buffer>): AsyncGenerator<Buffer> {
  yield* call.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>;
  await roundTrip(call);
  // The reset may come in the same packet as the answer to the ping.
  await nextTurn();
  await nextTurn();
  if (call.cancelled) throw new Error('The call was cancelled.');
}
