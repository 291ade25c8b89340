// Finds an answer in the caches, or has it computed. Nothing here depends on what the answer is about.
import { Problem } from '../../engine/problem.js';
import { readAnswer, type AnswerAddress, type Stored } from '../../jobs/answers.js';
import { awaitJob } from '../../jobs/follow.js';
import { hasEnded, statusOf, type Job } from '../../jobs/job.js';
import { enqueue, replyOf, submitWithinLimit } from '../jobs.js';
import { Pending, type Call } from '../operation.js';
import type { Service } from '../service.js';
import { takeSlice } from '../turns.js';

/** The address of an answer, and the job that puts it there with `keepAnswer`. */
export interface Computation extends AnswerAddress {
  job: Job;
}

/** Reading or sending a longer answer takes over a millisecond. */
const MOST_LIGHT_CHARACTERS = 100_000;
/** After this many jobs whose answers vanished, the next runs in this process, which holds the answer in memory. */
const MOST_LOSSES = 1;

export async function findAnswer<Answer extends object>(
  { answers, store }: Service,
  address: AnswerAddress,
  { caller }: Call = {},
): Promise<Stored<Answer> | undefined> {
  let held = answers.get(address.key);
  const text = held ? '' : await readAnswer(store, address);
  if (text === undefined) return undefined;
  const size = held?.size ?? text.length;
  if (size > MOST_LIGHT_CHARACTERS) await takeSlice(caller);
  // Another request may have parsed it while this one waited.
  held ??= answers.get(address.key);
  if (!held) answers.set(address.key, (held = { answer: JSON.parse(text) as object, size }), { size });
  return held.answer as Stored<Answer>;
}

/** Queues the job and waits for it. Resolves to nothing when it has succeeded. */
async function compute(
  service: Service,
  job: Job,
  deadline: number,
  here: boolean,
): Promise<Pending | undefined> {
  if (here) await submitWithinLimit(service, service.standby, job);
  const queue = here ? service.standby : await enqueue(service, job);
  const status =
    (await awaitJob(queue, job.id, deadline - Date.now(), service.stopping.signal)) ??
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
  { waitSeconds, caller, background }: Call & { waitSeconds: number },
): Promise<{ answer: Answer; plan: Plan } | Pending> {
  const deadline = Date.now() + 1000 * waitSeconds;
  let plan = await makePlan();
  let stored = await findAnswer<Answer>(service, plan, { caller });
  if (!background) service.observer.cacheLookup?.(stored !== undefined);
  for (let losses = 0; !stored;) {
    if (losses > MOST_LOSSES)
      throw new Problem(
        'busy',
        'answer_evicted',
        'The forecast was evicted from the cache before it could be read. Try again shortly.',
      );
    const pending = await compute(
      service,
      { ...plan.job, ...(background ? { background } : { caller }) },
      deadline,
      losses >= MOST_LOSSES,
    );
    if (pending) return pending;
    stored = await findAnswer<Answer>(service, plan, { caller });
    if (stored) break;
    const { key } = plan;
    plan = await makePlan();
    if (plan.key === key) losses++;
    stored = await findAnswer<Answer>(service, plan, { caller });
  }
  if ('refusal' in stored) throw Problem.from(stored.refusal);
  return { answer: stored, plan };
}
