import { Type, type Static } from 'typebox';
import { formatDate, formatTime } from '../../engine/market/dates.js';
import { assessQuality, summarizeFindings } from '../../engine/realized/quality/assess.js';
import { clockWarnings } from '../../store/series/clock-warnings.js';
import { closedDays, loadSeries } from '../../store/series/history.js';
import { countDays, unknownSeries, type SeriesRecord } from '../../store/series/record.js';
import { checkSymbol } from '../../store/series/symbol.js';
import {
  closed,
  dataVersion,
  date,
  nullable,
  optional,
  resettable,
  severity,
  symbol,
  message,
  warnings,
} from '../fields.js';
import { defineOperation } from '../operation.js';
import { nextCursor, paging } from '../paging.js';
import { checkNotHeld } from '../portfolios/portfolios.js';
import type { Service } from '../service.js';
import { severityOf } from '../severity.js';
import { change } from './changes.js';
import { pageOfSeries } from './listing.js';
import { freshnessOf } from './lookup.js';
import { readOptions, seriesOptions } from './options.js';
import { write } from './writes.js';

const MOST_FINDINGS = 500;

const summaryFields = {
  symbol,
  dataVersion,
  options: closed(optional(seriesOptions)),
  readOptions: closed(optional(readOptions)),
  span: closed({
    firstDate: nullable(date),
    lastFinalDate: nullable(date),
    earliestTime: nullable(Type.String()),
    latestTime: nullable(Type.String()),
  }),
  days: closed({ final: Type.Integer(), thin: Type.Integer(), open: Type.Integer() }),
  stale: Type.Boolean({ description: 'A trading day has closed since the last final day.' }),
};
const seriesSummary = closed(summaryFields);

const detailFields = {
  ...summaryFields,
  daysPerYear: Type.Number({ description: 'The trading days by which volatility is annualized.' }),
  quality: Type.Array(
    closed({
      ...message,
      date,
      severity,
      ...optional({ acknowledged: Type.Boolean(), note: Type.String() }),
    }),
    {
      description: `What looks wrong in the data, by date: the latest ${MOST_FINDINGS} findings.`,
    },
  ),
  warnings,
};
const seriesDetail = closed(detailFields);

export function summarize(record: SeriesRecord, now: number): Static<typeof seriesSummary> {
  const { firstDate, earliestTime, latestTime } = record.holdings;
  const { lastFinal, stale } = freshnessOf(record, now);
  const shown = (value: number | undefined, format: (value: number) => string): string | null =>
    value === undefined ? null : format(value);
  return {
    symbol: record.symbol,
    dataVersion: record.dataVersion,
    options: record.options,
    readOptions: record.readOptions,
    span: {
      firstDate: shown(firstDate, formatDate),
      lastFinalDate: shown(lastFinal, formatDate),
      earliestTime: shown(earliestTime, formatTime),
      latestTime: shown(latestTime, formatTime),
    },
    days: countDays(record.holdings, now),
    stale,
  };
}

async function describe({ store }: Service, name: string): Promise<Static<typeof seriesDetail>> {
  checkSymbol(name);
  const [series, now] = [await loadSeries(store, name), Date.now()];
  const findings = assessQuality(closedDays(series, now), series);
  return {
    ...summarize(series.record, now),
    daysPerYear: series.calendar.daysPerYear,
    quality: findings.slice(-MOST_FINDINGS).map((found) => ({ ...found, severity: severityOf(found.code) })),
    warnings: [...clockWarnings(series, now), ...summarizeFindings(findings)],
  };
}

export const putSeries = defineOperation({
  summary: 'Creates or reconfigures a series. An omitted option keeps its value, and null resets it',
  access: 'write',
  input: closed({
    symbol,
    ...resettable(seriesOptions),
    readOptions: Type.Optional(
      nullable(closed(resettable(readOptions), 'Hints that apply to every file posted to the series.')),
    ),
  }),
  output: closed({ ...detailFields, created: Type.Boolean(), change }),
  run: async (service, { symbol, readOptions, ...options }) => {
    checkSymbol(symbol);
    const holdsPrices = (await service.store.record(symbol))?.holdings.earliestTime !== undefined;
    const outcome = await write(service, 'configureSeries', { symbol, options, readOptions }, !holdsPrices);
    return { ...(await describe(service, symbol)), ...outcome };
  },
});

export const getSeries = defineOperation({
  summary: "Shows a series' options, span, day counts and data quality",
  access: 'read',
  input: closed({ symbol }),
  output: seriesDetail,
  run: (service, input) => describe(service, input.symbol),
});

export const listSeries = defineOperation({
  summary: 'Lists the series',
  access: 'read',
  input: closed(paging),
  output: closed({ series: Type.Array(seriesSummary), nextCursor }),
  run: (service, input, call) =>
    pageOfSeries(service, input, call, (record) => summarize(record, Date.now())),
  table: ({ series }) => ({
    columns: [
      'symbol',
      'calendar',
      'firstDate',
      'lastFinalDate',
      'finalDays',
      'thinDays',
      'stale',
      'dataVersion',
    ],
    rows: series.map((each) => ({
      ...each,
      ...each.span,
      calendar: each.options.calendar,
      finalDays: each.days.final,
      thinDays: each.days.thin,
    })),
  }),
});

export const deleteSeries = defineOperation({
  summary: 'Deletes a series with its prices, fits and backtests',
  access: 'write',
  input: closed({
    symbol,
    force: Type.Optional(Type.Boolean({ description: 'Deletes it even if a portfolio needs it.' })),
  }),
  output: closed({}),
  run: async (service, input) => {
    const { store, writers } = service;
    checkSymbol(input.symbol);
    if (!input.force && (await store.record(input.symbol))) await checkNotHeld(service, input.symbol);
    if (!(await writers.run(input.symbol, () => store.remove(input.symbol))))
      throw unknownSeries(input.symbol);
    return {};
  },
});
