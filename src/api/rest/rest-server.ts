import type { FastifyInstance } from 'fastify';
import { addDashboard } from '../dashboard/serve.js';
import type { Gateway } from '../gateway.js';
import { addDocs } from './docs.js';
import { addOperationRoutes } from './handlers.js';
import { createHttpServer } from './http-server.js';
import { ignoreContentType } from './request.js';

export async function createRestServer(gateway: Gateway): Promise<FastifyInstance> {
  const app = await createHttpServer(gateway);
  // Handlers read the raw body themselves.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _body, done) => done(null));
  app.addHook('onRequest', (request, _reply, done) => {
    ignoreContentType(request);
    done();
  });
  addOperationRoutes(app, gateway.service);
  addDashboard(app);
  await addDocs(app);
  return app;
}
