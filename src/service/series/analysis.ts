import { Type } from 'typebox';
import type { DateRange } from '../../jobs/tasks/analysis.js';
import { closed, date, dateRange, nullable, readDateRange, symbol } from '../fields.js';
import { defineOperation } from '../operation.js';
import { limitOf, nextCursor, pageOf, paging, readCursor } from '../paging.js';
import type { Service } from '../service.js';
import { freshnessOf, requireSeries } from './lookup.js';
import { runRead } from './writes.js';

async function finalRange(
  service: Service,
  input: { symbol: string; from?: string; to?: string },
): Promise<DateRange> {
  const { from, to } = readDateRange(input);
  const { through } = freshnessOf(await requireSeries(service, input.symbol), Date.now());
  return { symbol: input.symbol, from, to: Math.min(to, through) };
}

const jump = closed({
  date,
  time: Type.String({ description: 'The end of the return that jumped.' }),
  size: Type.Number({ description: 'That return, as a signed decimal log return.' }),
  statistic: Type.Number(),
  pValue: Type.Number({
    description: 'The chance that 1,260 days without jumps hold a return that stands out as much.',
  }),
});

export const listJumps = defineOperation({
  summary: 'Lists signed intraday jumps',
  access: 'read',
  input: closed({ symbol, ...dateRange, ...paging }),
  output: closed({ symbol, jumps: Type.Array(jump), nextCursor }),
  run: async (service, input, call) => {
    const after = readCursor(input, /^\d{4}-.*Z$/) ?? '';
    const found = await runRead(service, 'findJumps', await finalRange(service, input), call);
    const { rows, ...more } = pageOf(
      found.filter(({ time }) => time > after),
      limitOf(input, call),
      ({ time }) => time,
    );
    return { symbol: input.symbol, jumps: rows, ...more };
  },
  table: ({ jumps }) => ({ columns: Object.keys(jump.properties), rows: jumps }),
});

const [number, ifKnown] = [Type.Number(), nullable(Type.Number())];
const measure = closed({
  measure: Type.String(),
  observations: Type.Integer(),
  mean: number,
  standardDeviation: ifKnown,
  skewness: ifKnown,
  kurtosis: nullable(Type.Number({ description: '3 for a normal.' })),
  minimum: number,
  median: number,
  maximum: number,
  autocorrelation: nullable(Type.Number({ description: 'At lag 1.' })),
  ljungBox: nullable(Type.Number({ description: 'Over 10 lags.' })),
  ljungBoxPValue: ifKnown,
});

export const getStatistics = defineOperation({
  summary: "Descriptive statistics of each measure, over a series' final days",
  access: 'read',
  input: closed({ symbol, ...dateRange }),
  output: closed({ symbol, measures: Type.Array(measure) }),
  run: async (service, input, call) => ({
    symbol: input.symbol,
    measures: await runRead(service, 'describeSeries', await finalRange(service, input), call),
  }),
  table: ({ measures }) => ({ columns: Object.keys(measure.properties), rows: measures }),
});
