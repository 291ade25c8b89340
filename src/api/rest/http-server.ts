// What the API's port and a worker's share: access checks, errors, logs, health and metrics.
import type { Duplex } from 'node:stream';
import {
  fastify,
  type FastifyContextConfig,
  type FastifyInstance,
  type FastifyReply,
  type FastifyRequest,
  type onRequestHookHandler,
} from 'fastify';
import { Problem } from '../../engine/problem.js';
import { cut } from '../../engine/text.js';
import { quote } from '../../engine/wording.js';
import { checkBrowserRequest } from '../access/browser-checks.js';
import type { Guard } from '../access/guard.js';
import { logRequest, problemOf, type Gateway } from '../gateway.js';
import { PROBLEM_TYPE, problemBody, sendProblem } from './reply.js';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** The route's name in logs and metrics. */
    operation?: string;
    /** The key that it needs. A route without one holds no data, and is open to all. */
    access?: 'read' | 'write';
  }
  interface FastifyReply {
    operation: string;
    caller: string | undefined;
    problemCode: string | undefined;
  }
}

/** Room for a book of 5,000 symbols in a URL. */
const MOST_HEADER_BYTES = 128 * 1024;
const UPLOAD_TIMEOUT_MS = 15 * 60_000;

function refuseMalformed(error: NodeJS.ErrnoException, socket: Duplex): void {
  if (!socket.writable || error.code === 'ECONNRESET') return void socket.destroy();
  const [status, code, detail] =
    error.code === 'HPE_HEADER_OVERFLOW'
      ? [
          431,
          'headers_too_large',
          `The URL and headers may take at most ${MOST_HEADER_BYTES / 1024} KB. Ask for fewer symbols at once.`,
        ]
      : error.code === 'ERR_HTTP_REQUEST_TIMEOUT'
        ? [
            408,
            'request_timeout',
            'The request took too long to arrive. Send a large file packed with gzip, or in parts.',
          ]
        : [
            400,
            'malformed_request',
            'This is not valid HTTP. Percent-encode any space or non-ASCII character in the URL.',
          ];
  const body = problemBody({ code, detail }, status);
  socket.end(
    `HTTP/1.1 ${status} \r\nContent-Type: ${PROBLEM_TYPE}\r\nContent-Length: ${body.length}\r\nConnection: close\r\n\r\n${body}`,
  );
}

function refuseUnknownRoute(
  app: FastifyInstance,
  { method, url }: FastifyRequest,
  reply: FastifyReply,
): FastifyReply {
  const [path] = url.split('?');
  const allowed = ['GET', 'PUT', 'POST', 'DELETE'].filter(
    (other) => app.findRoute({ method: other, url: path }) !== null,
  );
  if (allowed.length > 0) {
    const problem = new Problem(
      'invalid',
      'method_not_allowed',
      `${quote(path)} takes ${allowed.join(' or ')}, not ${method}.`,
    );
    return sendProblem(reply.header('allow', allowed.join(', ')), problem, 405);
  }
  const remedy = path.startsWith('/v1/series/')
    ? 'Write a slash in a symbol as %2F; /docs lists the routes.'
    : '/docs lists the routes.';
  return sendProblem(
    reply,
    new Problem('not-found', 'route_not_found', `There is no route ${quote(path)}. ${remedy}`),
  );
}

/** Fastify and its plugins mark what the client did wrong with a status below 500. */
function fromFramework(error: unknown): unknown {
  const { statusCode = 500, message = '' } = (error ?? {}) as { statusCode?: number; message?: string };
  return statusCode < 500 ? new Problem('invalid', 'malformed_request', `${cut(message, 200)}.`) : error;
}

function admission(
  guard: Guard,
  { operation = 'other', access }: FastifyContextConfig = {},
): onRequestHookHandler {
  return ({ raw: { headers, socket } }, reply, done) => {
    reply.operation = operation;
    if (access) {
      if (!guard.hasKeys) checkBrowserRequest(headers, guard.settings);
      const { granted, caller } = guard.admit(access, headers.authorization, socket.remoteAddress ?? '');
      reply.caller = caller;
      // So that a client can hold back what it would be refused.
      if (granted === 'read') reply.header('volcast-access', 'read');
    }
    done();
  };
}

export async function createHttpServer({
  guard,
  metrics,
  log,
  tls,
  checkReady,
}: Omit<Gateway, 'service'>): Promise<FastifyInstance> {
  const limits = { maxHeaderSize: MOST_HEADER_BYTES };
  const app = fastify({
    ...(tls ? { https: { ...tls, ...limits } } : { http: limits }),
    routerOptions: {
      maxParamLength: MOST_HEADER_BYTES,
      ignoreTrailingSlash: true,
      querystringParser: () => ({}),
    },
    requestTimeout: UPLOAD_TIMEOUT_MS,
    return503OnClosing: false,
    forceCloseConnections: 'idle',
    clientErrorHandler: refuseMalformed,
    frameworkErrors: (_error: Error, request: FastifyRequest, reply: FastifyReply) => {
      const detail = `${quote(request.url)} is not a valid URL. Percent-encode a symbol as UTF-8, and write % itself as %25.`;
      sendProblem(reply, new Problem('invalid', 'malformed_url', detail));
    },
  } as object) as unknown as FastifyInstance;

  app.decorateReply('operation', 'other');
  app.decorateReply('problemCode', undefined);
  app.decorateReply('caller', undefined);
  app.setNotFoundHandler((request, reply) => refuseUnknownRoute(app, request, reply));
  app.setErrorHandler((error, _request, reply) =>
    sendProblem(reply, problemOf(fromFramework(error), log, reply.operation)),
  );

  // Before the access checks, so that an allowed page can read why it was refused.
  const { corsOrigins } = guard.settings;
  if (corsOrigins.length > 0) {
    await app.register((await import('@fastify/cors')).default, {
      origin: corsOrigins.includes('*') ? '*' : [...corsOrigins],
      methods: ['GET', 'PUT', 'POST', 'DELETE'],
      exposedHeaders: ['etag', 'location', 'retry-after', 'volcast-access', 'volcast-next-cursor'],
      maxAge: 600,
    });
  }

  // A hook for each route, since `request.routeOptions` is built anew at every use.
  app.addHook('onRoute', (route) => {
    route.onRequest = [admission(guard, route.config), ...[route.onRequest ?? []].flat()];
  });

  app.addHook('onResponse', (request, reply, done) => {
    const { operation, statusCode: status, elapsedTime: ms, problemCode: code } = reply;
    metrics.requestEnded('rest', operation, status, ms / 1000, code);
    const named = (request.params as { symbol?: string } | undefined)?.symbol;
    const symbol = named && cut(named, 100);
    logRequest(
      log,
      { transport: 'rest', operation, symbol, status, code, ms: Math.round(ms) },
      request.method === 'GET' && status < 400,
    );
    done();
  });

  app.get('/healthz', { config: { operation: 'healthz' } }, () => ({ status: 'alive' }));
  app.get('/readyz', { config: { operation: 'readyz' } }, () =>
    checkReady().then(() => ({ status: 'ready' })),
  );
  app.get('/metrics', { config: { operation: 'metrics', access: 'read' } }, async (_request, reply) =>
    reply.type(metrics.contentType).send(await metrics.render()),
  );
  return app;
}
