// Serves the files that scripts/bundle-dashboard.mjs makes. They hold no data, so they need no key.
import { readFile } from 'node:fs/promises';
import type { FastifyInstance } from 'fastify';
import { Problem } from '../../engine/problem.js';
import { digest } from '../../jobs/digest.js';

const FILES = {
  'index.html': 'text/html; charset=utf-8',
  'main.js': 'text/javascript; charset=utf-8',
  'main.css': 'text/css; charset=utf-8',
  'icon.svg': 'image/svg+xml',
  'inter-latin-wght-normal.woff2': 'font/woff2',
  'licenses.txt': 'text/plain; charset=utf-8',
};

const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  ...['script', 'style', 'img', 'font', 'connect'].map((kind) => `${kind}-src 'self'`),
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  // The browser itself then refuses to turn any text into markup.
  "require-trusted-types-for 'script'",
].join('; ');

const HEADERS = {
  'content-security-policy': CONTENT_SECURITY_POLICY,
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-cache',
};

async function load(name: string): Promise<{ body: Buffer; etag: string }> {
  try {
    const body = await readFile(new URL(`public/${name}`, import.meta.url));
    return { body, etag: `"${digest(body)}"` };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    throw new Problem('not-found', 'dashboard_not_built', 'This build has no dashboard. Run npm run build.');
  }
}

export function addDashboard(app: FastifyInstance): void {
  for (const [name, type] of Object.entries(FILES)) {
    let file: Awaited<ReturnType<typeof load>> | undefined;
    const path = name === 'index.html' ? '/' : `/dashboard/${name}`;
    app.get(path, { config: { operation: 'dashboard' } }, async (request, reply) => {
      file ??= await load(name);
      reply.headers({ ...HEADERS, etag: file.etag });
      if (request.headers['if-none-match']?.includes(file.etag)) return reply.code(304).send();
      return reply.type(type).send(file.body);
    });
  }
}
