import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import type { FastifyInstance } from 'fastify';
import { openApiDocument } from './openapi.js';

/** `/openapi.json`, and `/docs`, whose files all come from the package so that it works offline. */
export async function addDocs(app: FastifyInstance): Promise<void> {
  const document = openApiDocument();
  // The form reads /docs/json. An address relative to that also holds where a proxy serves the API under a prefix.
  const form = { ...openApiDocument(true), servers: [{ url: '..' }] };
  await app.register(swagger, { mode: 'static', specification: { document: form as never } });
  await app.register(swaggerUi, {
    routePrefix: '/docs',
    indexPrefix: '.',
    theme: { title: 'volcast API' },
    uiConfig: { layout: 'BaseLayout' },
  });
  app.get('/openapi.json', { config: { operation: 'openapi' } }, () => document);
}
