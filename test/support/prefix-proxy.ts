import { once } from 'node:events';
import { createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';

/** Serves a service of this machine under a prefix and nowhere else, as a reverse proxy would. */
export async function startPrefixProxy(target: string, prefix: string) {
  const server = createServer((asked, reply) => {
    if (!asked.url.startsWith(`${prefix}/`)) return reply.writeHead(404).end();
    const { method, headers } = asked;
    const passed = request(
      target + asked.url.slice(prefix.length),
      { method, headers, agent: false },
      (answer) => answer.pipe(reply.writeHead(answer.statusCode, answer.headers)),
    );
    passed.on('error', () => (reply.headersSent ? reply.destroy() : reply.writeHead(502).end()));
    reply.on('close', () => passed.destroy());
    return asked.pipe(passed);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${prefix}`,
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}
