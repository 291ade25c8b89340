// Answers one route with the bytes of a file, and does nothing else.
import { readFileSync } from 'node:fs';
import Fastify from 'fastify';

const body = readFileSync(process.argv[2]);
const server = Fastify();
server.get('/v1/series/:symbol/var', (_, reply) => void reply.type('application/json').send(body));
process.on('SIGTERM', () => process.exit(0));
console.log(JSON.stringify({ url: await server.listen({ host: '127.0.0.1', port: 0 }) }));
