import { Type, type Static } from 'typebox';
import { Problem, reported } from '../engine/problem.js';
import { count, quote } from '../engine/wording.js';
import { awaitJob, followJob } from '../jobs/follow.js';
import {
  hasEnded,
  JOB_KINDS,
  workloadOf,
  workloadOfJob,
  type Job,
  type JobQueue,
  type JobStatus,
} from '../jobs/job.js';
import type { ResultReference } from '../jobs/reference.js';
import { withRoom } from '../store/cache.js';
import { choice, closed, problem, wait } from './fields.js';
import { defineOperation } from './operation.js';
import type { Service } from './service.js';

export const jobReply = closed({
  id: Type.String(),
  kind: choice(JOB_KINDS, 'What the job computes.'),
  symbol: Type.Optional(Type.String({ description: 'The series, in every job that is about one.' })),
  portfolio: Type.Optional(Type.String({ description: 'The portfolio, in every job that is about one.' })),
  state: choice(['queued', 'running', 'succeeded', 'failed', 'cancelled'], 'The last three are final.'),
  progress: Type.Number({ description: 'From 0 to 1.' }),
  // The service gives a reference, and the transports send its path.
  result: Type.Optional(
    Type.Unsafe<ResultReference>({ type: 'string', description: 'The path of what the job made.' }),
  ),
  error: Type.Optional(problem),
});
export type JobReply = Static<typeof jobReply>;

/** Names a job's subject, in a reply or a log. */
export function subjectFields({ subject }: Pick<Job, 'subject'>): Pick<JobReply, 'symbol' | 'portfolio'> {
  if (!subject) return {};
  return subject.kind === 'series' ? { symbol: subject.name } : { portfolio: subject.name };
}

export function replyOf({ id, kind, subject, error, ...status }: JobStatus): JobReply {
  const failure = error && { error: reported(error) };
  return { id, kind, ...subjectFields({ subject }), ...status, ...failure };
}

/** The queue that knows a job. One that is under way on the standby queue may have ended earlier on the other. */
export async function queueOf({ queue, standby }: Service, id: string): Promise<JobQueue> {
  const status = await standby.status(id);
  return status && (!hasEnded(status) || !(await queue.status(id))) ? standby : queue;
}

/** Queues a job, unless its caller has too many waiting. One that is under way already is joined in any case. */
export async function submitWithinLimit({ queueLimits }: Service, queue: JobQueue, job: Job): Promise<void> {
  const workload = workloadOfJob(job);
  const waiting = await queue.countWaiting(workload, job);
  // The background has only half of a caller's room.
  if (waiting >= queueLimits[workload] / (job.background ? 2 : 1)) {
    const known = await queue.status(job.id);
    if (!known || hasEnded(known)) {
      const detail = `The queue holds ${count(waiting, 'job')} of yours, which is its limit. Try again shortly, or add workers.`;
      throw new Problem('busy', 'queue_full', detail);
    }
  }
  await queue.submit(job);
}

/** Queues a job, and gives the queue that took it. A forecast is a read, so a full store does not stop it. */
export async function enqueue(service: Service, job: Job): Promise<JobQueue> {
  const { store, queue, standby } = service;
  try {
    await withRoom(store, () => submitWithinLimit(service, queue, job));
    return queue;
  } catch (error) {
    if (job.kind !== 'forecast' || !(error instanceof Problem) || error.kind !== 'storage-full') throw error;
    await submitWithinLimit(service, standby, job);
    return standby;
  }
}

function unknownJob(id: string): Problem {
  return new Problem(
    'not-found',
    'job_not_found',
    `There is no job ${quote(id)}. An ended job is kept only for a time: send its request again.`,
  );
}

async function requireJob(service: Service, id: string, seconds = 0): Promise<JobReply> {
  const status =
    workloadOf(id) &&
    (await awaitJob(await queueOf(service, id), id, 1000 * seconds, service.stopping.signal));
  if (!status) throw unknownJob(id);
  return replyOf(status);
}

const id = Type.String({ description: 'The id of the job.' });

export const getJob = defineOperation({
  summary: 'Shows a job, at once or when it ends',
  access: 'read',
  polled: true,
  input: closed({ id, wait: Type.Optional(wait(0)) }),
  output: jobReply,
  run: (service, input) => requireJob(service, input.id, input.wait),
});

export const cancelJob = defineOperation({
  summary: 'Cancels a job; one that has ended stays as it is',
  access: 'write',
  input: closed({ id }),
  output: jobReply,
  run: async (service, input) => {
    if (workloadOf(input.id)) await (await queueOf(service, input.id)).cancel(input.id);
    return requireJob(service, input.id);
  },
});

/** Yields a job whenever its state or progress changes, until it ends or the signal fires. */
export async function* watchJob(
  service: Service,
  input: unknown,
  signal: AbortSignal,
): AsyncGenerator<JobReply> {
  let last = await requireJob(service, cancelJob.check(input).id);
  yield last;
  for await (const status of followJob(await queueOf(service, last.id), last.id, signal)) {
    if (status.state !== last.state || status.progress !== last.progress) yield (last = replyOf(status));
  }
}
