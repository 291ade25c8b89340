// Release 0.1.0 stored a job with a `symbol` for its subject and a path for its result. Both queues read that form too.
import type { Job } from '../job.js';
import type { ResultReference } from '../reference.js';

function referenceOf(path: string): ResultReference {
  const [route, query] = path.split('?');
  const [collection, symbol, resource, id] = route.split('/').slice(2);
  if (collection !== 'series') return { resource: collection };
  return {
    subject: { kind: 'series', name: decodeURIComponent(symbol) },
    resource,
    id,
    query: Object.fromEntries(new URLSearchParams(query)),
  };
}

/** Brings a job, a status or an outcome to the present form, and leaves one that has it as it is. */
export function upgraded<Stored extends object>(stored: Stored): Stored {
  const { symbol, result, ...rest } = stored as { symbol?: string; result?: string | ResultReference };
  const { path, ...request } = ((stored as Job).request ?? {}) as { path?: string };
  return {
    ...rest,
    ...(symbol !== undefined && { subject: { kind: 'series', name: symbol } }),
    ...(result && { result: typeof result === 'string' ? referenceOf(result) : result }),
    ...(path && { request: { ...request, result: referenceOf(path) } }),
  } as Stored;
}
