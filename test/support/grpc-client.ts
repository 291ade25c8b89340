import { credentials, makeClientConstructor, Metadata } from '@grpc/grpc-js';
import { DEFINITION, SERVICE_NAME } from '../../src/api/grpc/definition.js';

const Client = makeClientConstructor(DEFINITION as any, SERVICE_NAME);
const clients = [];
afterAll(() => clients.forEach((client) => client.close()));

export function grpcClient(
  port: number,
  { key = undefined, channel = credentials.createInsecure(), host = '127.0.0.1' } = {},
) {
  const raw: any = new Client(`${host}:${port}`, channel, { 'grpc.enable_http_proxy': 0 });
  clients.push(raw);
  const metadata = new Metadata();
  if (key) metadata.set('authorization', `Bearer ${key}`);
  return {
    raw,
    /** A unary call takes one message, and a client stream any number. */
    call: (name: string, ...messages): Promise<any> =>
      new Promise((resolve, reject) => {
        const done = (error, reply) => (error ? reject(error) : resolve(reply));
        if (!DEFINITION[name].requestStream) return raw[name](messages[0] ?? {}, metadata, done);
        const stream = raw[name](metadata, done);
        for (const message of messages) stream.write(message);
        stream.end();
      }),
    watch: (name: string, message) => raw[name](message, metadata),
  };
}

/** Protobuf leaves unset what JSON calls null, and has an empty list where JSON has none. */
export const present = (value) =>
  JSON.parse(
    JSON.stringify(value, (_, each) =>
      each === null || (Array.isArray(each) && each.length === 0) ? undefined : each,
    ),
  );
