// Messages to and from bytes. The handlers do this themselves, because grpc-js would call every fault in it INTERNAL.
import { BinaryReader } from '@bufbuild/protobuf/wire';
import { Problem } from '../../engine/problem.js';
import type { AnyOperation, Call } from '../../service/operation.js';
import { pacer } from '../../service/turns.js';
import { showOutput } from '../shown-jobs.js';
import { DEFINITION } from './definition.js';
import { toMessage } from './shapes.js';

/** The largest message that a client takes unless it is told otherwise. */
export const CLIENT_LIMIT_BYTES = 4 * 2 ** 20;
const PART_BYTES = 2 ** 20;
const MOST_ITEMS_AT_ONCE = 8;
const MOST_SLICES = 200;

const asItIs = (bytes: Buffer): Buffer => bytes;

/** The service with bytes for messages. */
export const RAW_DEFINITION = Object.fromEntries(
  Object.entries(DEFINITION).map(([name, method]) => [
    name,
    { ...method, requestDeserialize: asItIs, responseSerialize: asItIs },
  ]),
);

export function decodeRequest(name: string, bytes: Buffer): object {
  try {
    return DEFINITION[name].requestDeserialize(bytes);
  } catch (error) {
    if (String(error).includes('SAFE_INTEGER')) {
      const detail = 'A whole number is beyond ±2^53. Give a time in epoch milliseconds, not in nanoseconds.';
      throw new Problem('invalid', 'invalid_value', detail);
    }
    const detail = `The message is not a request of ${DEFINITION[name].path}. Make the client from the files in proto/.`;
    throw new Problem('invalid', 'malformed_request', detail);
  }
}

/** Messages that follow one another read as one, so a long list is encoded in slices, with other requests between. */
export async function encodeReply(
  name: string,
  operation: AnyOperation,
  output: unknown,
  { caller }: Call,
): Promise<Buffer> {
  const encode = (fields: object): Buffer =>
    DEFINITION[name].responseSerialize(toMessage(fields, operation.output) as object);
  const reply = showOutput(operation, output);
  const lists = Object.entries(reply).filter(
    ([, value]) => Array.isArray(value) && value.length > MOST_ITEMS_AT_ONCE,
  ) as [string, unknown[]][];
  if (lists.length === 0) return encode(reply);
  const pause = pacer(caller);
  const slices = [encode({ ...reply, ...Object.fromEntries(lists.map(([field]) => [field, []])) })];
  for (const [field, items] of lists) {
    const step = Math.ceil(items.length / MOST_SLICES);
    for (let start = 0; start < items.length; start += step) {
      await pause();
      slices.push(encode({ [field]: items.slice(start, start + step) }));
    }
  }
  return Buffer.concat(slices);
}

/**
 * Cuts a message between its fields, where each entry of a list is a field. By protobuf's rules each part is then a
 * message of the same type, and merging the parts in order gives the whole.
 */
export function* partsOf(message: Buffer): Generator<Buffer> {
  const reader = new BinaryReader(message);
  let start = 0;
  while (reader.pos < message.length) {
    const fieldStart = reader.pos;
    reader.skip(reader.tag()[1]);
    if (reader.pos - start <= PART_BYTES || fieldStart === start) continue;
    yield message.subarray(start, fieldStart);
    start = fieldStart;
  }
  yield message.subarray(start);
}
