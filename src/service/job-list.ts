// The list of the fits and backtests that were asked for. The queues know how a job stands; this only remembers which.
import { Type } from 'typebox';
import { Problem } from '../engine/problem.js';
import { advise, optionName } from '../engine/remedy.js';
import { digest } from '../jobs/digest.js';
import { retentionSeconds, statusOf, type Job } from '../jobs/job.js';
import type { DocumentAddress, Store } from '../store/store.js';
import type { Subject } from '../store/subject.js';
import { choice, closed, optional } from './fields.js';
import { enqueue, jobReply, queueOf, replyOf, type JobReply } from './jobs.js';
import { defineOperation } from './operation.js';
import { nextCursor, paging, readCursor, writeCursor } from './paging.js';
import type { Service } from './service.js';
import { pacer } from './turns.js';

const [DEFAULT_JOBS, MOST_JOBS] = [50, 500];
/** One page looks through this many entries for those that match, and then gives a cursor. */
const MOST_SCANNED = 5000;

const OWNER = { id: 'queue' };
/** An entry's key is `time.subject.job`, so that the keys alone sort and filter the list. Its text is the job's models. */
const LIST = 'requests';
const entryAt = (key: string): DocumentAddress => ({ owner: OWNER, collection: LIST, id: key });
const keyAt = (jobId: string): DocumentAddress => ({ owner: OWNER, collection: 'request-keys', id: jobId });
const tagOf = ({ kind, name }: Subject): string => digest(kind, name).slice(0, 16);

/** A job that is asked for again moves to the top. */
async function remember(store: Store, job: Job & { subject: Subject }, models: string[]): Promise<void> {
  const key = `${Date.now()}.${tagOf(job.subject)}.${job.id}`;
  const earlier = await store.getDocument(keyAt(job.id));
  await store.putDocument(entryAt(key), JSON.stringify(models), retentionSeconds(job));
  await store.putDocument(keyAt(job.id), key, retentionSeconds(job));
  if (earlier !== undefined && earlier !== key) await store.removeDocument(entryAt(earlier));
}

/** Queues a fit or a backtest, lists it, and tells how it stands. */
export async function startJob(
  service: Service,
  job: Job & { subject: Subject },
  models: string[],
): Promise<JobReply> {
  const queue = await enqueue(service, job);
  // The job is queued by now, so a store without room for its entry must not make the request seem refused.
  await remember(service.store, job, models).catch((error: unknown) => {
    if (!(error instanceof Problem) || error.kind !== 'storage-full') throw error;
  });
  return replyOf((await queue.status(job.id)) ?? statusOf(job, { state: 'queued' }));
}

function wantedTag({ symbol, portfolio }: { symbol?: string; portfolio?: string }): string | undefined {
  if (portfolio === undefined)
    return symbol === undefined ? undefined : tagOf({ kind: 'series', name: symbol });
  if (symbol === undefined) return tagOf({ kind: 'portfolio', name: portfolio });
  const message = advise`A job is about one subject. Give ${optionName('symbol')} or ${optionName('portfolio')}, not both.`;
  throw new Problem('invalid', 'invalid_value', message);
}

const listedJob = closed({
  ...jobReply.properties,
  requestedAt: Type.String({ description: 'When it was last asked for.' }),
  models: Type.Array(Type.String()),
});

export const listJobs = defineOperation({
  summary: 'Lists the fits and backtests that were asked for in the last 7 days, the latest first',
  access: 'read',
  input: closed(
    optional({
      symbol: Type.String({ description: 'Only the jobs of this series.' }),
      portfolio: Type.String({ description: 'Only the jobs of this portfolio.' }),
      kind: choice(['fit', 'backtest'], 'Only the jobs of this kind.'),
      limit: Type.Integer({
        minimum: 1,
        maximum: MOST_JOBS,
        default: DEFAULT_JOBS,
        description: 'The most jobs in one page.',
      }),
      cursor: paging.cursor,
    }),
  ),
  output: closed({ jobs: Type.Array(listedJob), nextCursor }),
  run: async (service, input, call) => {
    const { store } = service;
    const [tag, pause] = [wantedTag(input), pacer(call.caller)];
    const range = {
      before: readCursor(input, /^\d+\.\w+\.[\w-]{1,80}$/),
      reverse: true,
      limit: MOST_SCANNED,
    };
    const keys = await store.listDocuments(OWNER, LIST, range);
    const matches = keys.filter((key) => key.includes(`${tag ?? ''}.${input.kind ?? ''}`));
    const page = matches.slice(0, input.limit ?? DEFAULT_JOBS);
    const jobs = [];
    for (const key of page) {
      await pause();
      const [time, , id] = key.split('.');
      const [models, latest, status] = await Promise.all([
        store.getDocument(entryAt(key)),
        store.getDocument(keyAt(id)),
        queueOf(service, id).then((queue) => queue.status(id)),
      ]);
      // Two requests at once for one job can leave two entries.
      if (!status || models === undefined || latest !== key) continue;
      const requestedAt = new Date(Number(time)).toISOString();
      jobs.push({ ...replyOf(status), requestedAt, models: JSON.parse(models) as string[] });
    }
    const last = matches.length > page.length ? page.at(-1) : keys.at(MOST_SCANNED - 1);
    return { jobs, ...(last !== undefined && { nextCursor: writeCursor(last) }) };
  },
});
