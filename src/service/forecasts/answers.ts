// Answers a request about one series, and wraps the results in the reply's envelope.
import type { Warning } from '../../engine/problem.js';
import { ENGINE_VERSION } from '../../engine/version.js';
import type { Answer } from '../../jobs/forecast-request.js';
import { kindOf, type Question } from '../../jobs/questions.js';
import { revisionOf } from '../../store/series/record.js';
import { ignoredOptions } from '../models.js';
import { Pending, type Call } from '../operation.js';
import { requireSeries } from '../series/lookup.js';
import { ANSWER_LIFE_MS, type Service } from '../service.js';
import { obtainAnswer } from './obtain.js';
import { planForecast, type Plan } from './plan.js';
import { DEFAULTS, type CommonInput, type Envelope } from './schemas.js';

export type ForecastReply<Result> = Envelope & { results: Result[] };

/** How one route asks the engine, and what it adds to the engine's results. */
export interface Route<Input extends CommonInput, Result> {
  question: (input: Input) => Question;
  /** The fields of the input that the reply repeats. */
  echo?: (input: Input) => object;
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

/** A transport remembers many inputs, so only the replies that are small are kept with them. */
const MOST_REMEMBERED_ROWS = 30;

function envelopeOf({ record, freshness, request }: Plan, answer: Answer, input: CommonInput): Envelope {
  const asked = input.asOf;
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
    warnings: [...moved, ...ignoredOptions(request.choice.model, input), ...answer.warnings],
  };
}

export async function answer<Input extends CommonInput, Result>(
  service: Service,
  input: Input,
  route: Route<Input, Result>,
  call: Call,
): Promise<ForecastReply<Result> | Pending> {
  const record = await requireSeries(service, input.symbol);
  const [last, now] = [lastReplies.get(input), Date.now()];
  if (last?.revision === revisionOf(record) && now < last.until) {
    service.observer.cacheLookup?.(true);
    return last.reply as ForecastReply<Result>;
  }

  const question = route.question(input);
  const unused = [record];
  const obtained = await obtainAnswer<Answer, Plan>(
    service,
    async () =>
      planForecast(service, unused.pop() ?? (await requireSeries(service, input.symbol)), input, question),
    { ...call, waitSeconds: input.wait ?? DEFAULTS.wait },
  );
  if (obtained instanceof Pending) return obtained;

  const { answer: stored, plan } = obtained;
  const results = stored.results as Result[];
  const reply = {
    ...envelopeOf(plan, stored, input),
    ...route.echo?.(input),
    results: route.finish?.(results, input) ?? results,
  };
  if (kindOf(question).rows(question) > MOST_REMEMBERED_ROWS) return reply;
  lastReplies.set(input, {
    revision: revisionOf(plan.record),
    until: Math.min(plan.freshness.until, now + ANSWER_LIFE_MS),
    reply,
  });
  return reply;
}
