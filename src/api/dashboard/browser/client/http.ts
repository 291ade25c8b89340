// The one place that calls the API.
import type { Remedy } from '../../../../engine/remedy.js';
import { checkHealth, watched } from './health.js';
import type { Job, Warning } from './replies.js';
import { access, apiKey } from './session.js';

const NO_REPLY = 0;
const PASSING_STATUSES = [NO_REPLY, 429, 502, 503, 504];
const REFUSING_STATUSES = [400, 404, 413, 415, 422];

export class ApiError extends Error {
  /** It may pass by itself, as an outage does. */
  readonly passing: boolean;
  /** The same request would be refused again. */
  readonly refused: boolean;

  constructor(
    readonly code: string,
    readonly detail: string,
    status = 500,
    readonly remedies?: Remedy[],
  ) {
    super(detail);
    this.passing = PASSING_STATUSES.includes(status);
    this.refused = REFUSING_STATUSES.includes(status);
  }
}

/** A problem as the API reports it, in a reply or with a failed job. */
export function apiErrorOf({ code, detail, remedies }: Warning, status?: number): ApiError {
  return new ApiError(code, detail, status, remedies);
}

export function asApiError(error: unknown): ApiError {
  return error instanceof ApiError ? error : new ApiError('unexpected_error', String(error));
}

const MOST_KEPT_REPLIES = 60;
/** Long enough for any reply, so that only a dead connection runs into it. */
const READ_TIMEOUT_MS = 60_000;

async function problemOf(response: Response): Promise<ApiError> {
  const problem = (await response.json().catch(() => ({}))) as Partial<Warning>;
  const detail = `The service answered with the status ${response.status}.`;
  return apiErrorOf({ code: 'bad_reply', detail, ...problem }, response.status);
}

/** A browser refuses to read a file that was saved again, moved or deleted since it was chosen. */
export async function checkReadable(file: Blob): Promise<void> {
  try {
    await file.slice(0, 1).arrayBuffer();
  } catch {
    throw new ApiError(
      'file_changed',
      'The file was changed or moved after you chose it. Choose it again.',
      400,
    );
  }
}

async function failureOf({ body }: RequestInit): Promise<ApiError> {
  if (body instanceof Blob) await checkReadable(body);
  const detail =
    (await checkHealth()) === 'silent'
      ? 'The service does not answer. Check that it is running.'
      : 'The connection broke before the reply came.';
  return new ApiError('no_connection', detail, NO_REPLY);
}

async function call(
  path: string,
  init: RequestInit & { headers?: Record<string, string> },
): Promise<Response> {
  const key = apiKey.value;
  const headers = { ...init.headers, ...(key !== null && { authorization: `Bearer ${key}` }) };
  let response: Response;
  try {
    // Relative, so that the page also works where a proxy serves it under a prefix.
    response = await watched(fetch(`.${path}`, { ...init, headers, cache: 'no-store' }));
  } catch (error) {
    if ((error as Error).name === 'AbortError') throw error;
    throw await failureOf(init);
  }
  if (response.status >= 502) void checkHealth();
  if (key === apiKey.value) {
    if (response.status === 401) access.set('locked');
    else if (response.headers.get('volcast-access') === 'read') access.set('read');
    else if (response.status < 400 || response.status === 404) access.set('write');
  }
  if (response.status >= 400) throw await problemOf(response);
  return response;
}

/** The latest replies by path, the least recently used first. */
const kept = new Map<string, { etag: string; body: unknown }>();

/** A reply that has not changed is the same object as before, so that nothing is drawn again. */
async function revalidate(path: string, signal: AbortSignal): Promise<{ status: number; body: unknown }> {
  const held = kept.get(path);
  const response = await call(path, {
    signal: AbortSignal.any([signal, AbortSignal.timeout(READ_TIMEOUT_MS)]),
    headers: held && { 'if-none-match': held.etag },
  });
  const body: unknown = held && response.status === 304 ? held.body : await response.json();
  const etag = response.headers.get('etag');
  kept.delete(path);
  if (etag !== null) kept.set(path, { etag, body });
  if (kept.size > MOST_KEPT_REPLIES) kept.delete([...kept.keys()][0]);
  return { status: response.status, body };
}

export const hasEnded = ({ state }: Pick<Job, 'state'>): boolean => state !== 'queued' && state !== 'running';

async function post(path: string, question: object, signal: AbortSignal): ReturnType<typeof revalidate> {
  const response = await call(path, { method: 'POST', signal, body: JSON.stringify(question) });
  return { status: response.status, body: await response.json() };
}

/**
 * Gets a reply, by a POST if there is a `question` for its body. When the service answers with a job instead, this calls
 * `onJob`, follows the job and asks again.
 */
export async function get<Body>(
  path: string,
  signal: AbortSignal,
  { question, onJob }: { question?: object; onJob?: () => void } = {},
): Promise<Body> {
  for (;;) {
    const { status, body } = await (question ? post(path, question, signal) : revalidate(path, signal));
    if (status !== 202) return body as Body;
    onJob?.();
    let job = body as Job;
    try {
      while (!hasEnded(job)) job = await get<Job>(`/v1/jobs/${job.id}?wait=5`, signal);
    } catch (error) {
      // A restart can lose a forecast's job, which the next request makes again.
      if (asApiError(error).code !== 'job_not_found') throw error;
    }
    if (job.error) throw apiErrorOf(job.error);
    if (job.state === 'cancelled') throw new ApiError('job_cancelled', 'The computation was cancelled.');
  }
}

const joined = new WeakMap<object, { rest: object; whole: object }>();

/** Gets a list with all of its pages, whose rows are under `field`. */
export async function getAll<Body extends { nextCursor?: string }>(
  path: string,
  field: keyof Body,
  signal: AbortSignal,
  cursor?: string,
): Promise<Body> {
  const paging = `${path.includes('?') ? '&' : '?'}limit=10000${cursor ? `&cursor=${cursor}` : ''}`;
  const page = await get<Body>(path + paging, signal);
  if (page.nextCursor === undefined) return page;
  const rest = await getAll<Body>(path, field, signal, page.nextCursor);
  if (joined.get(page)?.rest !== rest)
    joined.set(page, { rest, whole: { ...rest, [field]: [page[field], rest[field]].flat() } });
  return joined.get(page)?.whole as Body;
}

/** Hands a reply to the browser as a file to save. A plain link could not carry the key. */
export async function download(path: string, fileName: string): Promise<void> {
  const href = URL.createObjectURL(await (await call(path, {})).blob());
  Object.assign(document.createElement('a'), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), READ_TIMEOUT_MS);
}

/** A file is sent as it is, and any other body as JSON. */
export async function send<Body>(
  method: 'POST' | 'PUT' | 'DELETE',
  path: string,
  body?: object,
  signal?: AbortSignal,
): Promise<Body> {
  const response = await call(path, {
    method,
    signal,
    body: body instanceof Blob ? body : JSON.stringify(body),
  });
  return (response.status === 204 ? undefined : await response.json()) as Body;
}
