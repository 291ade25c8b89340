// Finds an answer in the caches, or has it computed. Nothing here depends on what the answer is about.
import { Problem } from '../../engine/problem.js';
import { readAnswer, type AnswerAddress, type Stored } from '../../jobs/answers.js';
import { awaitJob } from '../../jobs/follow.js';
import { hasEnded, statusOf, type Job } from '../../jobs/job.js';
import { enqueue, replyOf } from '../jobs.js';
import { Pending, type Call } from '../operation.js';
import type { Service } from '../service.js';

/** The address of an answer, and the job that puts it there with `keepAnswer`. */
export interface Computation extends AnswerAddress {
  job: Job;
}

export async function findAnswer<Answer extends object>(
  { answers, store }: Service,
  address: AnswerAddress,
): Promise<Stored<Answer> | undefined> {
  const held = answers.get(address.key);
  if (held) return held as Stored<Answer>;
  const text = await readAnswer(store, address);
  if (text === undefined) return undefined;
  const answer = JSON.parse(text) as Stored<Answer>;
  answers.set(address.key, answer, { size: text.length });
  return answer;
}

/** Queues the job and waits for it. Resolves to nothing when it has succeeded. */
async function compute(service: Service, job: Job, deadline: number): Promise<Pending | undefined> {
  await enqueue(service, job);
  const status =
    (await awaitJob(service.queue, job.id, deadline - Date.now(), service.stopping.signal)) ??
    statusOf(job, { state: 'queued' });
  if (status.error) throw Problem.from(status.error);
  if (status.state === 'cancelled')
    throw new Problem('conflict', 'job_cancelled', 'The job for this forecast was cancelled. Ask again.');
  return hasEnded(status) ? undefined : new Pending(replyOf(status));
}

/**
 * Gives the answer with the plan that it belongs to, or the job if `waitSeconds` pass first. A stored refusal is thrown.
 * A job stores its answer under the key of the data that it read, which may be newer than the plan's. So `makePlan` is
 * called again when a job has left nothing under the planned key, and must read the data afresh each time.
 */
export async function obtainAnswer<Answer extends object, Plan extends Computation>(
  service: Service,
  makePlan: () => Promise<Plan>,
  { waitSeconds, caller }: Call & { waitSeconds: number },
): Promise<{ answer: Answer; plan: Plan } | Pending> {
  const deadline = Date.now() + 1000 * waitSeconds;
  let plan = await makePlan();
  let stored = await findAnswer<Answer>(service, plan);
  service.observer.cacheLookup?.(stored !== undefined);
  while (!stored) {
    const pending = await compute(service, { ...plan.job, caller }, deadline);
    if (pending) return pending;
    stored = await findAnswer<Answer>(service, plan);
    if (stored) break;
    plan = await makePlan();
    stored = await findAnswer<Answer>(service, plan);
  }
  if ('refusal' in stored) throw Problem.from(stored.refusal);
  return { answer: stored, plan };
}
