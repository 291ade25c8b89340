// From an operation's output, or its Problem, to an HTTP reply.
import { STATUS_CODES } from 'node:http';
import { Readable } from 'node:stream';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { reported, type ProblemData, type ProblemKind } from '../../engine/problem.js';
import type { JobReply } from '../../service/jobs.js';
import type { Table } from '../../service/operation.js';
import { pacer } from '../../service/turns.js';
import { REPORT_POLICY } from '../../service/validation/style.js';
import { csvPieces } from '../csv.js';
import { showJob } from '../shown-jobs.js';
import { serialise, type Serialised } from './serialise.js';

export const HTTP_STATUS: Record<ProblemKind, number> = {
  invalid: 400,
  unauthenticated: 401,
  forbidden: 403,
  'not-found': 404,
  conflict: 409,
  'too-large': 413,
  unsupported: 415,
  unprocessable: 422,
  busy: 429,
  internal: 500,
  unavailable: 503,
  'storage-full': 507,
};

const JSON_TYPE = 'application/json; charset=utf-8';
export const PROBLEM_TYPE = 'application/problem+json; charset=utf-8';
const RETRY_SECONDS = '1';

/** RFC 9457. */
export function problemBody(problem: Omit<ProblemData, 'kind'>, status: number): string {
  return JSON.stringify({ type: 'about:blank', title: STATUS_CODES[status], status, ...reported(problem) });
}

export function sendProblem(
  reply: FastifyReply,
  problem: ProblemData,
  status = HTTP_STATUS[problem.kind],
): FastifyReply {
  reply.problemCode = problem.code;
  if (status === 429 || status === 503) reply.header('retry-after', RETRY_SECONDS);
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  return reply.code(status).type(PROBLEM_TYPE).send(problemBody(problem, status));
}

export function sendJob(reply: FastifyReply, job: JobReply): FastifyReply {
  return reply
    .code(202)
    .header('location', `/v1/jobs/${job.id}`)
    .header('retry-after', RETRY_SECONDS)
    .send(showJob(job));
}

async function* takingTurns(pieces: Iterable<string>, caller: string | undefined): AsyncGenerator<string> {
  const pause = pacer(caller);
  for (const piece of pieces) {
    yield piece;
    await pause();
  }
}

export function sendCsv(reply: FastifyReply, table: Table, nextCursor: string | undefined): FastifyReply {
  if (nextCursor !== undefined) reply.header('volcast-next-cursor', nextCursor);
  return reply
    .type('text/csv; charset=utf-8')
    .header('cache-control', 'no-store')
    .send(Readable.from(takingTurns(csvPieces(table), reply.caller)));
}

/** The sandbox keeps a page that shows users' text apart from the dashboard's origin, and so from its key. */
export function sendPage(reply: FastifyReply, html: string): FastifyReply {
  return reply
    .type('text/html; charset=utf-8')
    .header('content-security-policy', `${REPORT_POLICY}; frame-ancestors 'none'; sandbox allow-modals`)
    .header('x-content-type-options', 'nosniff')
    .header('cache-control', 'no-store')
    .send(html);
}

/** The service gives a poller the same reply object while it holds, so it is serialised and hashed once. */
const serialised = new WeakMap<object, Serialised>();

/** A reply to a GET: the client may keep it, but must ask whether it still holds. */
export async function sendWithEtag(
  request: FastifyRequest,
  reply: FastifyReply,
  output: object,
): Promise<FastifyReply> {
  let known = serialised.get(output);
  if (!known) serialised.set(output, (known = await serialise(output, reply.caller)));
  reply.header('etag', known.etag).header('cache-control', 'no-cache');
  const held = request.headers['if-none-match'];
  if (held === '*' || held?.includes(known.etag)) return reply.code(304).send();
  return reply.header('content-type', JSON_TYPE).send(known.body);
}
