import { Type } from 'typebox';
import type { BacktestReport } from '../../engine/evaluation/contract.js';
import {
  type BacktestSummary,
  readProvenance,
  readSummary,
  requireReport,
  requireSummary,
} from '../../jobs/backtest-documents.js';
import { ownerOf, type StoredSubject } from '../../jobs/documents.js';
import {
  changedDataWarnings,
  dataStandings,
  type DataStanding,
  type Provenance,
} from '../../jobs/provenance.js';
import type { TaskInput } from '../../jobs/tasks/index.js';
import type { Subject } from '../../store/subject.js';
import { closed, dataStanding, symbol } from '../fields.js';
import { startJob } from '../job-list.js';
import { type JobReply, jobReply } from '../jobs.js';
import { type Call, defineOperation, type Table } from '../operation.js';
import { limitOf, nextCursor, pageOf, type Paging, paging, readCursor } from '../paging.js';
import { freshnessOf, requireSeries } from '../series/lookup.js';
import { runRead } from '../series/writes.js';
import type { Service } from '../service.js';
import { pacer } from '../turns.js';
import { reportFields } from './report-schema.js';
import { backtestInput, settings } from './request-schema.js';

export const backtestId = Type.String({
  description: "The id of the backtest: the last part of its job's result.",
});

export const summaryFields = {
  id: Type.String(),
  engineVersion: Type.String(),
  createdAt: Type.String(),
  settings,
  origins: Type.Integer(),
  recordCount: Type.Integer(),
};

export async function startBacktest(
  service: Service,
  subject: Subject,
  asked: TaskInput<'settleBacktest'>,
  call: Call,
): Promise<JobReply> {
  const { id, job } = await runRead(service, 'settleBacktest', asked, call);
  return startJob(
    service,
    {
      id: `backtest-${id}`,
      kind: 'backtest',
      subject,
      request: job,
      caller: call.caller,
    },
    job.request.models.map(({ name }) => name),
  );
}

export async function readBacktest(
  { store }: Service,
  owner: StoredSubject,
  id: string,
  standing: DataStanding,
): Promise<BacktestSummary & BacktestReport & DataStanding> {
  const [summary, report] = [await requireSummary(store, owner, id), await requireReport(store, owner, id)];
  const warnings = [...changedDataWarnings(standing, 'backtest'), ...report.warnings];
  return { ...summary, ...standing, ...report, warnings };
}

export async function pageOfBacktests(
  { store }: Service,
  owner: StoredSubject,
  input: Paging,
  call: Call,
): Promise<{ backtests: BacktestSummary[]; nextCursor?: string }> {
  const ids = await store.listDocuments(owner, 'backtests', { before: readCursor(input), reverse: true });
  const { rows, ...more } = pageOf(ids, limitOf(input, call), (id) => id);
  const summaries = await Promise.all(rows.map((id) => readSummary(store, owner, id)));
  return { backtests: summaries.filter((summary) => summary !== undefined), ...more };
}

export function summaryTable({ backtests }: { backtests: BacktestSummary[] }): Table {
  return {
    columns: ['id', 'createdAt', 'models', 'from', 'to', 'scheme', 'origins', 'engineVersion'],
    rows: backtests.map(({ settings, ...summary }) => ({
      ...summary,
      ...settings,
      models: settings.models.map(({ name }) => name).join(' '),
    })),
  };
}

export const createBacktest = defineOperation({
  summary: 'Backtests models, as a job; an empty request tests the default model against two benchmarks',
  access: 'write',
  input: backtestInput,
  output: jobReply,
  run: async (service, { symbol, ...request }, call) => {
    const record = await requireSeries(service, symbol);
    const { through } = freshnessOf(record, Date.now());
    return startBacktest(
      service,
      { kind: 'series', name: symbol },
      { symbol, seriesId: record.id, through, request },
      call,
    );
  },
});

/** The headline scores, a row for each model, horizon and confidence. */
export function scoreTable({ models }: Pick<BacktestReport, 'models'>): Table {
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
  output: closed({ symbol, ...summaryFields, ...dataStanding, ...reportFields }),
  run: async (service, { symbol, id }) => {
    const record = await requireSeries(service, symbol);
    const made = await readProvenance<Provenance>(service.store, record, id);
    const standing = await dataStandings(service.store, record)(made);
    return { symbol, ...(await readBacktest(service, ownerOf(record), id, standing)) };
  },
  table: scoreTable,
});

export const listBacktests = defineOperation({
  summary: "Lists a series' backtests, the latest last origin first",
  access: 'read',
  input: closed({ symbol, ...paging }),
  output: closed({
    backtests: Type.Array(closed({ symbol, ...summaryFields, ...dataStanding })),
    nextCursor,
  }),
  run: async (service, input, call) => {
    const record = await requireSeries(service, input.symbol);
    const { backtests: summaries, ...more } = await pageOfBacktests(service, ownerOf(record), input, call);
    const [standingOf, pause] = [dataStandings(service.store, record), pacer(call.caller)];
    const backtests: (BacktestSummary & DataStanding & { symbol: string })[] = [];
    for (const summary of summaries) {
      await pause();
      const made = await readProvenance<Provenance>(service.store, record, summary.id);
      backtests.push({ symbol: input.symbol, ...summary, ...(await standingOf(made)) });
    }
    return { backtests, ...more };
  },
  table: summaryTable,
});
