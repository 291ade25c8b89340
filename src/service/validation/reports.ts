// Gathers what the other operations say of a backtest and its subject, and writes the validation report from that.
import { Type } from 'typebox';
import { describeModels } from '../../engine/models/registry.js';
import { PORTFOLIO_MODELS } from '../../engine/portfolio/models/registry.js';
import { membersOf, symbolsOf } from '../../engine/portfolio/portfolio.js';
import { Problem } from '../../engine/problem.js';
import { readProvenance } from '../../jobs/backtest-documents.js';
import type { JointProvenance } from '../../jobs/portfolio/provenance.js';
import { Journal } from '../../store/journal.js';
import { subjectOf, type SubjectRecord } from '../../store/subject.js';
import { backtestId, getBacktest } from '../backtests/backtests.js';
import { pageOfRecords } from '../backtests/records.js';
import { closed, optional, symbol, titled } from '../fields.js';
import { COUNTED_DAYS, getJournal, getPortfolioJournal } from '../journal/journal.js';
import { type Call, defineOperation } from '../operation.js';
import { getPortfolioBacktest } from '../portfolios/backtests.js';
import { getPortfolio, requirePortfolio } from '../portfolios/portfolios.js';
import { name } from '../portfolios/schemas.js';
import { requireSeries } from '../series/lookup.js';
import { getSeries } from '../series/series.js';
import type { Service } from '../service.js';
import { pacer, takeSlice } from '../turns.js';
import { type Backtest, type Contents, MOST_SERIES, type SeriesDetail } from './contents.js';
import { writeReport } from './page.js';

const BASEL_CONFIDENCE = 0.99;

const fields = {
  id: backtestId,
  ...optional({
    model: Type.String({
      description: "The name of the model under review; by default the backtest's first.",
    }),
    horizon: Type.Integer({
      description: 'That of the charts, exceptions and benchmarks; by default the first.',
    }),
    confidence: Type.Number({
      description: 'The same; by default 0.99 if it was tested, or else the first.',
    }),
  }),
};

const output = titled('ValidationReport', closed({ html: Type.String({ description: 'The whole file.' }) }));

/** Selects the days that the journal's zone rests on, and waits for no new entry. */
async function recentDays(
  { store }: Service,
  record: SubjectRecord,
  call: Call,
): Promise<{ from?: string; wait: number }> {
  const days = await new Journal(store, record, pacer(call.caller)).outcomes({ reverse: true }, COUNTED_DAYS);
  return { from: days.at(-1)?.forDate, wait: 0 };
}

async function describeSeries(
  service: Service,
  symbols: readonly string[],
  call: Call,
): Promise<SeriesDetail[]> {
  const described: SeriesDetail[] = [];
  for (const symbol of symbols.slice(0, MOST_SERIES)) {
    try {
      described.push(await getSeries.run(service, { symbol }, call));
    } catch (error) {
      if (!(error instanceof Problem && error.kind === 'not-found')) throw error;
    }
  }
  return described;
}

async function readFocus(
  service: Service,
  record: SubjectRecord,
  { id, settings }: Backtest,
  asked: Partial<Contents['focus']>,
  call: Call,
): Promise<Pick<Contents, 'focus' | 'forecasts'>> {
  const { models, horizons, confidences } = settings;
  const {
    model = models[0].name,
    horizon = horizons[0],
    confidence = confidences.includes(BASEL_CONFIDENCE) ? BASEL_CONFIDENCE : confidences[0],
  } = asked;
  const focus = { model, horizon, confidence };
  const owner = { ...subjectOf(record), id: record.id };
  const { records } = await pageOfRecords(service, owner, { id, ...focus }, { ...call, whole: true });
  return { focus, forecasts: records };
}

async function write(contents: Omit<Contents, 'writtenAt'>, call: Call): Promise<{ html: string }> {
  await takeSlice(call.caller);
  return { html: writeReport({ ...contents, writtenAt: new Date().toISOString() }) };
}

export const getValidationReport = defineOperation({
  summary: 'Writes a backtest up for a model reviewer, as one self-contained HTML file',
  access: 'read',
  input: closed({ symbol, ...fields }),
  output,
  run: async (service, { symbol, id, ...asked }, call) => {
    const backtest = await getBacktest.run(service, { symbol, id }, call);
    const record = await requireSeries(service, symbol);
    const contents = {
      name: symbol,
      backtest,
      ...(await readFocus(service, record, backtest, asked, call)),
      catalogue: describeModels(),
      symbols: [symbol],
      series: [await getSeries.run(service, { symbol }, call)],
      journal: await getJournal.run(
        service,
        { symbol, ...(await recentDays(service, record, call)) },
        { caller: call.caller },
      ),
    };
    return write(contents, call);
  },
});

export const getPortfolioValidationReport = defineOperation({
  summary: "Writes a portfolio's backtest up for a model reviewer, as one self-contained HTML file",
  access: 'read',
  input: closed({ name, ...fields }),
  output,
  run: async (service, { name, id, ...asked }, call) => {
    const backtest = await getPortfolioBacktest.run(service, { name, id }, call);
    const record = await requirePortfolio(service, name);
    const made = await readProvenance<JointProvenance>(
      service.store,
      { ...subjectOf(record), id: record.id },
      id,
    );
    const symbols = symbolsOf(made?.members ?? membersOf(record));
    const contents = {
      name,
      backtest,
      ...(await readFocus(service, record, backtest, asked, call)),
      catalogue: PORTFOLIO_MODELS,
      symbols,
      series: await describeSeries(service, symbols, call),
      portfolio: await getPortfolio.run(service, { name }, call),
      journal: await getPortfolioJournal.run(
        service,
        { name, ...(await recentDays(service, record, call)) },
        { caller: call.caller },
      ),
    };
    return write(contents, call);
  },
});
