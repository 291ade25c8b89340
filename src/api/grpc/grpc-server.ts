import { setMaxListeners } from 'node:events';
import { isIPv6 } from 'node:net';
import { promisify } from 'node:util';
import { logVerbosity, Server, ServerCredentials, setLogVerbosity } from '@grpc/grpc-js';
import { ReflectionService } from '@grpc/reflection';
import { HealthImplementation } from 'grpc-health-check';
import type { Gateway } from '../gateway.js';
import { DEFINITION, SERVICE_NAME } from './definition.js';
import { FILE_DESCRIPTORS } from './generated/descriptors.js';
import { createHandlers } from './handlers.js';

/** A larger message would hold up the event loop while it is decoded; a stream may have any number of them. */
const MOST_MESSAGE_BYTES = 8 * 2 ** 20;
const HEALTH_EVERY_MS = 1000;

export interface GrpcServer {
  port: number;
  /** Takes no more calls, and resolves when those under way have ended. */
  drain(): Promise<void>;
  destroy(): void;
}

export async function startGrpcServer(gateway: Gateway, host: string, port: number): Promise<GrpcServer> {
  // Its own messages are not JSON, and repeat errors that we report.
  if (process.env.GRPC_VERBOSITY === undefined) setLogVerbosity(logVerbosity.NONE);
  const server = new Server({
    'grpc.max_receive_message_length': MOST_MESSAGE_BYTES,
    'grpc.enable_channelz': 0,
  });
  const draining = new AbortController();
  setMaxListeners(0, draining.signal);
  server.addService(DEFINITION, createHandlers(gateway, draining.signal));

  const fileDescriptorProtos = FILE_DESCRIPTORS.map((text) => Buffer.from(text, 'base64'));
  new ReflectionService({ all: { fileDescriptorProtos } } as never).addToServer(server);

  const health = new HealthImplementation();
  health.addToServer(server);
  let serving: boolean | undefined;
  const checkHealth = async (): Promise<void> => {
    const ready = await gateway.checkReady().then(
      () => true,
      () => false,
    );
    if (ready !== serving)
      for (const name of ['', SERVICE_NAME]) health.setStatus(name, ready ? 'SERVING' : 'NOT_SERVING');
    serving = ready;
  };
  await checkHealth();

  const { tls } = gateway;
  const credentials = tls
    ? ServerCredentials.createSsl(null, [{ private_key: tls.key, cert_chain: tls.cert }])
    : ServerCredentials.createInsecure();
  const bound = await promisify(server.bindAsync.bind(server))(
    `${isIPv6(host) ? `[${host}]` : host}:${port}`,
    credentials,
  );
  const timer = setInterval(() => void checkHealth(), HEALTH_EVERY_MS).unref();
  return {
    port: bound,
    drain: async () => {
      clearInterval(timer);
      draining.abort();
      await checkHealth();
      await new Promise((resolve) => server.tryShutdown(resolve));
    },
    destroy: () => server.forceShutdown(),
  };
}
