// Finds a forecast in the caches, or has it computed.
import { Problem, type Warning } from '../../engine/problem.js';
import { ENGINE_VERSION } from '../../engine/version.js';
import { awaitJob } from '../../jobs/follow.js';
import type { Answer, Question, StoredAnswer } from '../../jobs/forecast-request.js';
import { hasEnded, statusOf } from '../../jobs/job.js';
import { revisionOf } from '../../store/series/record.js';
import { enqueue, replyOf } from '../jobs.js';
import { Pending } from '../operation.js';
import { requireSeries } from '../series/lookup.js';
import { ANSWER_LIFE_MS, type Service } from '../service.js';
import { planForecast, type Plan } from './plan.js';
import { DEFAULTS, type CommonInput, type Envelope } from './schemas.js';

export type ForecastReply<Result> = Envelope & { results: Result[] };

/** How one route asks the engine, and what it adds to the engine's results. */
export interface Route<Input extends CommonInput, Result> {
  question: (input: Input) => Question;
  finish?: (results: Result[], input: Input) => Result[];
}

/**
 * The last reply to each input. A poller that passes the same input object gets the same reply object for as
 * long as it holds, and so a transport can keep its bytes too.
 */
const lastReplies = new WeakMap<
  CommonInput,
  { revision: string; until: number; reply: ForecastReply<unknown> }
>();

export async function findAnswer(
  { answers, store }: Service,
  { key, record }: Plan,
): Promise<StoredAnswer | undefined> {
  const held = answers.get(key);
  if (held) return held;
  const text = await store.getDocument({ owner: record, collection: 'results', id: key });
  if (text === undefined) return undefined;
  const answer = JSON.parse(text) as StoredAnswer;
  answers.set(key, answer, { size: text.length });
  return answer;
}

function envelopeOf(
  { record, freshness, request }: Plan,
  answer: Answer,
  asked: string | undefined,
): Envelope {
  const moved: Warning[] =
    asked === undefined || asked === answer.asOf
      ? []
      : [
          {
            code: 'as_of_moved',
            detail: `${asked} is not a final day of this series, so this is as of ${answer.asOf}, the last one before it.`,
          },
        ];
  return {
    symbol: record.symbol,
    ...request.choice,
    asOf: answer.asOf,
    forDate: answer.forDate,
    stale: freshness.stale,
    dataVersion: record.dataVersion,
    fitId: answer.fitId,
    seed: request.question.seed,
    engineVersion: ENGINE_VERSION,
    warnings: [...moved, ...answer.warnings],
  };
}

/** Queues the job and waits for it. Resolves to nothing when it has succeeded. */
async function compute(service: Service, { job }: Plan, deadline: number): Promise<Pending | undefined> {
  await enqueue(service, job);
  const status =
    (await awaitJob(service.queue, job.id, deadline - Date.now(), service.stopping.signal)) ??
    statusOf(job, { state: 'queued' });
  if (status.error) throw Problem.from(status.error);
  if (status.state === 'cancelled')
    throw new Problem('conflict', 'job_cancelled', 'The job for this forecast was cancelled. Ask again.');
  return hasEnded(status) ? undefined : new Pending(replyOf(status));
}

export async function answer<Input extends CommonInput, Result>(
  service: Service,
  input: Input,
  route: Route<Input, Result>,
): Promise<ForecastReply<Result> | Pending> {
  const record = await requireSeries(service, input.symbol);
  const [last, now] = [lastReplies.get(input), Date.now()];
  if (last?.revision === revisionOf(record) && now < last.until) {
    service.observer.cacheLookup?.(true);
    return last.reply as ForecastReply<Result>;
  }

  const question = route.question(input);
  let plan = await planForecast(service, record, input, question);
  let stored = await findAnswer(service, plan);
  service.observer.cacheLookup?.(stored !== undefined);
  while (!stored) {
    const pending = await compute(service, plan, now + 1000 * (input.wait ?? DEFAULTS.wait));
    if (pending) return pending;
    stored = await findAnswer(service, plan);
    if (stored) break;
    // The job met newer prices, and stored its result under their key.
    plan = await planForecast(service, await requireSeries(service, input.symbol), input, question);
    stored = await findAnswer(service, plan);
  }
  if ('refusal' in stored) throw Problem.from(stored.refusal);

  const results = stored.results as Result[];
  const reply = {
    ...envelopeOf(plan, stored, input.asOf),
    results: route.finish?.(results, input) ?? results,
  };
  lastReplies.set(input, {
    revision: revisionOf(plan.record),
    until: Math.min(plan.freshness.until, now + ANSWER_LIFE_MS),
    reply,
  });
  return reply;
}
