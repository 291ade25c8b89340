import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import type { FastifyInstance } from 'fastify';
import { openApiDocument } from './openapi.js';

/** `/openapi.json`, and `/docs`, whose files all come from the package so that it works offline. */
export async function addDocs(app: FastifyInstance): Promise<void> {
  const document = openApiDocument();
  await app.register(swagger, { mode: 'static', specification: { document: document as never } });
  await app.register(swaggerUi, {
    routePrefix: '/docs',
    theme: { title: 'volcast API' },
    uiConfig: { layout: 'BaseLayout' },
  });
  app.get('/openapi.json', { config: { operation: 'openapi' } }, () => document);
}
