import type { MethodDefinition } from '@grpc/grpc-js';
import { VolcastServiceDefinition } from './generated/volcast/v1/volcast.js';

interface Codec {
  encode(message: unknown): { finish(): Uint8Array };
  decode(bytes: Uint8Array): object;
  fromPartial(fields: unknown): unknown;
}

export type RpcName = keyof typeof VolcastServiceDefinition.methods;

export const SERVICE_NAME = VolcastServiceDefinition.fullName;

/** `fromPartial` fills in what is left out, and turns null into unset. */
function serializer(codec: Codec): (fields: object) => Buffer {
  return (fields) => {
    const bytes = codec.encode(codec.fromPartial(fields)).finish();
    return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  };
}

/** The service as grpc-js wants it, for servers and clients, keyed by the names of the operations. */
export const DEFINITION: Record<string, MethodDefinition<object, object>> = Object.fromEntries(
  Object.entries(VolcastServiceDefinition.methods).map(([name, method]) => [
    name,
    {
      path: `/${SERVICE_NAME}/${method.name}`,
      requestStream: method.requestStream,
      responseStream: method.responseStream,
      requestSerialize: serializer(method.requestType),
      requestDeserialize: (bytes: Buffer) => method.requestType.decode(bytes),
      responseSerialize: serializer(method.responseType),
      responseDeserialize: (bytes: Buffer) => method.responseType.decode(bytes),
    },
  ]),
);
