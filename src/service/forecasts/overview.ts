// Every series at a glance. It never waits for a fit: what is missing is queued, and comes in a later reply.
import { LRUCache } from 'lru-cache';
import { Type, type Static } from 'typebox';
import type { TrendResult } from '../../engine/forecast/trend.js';
import { DEFAULT_MODEL } from '../../engine/models/registry.js';
import { Problem, reported } from '../../engine/problem.js';
import type { Answer } from '../../jobs/forecast-request.js';
import { hasEnded, type Job } from '../../jobs/job.js';
import type { Question } from '../../jobs/questions.js';
import { countDays, revisionOf, type SeriesRecord } from '../../store/series/record.js';
import { choice, closed, optional, problem, symbol, warnings } from '../fields.js';
import { enqueue, queueOf } from '../jobs.js';
import { defineOperation } from '../operation.js';
import { nextCursor, paging } from '../paging.js';
import { pageOfSeries } from '../series/listing.js';
import { ANSWER_LIFE_MS, type Service } from '../service.js';
import { findAnswer } from './obtain.js';
import { planForecast, type Plan } from './plan.js';
import { DEFAULTS, envelope } from './schemas.js';

const [CONFIDENCE] = DEFAULTS.confidence;
const TREND_DAYS = 60;
const QUESTION: Question = {
  route: 'trend',
  confidence: CONFIDENCE,
  days: TREND_DAYS,
  seed: DEFAULTS.seed,
  paths: DEFAULTS.paths,
};

const entry = closed({
  symbol,
  calendar: Type.Optional(Type.String()),
  returns: choice(['close-to-close', 'open-to-close'], 'open-to-close leaves the night out of the VaR.'),
  finalDays: Type.Integer(),
  stale: envelope.stale,
  state: choice(['ready', 'pending', 'failed'], 'pending is being computed, and failed has an error.'),
  ...optional({
    asOf: envelope.asOf,
    forDate: envelope.forDate,
    var: Type.Number({ description: "The next day's, for a long position. Absent without returns." }),
    es: Type.Number(),
    previousVar: Type.Number({ description: "As of the day before, with the latest fit's parameters." }),
    annualizedVolatility: Type.Number({ description: "The next day's." }),
    volatilityTrend: Type.Array(Type.Number(), {
      description: `annualizedVolatility as of the last ${TREND_DAYS} days, oldest first, with those parameters and to three digits.`,
    }),
    error: problem,
  }),
  warnings,
});
type Entry = Static<typeof entry>;

const overview = closed({
  model: Type.String(),
  confidence: Type.Number(),
  series: Type.Array(entry),
  nextCursor,
});
type Overview = Static<typeof overview>;

/** While nothing changes, a poll costs one listing: it gets the same reply object, whose bytes a transport keeps. */
interface Memory {
  entries: LRUCache<string, { revision: string; until: number; entry: Entry }>;
  last?: Overview;
}
const memories = new WeakMap<Service, Memory>();
const MOST_REMEMBERED = 20_000;

function memoryOf(service: Service): Memory {
  const memory = memories.get(service) ?? { entries: new LRUCache({ max: MOST_REMEMBERED }) };
  memories.set(service, memory);
  return memory;
}

/** A job that failed is not run again at each poll, unless an outage was the cause. */
async function pursue(service: Service, job: Job): Promise<Entry['error']> {
  const status = await (await queueOf(service, job.id)).status(job.id);
  if (status?.error && status.error.kind !== 'unavailable') return reported(status.error);
  if (status && !hasEnded(status)) return undefined;
  await enqueue(service, { ...job, background: true }).catch((error: unknown) => {
    if (!(error instanceof Problem) || error.kind !== 'busy') throw error;
  });
  return undefined;
}

async function lookUp(service: Service, plan: Plan): Promise<Entry> {
  const { record } = plan;
  const series = {
    symbol: record.symbol,
    calendar: record.options.calendar,
    returns: record.options.returns,
    finalDays: countDays(record.holdings, Date.now()).final,
    stale: plan.freshness.stale,
  };
  const stored = await findAnswer<Answer>(service, plan);
  if (!stored) {
    const error = await pursue(service, plan.job);
    return { ...series, state: error ? 'failed' : 'pending', error, warnings: [] };
  }
  if ('refusal' in stored) {
    return { ...series, state: 'failed', error: reported(stored.refusal), warnings: [] };
  }
  const { asOf, forDate, results, warnings } = stored;
  return { ...series, state: 'ready', asOf, forDate, ...(results[0] as TrendResult), warnings };
}

async function entryOf(service: Service, record: SeriesRecord): Promise<Entry> {
  const { entries } = memoryOf(service);
  const [held, revision, now] = [entries.get(record.symbol), revisionOf(record), Date.now()];
  if (held?.revision === revision && now < held.until) return held.entry;
  const plan = await planForecast(service, record, { symbol: record.symbol }, QUESTION);
  const entry = await lookUp(service, plan);
  const until = Math.min(plan.freshness.until, now + ANSWER_LIFE_MS);
  if (entry.state !== 'pending') entries.set(record.symbol, { revision, until, entry });
  return entry;
}

function isSame(one: Overview, other: Overview): boolean {
  return (
    one.nextCursor === other.nextCursor &&
    one.series.length === other.series.length &&
    one.series.every((each, index) => each === other.series[index])
  );
}

export const getOverview = defineOperation({
  summary: "Every series' next-day VaR, its change, forecast volatility and warnings, without waiting",
  access: 'read',
  input: closed(paging),
  output: overview,
  run: async (service, input, call) => {
    const page = await pageOfSeries(service, input, call, (record) => entryOf(service, record));
    const reply = { model: DEFAULT_MODEL, confidence: CONFIDENCE, ...page };
    const memory = memoryOf(service);
    if (!memory.last || !isSame(memory.last, reply)) memory.last = reply;
    return memory.last;
  },
  table: ({ series }) => ({
    columns: Object.keys(entry.properties).filter((name) => name !== 'volatilityTrend'),
    rows: series.map((each) => ({
      ...each,
      error: each.error?.code,
      warnings: each.warnings.map(({ code }) => code).join(' '),
    })),
  }),
});
