import pMap from 'p-map';
import { Type, type Static } from 'typebox';
import { readDate } from '../../engine/market/dates.js';
import { chooseModel, DEFAULT_MODEL } from '../../engine/models/registry.js';
import { Problem, reported } from '../../engine/problem.js';
import { closed, optional, problem, symbol } from '../fields.js';
import { jobReply } from '../jobs.js';
import { defineOperation, Pending, type Call } from '../operation.js';
import type { Service } from '../service.js';
import { answer, type ForecastReply } from './answers.js';
import { RISK, riskTable, type RiskInput } from './forecasts.js';
import { DEFAULTS, envelope, riskFields, riskResult } from './schemas.js';

const MOST_SYMBOLS = 5000;
/** Enough to keep any fleet's workers busy, without thousands of waits at once. */
const AT_ONCE = 64;

const entry = closed({
  ...optional({ ...envelope, results: Type.Array(riskResult), error: problem, job: jobReply }),
  symbol,
});
type Entry = Static<typeof entry>;

async function entryOf(service: Service, input: RiskInput, call: Call): Promise<Entry> {
  try {
    const reply = await answer(service, input, RISK, call);
    if (!(reply instanceof Pending)) return reply;
    const error = {
      code: 'not_ready',
      detail: 'The forecast is still being computed. Ask again, or follow its job.',
    };
    return { symbol: input.symbol, error, job: reply.job };
  } catch (error) {
    // An outage is not one series' own.
    if (!(error instanceof Problem) || error.kind === 'unavailable') throw error;
    return { symbol: input.symbol, error: reported(error) };
  }
}

const { fit: _fit, ...bookFields } = riskFields;

export const getBookVar = defineOperation({
  summary: 'VaR of many series, each with its result or its own error',
  access: 'read',
  input: closed({
    symbols: Type.Array(Type.String(), {
      minItems: 1,
      maxItems: MOST_SYMBOLS,
      description: 'The series, such as SPY,QQQ.',
    }),
    ...bookFields,
  }),
  output: closed({ series: Type.Array(entry) }),
  run: async (service, { symbols, wait = DEFAULTS.wait, ...shared }, call) => {
    // A fault of the request itself is refused once, not under every symbol.
    chooseModel(shared.model ?? DEFAULT_MODEL, shared.options ?? {});
    if (shared.asOf !== undefined) readDate(shared.asOf, 'asOf');
    const deadline = Date.now() + 1000 * wait;
    const series = await pMap(
      symbols,
      (name) =>
        entryOf(service, { ...shared, symbol: name, wait: Math.max(0, deadline - Date.now()) / 1000 }, call),
      { concurrency: AT_ONCE },
    );
    return { series };
  },
  table: ({ series }) => {
    const tables = series.map((each) =>
      each.results ? riskTable(each as ForecastReply<Static<typeof riskResult>>) : undefined,
    );
    return {
      columns: [...(tables.find(Boolean)?.columns ?? ['symbol']), 'error'],
      rows: series.flatMap(
        (each, index) => tables[index]?.rows ?? [{ symbol: each.symbol, error: each.error?.code }],
      ),
    };
  },
});
