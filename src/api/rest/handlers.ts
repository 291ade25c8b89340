import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { LRUCache } from 'lru-cache';
import type { Upload } from '../../jobs/upload.js';
import type { JobReply } from '../../service/jobs.js';
import { Pending, type AnyOperation } from '../../service/operation.js';
import { OPERATIONS, type OperationName } from '../../service/operations.js';
import type { Service } from '../../service/service.js';
import { showOutput } from '../shown-jobs.js';
import { sendCsv, sendJob, sendPage, sendWithEtag } from './reply.js';
import { inputFromQuery, readBody, wantsCsv, withUpload } from './request.js';
import { ROUTES, type Route } from './routes.js';

type Handler = (request: FastifyRequest, reply: FastifyReply) => Promise<FastifyReply>;

const MOST_POLLED_URLS = 20_000;
const LONGEST_POLLED_URL = 500;

/** Whether the reply is to be a table. It tells caches that the answer depends on Accept. */
function negotiate(request: FastifyRequest, reply: FastifyReply, operation: AnyOperation): boolean {
  if (!operation.table) return false;
  const earlier = reply.getHeader('vary');
  reply.header('vary', earlier ? `${String(earlier)}, Accept` : 'Accept');
  return wantsCsv(request);
}

/** Pollers repeat a URL, so its checked input is kept, and the service knows that object again. */
function reader(service: Service, operation: AnyOperation, inputs: LRUCache<string, object>): Handler {
  return async (request, reply) => {
    let input = inputs.get(request.url);
    if (!input) {
      input = inputFromQuery(request, operation) as object;
      if (request.url.length <= LONGEST_POLLED_URL) inputs.set(request.url, input);
    }
    const whole = negotiate(request, reply, operation);
    const output = (await operation.run(service, input, { whole, caller: reply.caller })) as {
      nextCursor?: string;
    };
    if (output instanceof Pending) return sendJob(reply, output.job);
    if (whole && operation.table) return sendCsv(reply, operation.table(output), output.nextCursor);
    return sendWithEtag(request, reply, showOutput(operation, output));
  };
}

function pageReader(service: Service, operation: AnyOperation): Handler {
  return async (request, reply) => {
    const output = await operation.run(service, inputFromQuery(request, operation), { caller: reply.caller });
    return sendPage(reply, (output as { html: string }).html);
  };
}

function writer(service: Service, operation: AnyOperation, route: Route): Handler {
  const { body, status } = route;
  return async (request, reply) => {
    const whole = negotiate(request, reply, operation);
    const { input, upload } = body?.includes('fields')
      ? await readBody(request, operation, route)
      : { input: inputFromQuery(request, operation) };
    const run = (upload?: Upload): Promise<unknown> =>
      operation.run(service, input, { upload, whole, caller: reply.caller });
    const output = await (body === 'file' ? withUpload(request, run) : run(upload));
    if (output instanceof Pending) return sendJob(reply, output.job);
    if (status === 202) return sendJob(reply, output as JobReply);
    if (status === 204) return reply.code(204).send();
    reply.code((output as { created?: boolean }).created ? 201 : 200);
    if (whole && operation.table) return sendCsv(reply, operation.table(output), undefined);
    return reply.send(showOutput(operation, output));
  };
}

export function addOperationRoutes(app: FastifyInstance, service: Service): void {
  const inputs = new LRUCache<string, object>({ max: MOST_POLLED_URLS });
  for (const [name, route] of Object.entries(ROUTES)) {
    const operation = OPERATIONS[name as OperationName] as AnyOperation;
    app.route({
      method: route.method,
      url: route.path,
      config: { operation: name, access: operation.access },
      handler: route.page
        ? pageReader(service, operation)
        : route.method === 'GET'
          ? reader(service, operation, inputs)
          : writer(service, operation, route),
    });
  }
}
