import pMap from 'p-map';
import { Type, type Static } from 'typebox';
import { readDate } from '../../engine/market/dates.js';
import { chooseModel, DEFAULT_MODEL } from '../../engine/models/registry.js';
import { Problem, reported } from '../../engine/problem.js';
import { closed, optional, problem, symbol } from '../fields.js';
import { jobReply } from '../jobs.js';
import { DEFAULT_WINDOW } from '../models.js';
import { defineOperation, Pending, type Call, type Row } from '../operation.js';
import type { Service } from '../service.js';
import { pacer } from '../turns.js';
import { answer } from './answers.js';
import { checkCost, checkSize, forecastCost } from './cost.js';
import { forecastRows, RISK, RISK_COLUMNS, RISK_SOURCE_COLUMNS, type RiskInput } from './forecasts.js';
import { DEFAULTS, riskFields, riskReply, type Envelope } from './schemas.js';

const MOST_SYMBOLS = 5000;
/** Enough to keep any fleet's workers busy, without thousands of waits at once. */
const AT_ONCE = 64;

const entry = closed({
  ...optional({ ...riskReply, error: problem, job: jobReply }),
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

function* rowsOf(series: readonly Entry[]): Generator<Row> {
  for (const each of series) {
    if (each.results) yield* forecastRows(each as Envelope, each.results);
    else yield { symbol: each.symbol, error: each.error?.code };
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
    const choice = chooseModel(shared.model ?? DEFAULT_MODEL, shared.options ?? {});
    if (shared.asOf !== undefined) readDate(shared.asOf, 'asOf');
    const [question, distinct] = [RISK.question({ ...shared, symbol: '' }), [...new Set(symbols)]];
    checkSize(question, symbols.length);
    checkCost(distinct.length * forecastCost({ choice, window: shared.window ?? DEFAULT_WINDOW, question }));

    const [deadline, pause] = [Date.now() + 1000 * wait, pacer(call.caller)];
    const found = await pMap(
      distinct,
      async (name) => {
        await pause();
        const input = { ...shared, symbol: name, wait: Math.max(0, deadline - Date.now()) / 1000 };
        return [name, await entryOf(service, input, call)] as const;
      },
      { concurrency: AT_ONCE },
    );
    const entries = new Map(found);
    return { series: symbols.map((name) => entries.get(name) as Entry) };
  },
  table: ({ series }) => ({
    columns: [...RISK_COLUMNS, 'error', ...RISK_SOURCE_COLUMNS],
    rows: rowsOf(series),
  }),
});
