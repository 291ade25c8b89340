import { setMaxListeners } from 'node:events';
import { isIPv6 } from 'node:net';
import { promisify } from 'node:util';
import { logVerbosity, Server, ServerCredentials, setLogVerbosity } from '@grpc/grpc-js';
import { ReflectionService } from '@grpc/reflection';
import { HealthImplementation } from 'grpc-health-check';
import type { Gateway } from '../gateway.js';
import { SERVICE_NAME } from './definition.js';
import { FILE_DESCRIPTORS } from './generated/descriptors.js';
import { createHandlers } from './handlers.js';
import { endingCalls } from './status.js';
import { RAW_DEFINITION } from './wire.js';

/** A larger message would hold up the event loop while it is decoded; a stream may have any number of them. */
const MOST_MESSAGE_BYTES = 8 * 2 ** 20;
const HEALTH_EVERY_MS = 1000;
/** A watcher may hear nothing for a day. Pings keep proxies from closing its connection, and find clients that are gone. */
const KEEPALIVE = { everyMs: 30_000, timeoutMs: 60_000 };

export interface GrpcServer {
  port: number;
  /** Takes no more calls, and resolves when those under way have ended. */
  drain(): Promise<void>;
  destroy(): void;
}

export async function startGrpcServer(
  gateway: Gateway,
  host: string,
  port: number,
  keepalive = KEEPALIVE,
): Promise<GrpcServer> {
  // Its own messages are not JSON, and repeat errors that we report.
  if (process.env.GRPC_VERBOSITY === undefined) setLogVerbosity(logVerbosity.NONE);
  const draining = new AbortController();
  setMaxListeners(0, draining.signal);
  const server = new Server({
    'grpc.max_receive_message_length': MOST_MESSAGE_BYTES,
    'grpc.keepalive_time_ms': keepalive.everyMs,
    'grpc.keepalive_timeout_ms': keepalive.timeoutMs,
    'grpc.enable_channelz': 0,
    interceptors: [endingCalls(draining.signal)],
  });
  server.addService(RAW_DEFINITION, createHandlers(gateway, draining.signal));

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
      // Watchers of health learn of it before their streams end.
      await checkHealth();
      draining.abort();
      await new Promise((resolve) => server.tryShutdown(resolve));
    },
    destroy: () => server.forceShutdown(),
  };
}
