import { Type } from 'typebox';
import type { BacktestReport } from '../../engine/evaluation/contract.js';
import { readSummary, requireReport, requireSummary } from '../../jobs/backtest-documents.js';
import { ownerOf } from '../../jobs/documents.js';
import { closed, symbol } from '../fields.js';
import { jobReply, startJob } from '../jobs.js';
import { defineOperation, type Table } from '../operation.js';
import { limitOf, nextCursor, pageOf, paging, readCursor } from '../paging.js';
import { freshnessOf, requireSeries } from '../series/lookup.js';
import { runRead } from '../series/writes.js';
import { reportFields } from './report-schema.js';
import { backtestInput, settings } from './request-schema.js';

export const backtestId = Type.String({
  description: "The id of the backtest: the last part of its job's result.",
});

const summaryFields = {
  id: Type.String(),
  symbol,
  engineVersion: Type.String(),
  createdAt: Type.String(),
  settings,
  origins: Type.Integer(),
  recordCount: Type.Integer(),
};

export const createBacktest = defineOperation({
  summary: 'Backtests models, as a job; an empty request tests the default model against two benchmarks',
  access: 'write',
  input: backtestInput,
  output: jobReply,
  run: async (service, { symbol, ...request }, { caller }) => {
    const record = await requireSeries(service, symbol);
    const { through } = freshnessOf(record, Date.now());
    const { id, job } = await runRead(
      service,
      'settleBacktest',
      {
        symbol,
        seriesId: record.id,
        through,
        request,
      },
      { caller },
    );
    return startJob(service, {
      id: `backtest-${id}`,
      kind: 'backtest',
      subject: { kind: 'series', name: symbol },
      request: job,
      caller,
    });
  },
});

/** The headline scores, a row for each model, horizon and confidence. */
function scoreTable({ models }: Pick<BacktestReport, 'models'>): Table {
  const rows = models.flatMap(({ name, horizons }) =>
    horizons.flatMap(({ horizon, origins, variance, densities, risk }) =>
      (risk.length > 0 ? risk : [undefined]).map((tail) => ({
        model: name,
        horizon,
        confidence: tail?.confidence,
        origins,
        exceptions: tail?.exceptions,
        expectedExceptions: tail?.expectedExceptions,
        zone: tail?.trafficLight.zone,
        kupiecPValue: tail?.kupiec?.pValue,
        quantileLoss: tail?.quantileLoss,
        fz0: tail?.fz0,
        qlike: variance?.qlike,
        rmse: variance?.rmse,
        logScore: densities.find(({ target }) => target === 'return')?.logScore,
      })),
    ),
  );
  return { columns: Object.keys(rows[0]), rows };
}

export const getBacktest = defineOperation({
  summary: "Shows a backtest's verdicts, rankings and scores",
  access: 'read',
  input: closed({ symbol, id: backtestId }),
  output: closed({ ...summaryFields, ...reportFields }),
  run: async (service, { symbol, id }) => {
    const owner = ownerOf(await requireSeries(service, symbol));
    const { engineVersion, createdAt, recordCount } = await requireSummary(service.store, owner, id);
    return {
      id,
      symbol,
      ...(await requireReport(service.store, owner, id)),
      recordCount,
      engineVersion,
      createdAt,
    };
  },
  table: scoreTable,
});

export const listBacktests = defineOperation({
  summary: "Lists a series' backtests, the latest last origin first",
  access: 'read',
  input: closed({ symbol, ...paging }),
  output: closed({ backtests: Type.Array(closed(summaryFields)), nextCursor }),
  run: async (service, input, call) => {
    const [before, owner] = [readCursor(input), await requireSeries(service, input.symbol)];
    const ids = await service.store.listDocuments(owner, 'backtests');
    const remaining = ids.filter((id) => before === undefined || id < before).reverse();
    const { rows, ...more } = pageOf(remaining, limitOf(input, call), (id) => id);
    const summaries = await Promise.all(rows.map((id) => readSummary(service.store, owner, id)));
    return {
      backtests: summaries.flatMap((summary) => (summary ? { symbol: input.symbol, ...summary } : [])),
      ...more,
    };
  },
  table: ({ backtests }) => ({
    columns: ['id', 'createdAt', 'models', 'from', 'to', 'scheme', 'origins', 'engineVersion'],
    rows: backtests.map(({ settings, ...summary }) => ({
      ...summary,
      ...settings,
      models: settings.models.map(({ name }) => name).join(' '),
    })),
  }),
});
