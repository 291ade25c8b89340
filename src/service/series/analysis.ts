import { Type } from 'typebox';
import { JUMP_SIGNIFICANCE, SIGNIFICANCE_RANGE } from '../../engine/realized/intraday-jumps.js';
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

const significance = Type.Optional(
  Type.Number({
    ...SIGNIFICANCE_RANGE,
    description: `α of the intraday jump test, ${JUMP_SIGNIFICANCE} by default. A larger one finds more jumps.`,
  }),
);

export const listJumps = defineOperation({
  summary: 'Lists signed intraday jumps',
  access: 'read',
  input: closed({ symbol, ...dateRange, ...paging, significance }),
  output: closed({ symbol, jumps: Type.Array(jump), nextCursor }),
  run: async (service, input, call) => {
    const after = readCursor(input, /^\d{4}-.*Z$/) ?? '';
    const range = { ...(await finalRange(service, input)), significance: input.significance };
    const found = await runRead(service, 'findJumps', range, call);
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

const numbers = Type.Array(number);
const jumpSizeDensities = closed(
  { size: numbers, kernel: numbers, cauchy: numbers, t: numbers, laplace: numbers, normal: numbers },
  "The density of a day's signed jump at each size: a kernel estimate, and four fitted families. Null under 30 jumps.",
);

export const getStatistics = defineOperation({
  summary: "Descriptive statistics of each measure, over a series' final days",
  access: 'read',
  input: closed({
    symbol,
    ...dateRange,
    signedJumps: Type.Optional(
      Type.Boolean({ description: 'true adds the statistics and the size densities of the intraday jumps.' }),
    ),
    significance,
  }),
  output: closed({
    symbol,
    measures: Type.Array(measure),
    jumpSizeDensities: Type.Optional(nullable(jumpSizeDensities)),
  }),
  run: async (service, input, call) => {
    const { significance, signedJumps = significance !== undefined } = input;
    const range = { ...(await finalRange(service, input)), signedJumps, significance };
    return { symbol: input.symbol, ...(await runRead(service, 'describeSeries', range, call)) };
  },
  table: ({ measures }) => ({ columns: Object.keys(measure.properties), rows: measures }),
});

const periodicityStep = closed({
  weekday: Type.String({ description: 'all, or the weekday whose days alone were used, such as mon.' }),
  time: Type.String({ description: "The step's end on the market's clock, as HH:MM." }),
  volatility: nullable(
    Type.Number({ description: "Relative to the day's; the squares average 1. Null under 15 returns." }),
  ),
  observations: Type.Integer(),
});

export const getPeriodicity = defineOperation({
  summary: 'How volatility varies through the day, over the latest 1,260 days in the range',
  access: 'read',
  input: closed({ symbol, ...dateRange }),
  output: closed({
    symbol,
    days: Type.Integer({ description: 'The days with enough intraday prices to be used.' }),
    steps: Type.Array(periodicityStep),
  }),
  run: async (service, input, call) => ({
    symbol: input.symbol,
    ...(await runRead(service, 'findPeriodicity', await finalRange(service, input), call)),
  }),
  table: ({ steps }) => ({ columns: Object.keys(periodicityStep.properties), rows: steps }),
});
