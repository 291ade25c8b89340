import { Type } from 'typebox';
import { membersOf } from '../../engine/portfolio/portfolio.js';
import { AMOUNT_FIELDS, readProvenance, RECORD_FIELDS } from '../../jobs/backtest-documents.js';
import type { StoredSubject } from '../../jobs/documents.js';
import { haveMembersChanged, type JointProvenance } from '../../jobs/portfolio/provenance.js';
import { subjectOf, subjectRevision } from '../../store/subject.js';
import {
  backtestId,
  pageOfBacktests,
  readBacktest,
  scoreTable,
  startBacktest,
  summaryFields,
  summaryTable,
} from '../backtests/backtests.js';
import { pageOfRecords, recordFilters } from '../backtests/records.js';
import { record, reportFields } from '../backtests/report-schema.js';
import { backtestInput } from '../backtests/request-schema.js';
import { closed, dataStanding, nullable, optional, titled } from '../fields.js';
import { jobReply } from '../jobs.js';
import { defineOperation } from '../operation.js';
import { nextCursor, paging } from '../paging.js';
import type { Service } from '../service.js';
import { pacer } from '../turns.js';
import { requirePortfolio } from './portfolios.js';
import { name, standingFields } from './schemas.js';
import { standingOf } from './standing.js';

// Each position has its own side, a profit is a total over its days, and a portfolio has no realized variance.
const {
  symbol: _symbol,
  side: _side,
  cumulative: _cumulative,
  varianceDensities: _densities,
  ...requestFields
} = backtestInput.properties;

const ownFields = {
  portfolio: name,
  version: Type.Optional(Type.Integer({ description: 'That of the positions which were tested.' })),
  ...summaryFields,
};
const amount = nullable(Type.Number({ description: 'In the base currency.' }));

async function ownerNamed(service: Service, portfolio: string): Promise<StoredSubject> {
  const stored = await requirePortfolio(service, portfolio);
  return { ...subjectOf(stored), id: stored.id };
}

export const createPortfolioBacktest = defineOperation({
  summary:
    "Backtests portfolio models on today's positions, as a job; an empty request tests auto against dcc and historical",
  access: 'write',
  input: closed({ name, ...requestFields, missing: standingFields.missing }),
  output: jobReply,
  run: async (service, { name, missing, ...request }, call) => {
    const portfolio = await requirePortfolio(service, name);
    const { reference } = await standingOf(service, membersOf(portfolio), { missing });
    const job = {
      ...reference,
      name,
      revision: subjectRevision(portfolio),
      request: { ...request, varianceDensities: false },
    };
    return startBacktest(service, subjectOf(portfolio), job, call);
  },
});

export const getPortfolioBacktest = defineOperation({
  summary: "Shows the verdicts, rankings and scores of a portfolio's backtest",
  access: 'read',
  input: closed({ name, id: backtestId }),
  output: closed({ ...ownFields, dataChanged: dataStanding.dataChanged, ...reportFields }),
  run: async (service, { name, id }, call) => {
    const owner = await ownerNamed(service, name);
    const made = await readProvenance<JointProvenance>(service.store, owner, id);
    const standing = made
      ? { dataChanged: await haveMembersChanged(service.store, made, pacer(call.caller)) }
      : {};
    return { portfolio: name, ...(await readBacktest(service, owner, id, standing)) };
  },
  table: scoreTable,
});

export const listPortfolioBacktests = defineOperation({
  summary: "Lists a portfolio's backtests, the latest last origin first",
  access: 'read',
  input: closed({ name, ...paging }),
  output: closed({
    backtests: Type.Array(titled('PortfolioBacktestSummary', closed(ownFields))),
    nextCursor,
  }),
  run: async (service, input, call) => {
    const { backtests, ...more } = await pageOfBacktests(
      service,
      await ownerNamed(service, input.name),
      input,
      call,
    );
    return { backtests: backtests.map((summary) => ({ portfolio: input.name, ...summary })), ...more };
  },
  table: summaryTable,
});

export const listPortfolioBacktestRecords = defineOperation({
  summary:
    "Lists a portfolio backtest's forecasts beside their outcomes. return, var and es are shares of the gross exposure",
  access: 'read',
  input: closed({ name, ...recordFilters }),
  output: closed({
    records: Type.Array(
      titled(
        'PortfolioBacktestRecord',
        closed({
          ...record.properties,
          ...optional({ profit: amount, varAmount: amount, esAmount: amount }),
        }),
      ),
    ),
    nextCursor,
  }),
  run: async (service, input, call) =>
    pageOfRecords(service, await ownerNamed(service, input.name), input, call),
  table: ({ records }) => ({ columns: [...RECORD_FIELDS, ...AMOUNT_FIELDS], rows: records }),
});
