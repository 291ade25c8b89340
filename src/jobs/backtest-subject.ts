// A series or a portfolio, loaded for a backtest.
import type { BacktestRequest } from '../engine/evaluation/contract.js';
import { PortfolioSource } from '../engine/evaluation/portfolio/source.js';
import { DEFAULT_MODELS, seriesSource } from '../engine/evaluation/series/source.js';
import type { BacktestSource } from '../engine/evaluation/source.js';
import type { EpochDay } from '../engine/market/dates.js';
import type { Member, Portfolio } from '../engine/portfolio/portfolio.js';
import { foldWarnings, type PortfolioWarning } from '../engine/portfolio/warnings.js';
import { Problem, type Warning } from '../engine/problem.js';
import { dayTable, type DayTable } from '../engine/realized/day.js';
import type { History } from '../engine/realized/history.js';
import { assessQuality, forecastWarnings } from '../engine/realized/quality/assess.js';
import { quote } from '../engine/wording.js';
import { loadPortfolio } from '../store/portfolio/record.js';
import { daysBetween } from '../store/series/day-edits.js';
import { historyThrough, rulesOf } from '../store/series/history.js';
import { EARLIEST_DATE } from '../store/series/record.js';
import type { Store } from '../store/store.js';
import { subjectRevision } from '../store/subject.js';
import { ownerOf, stateOf, type DataState, type StoredSubject } from './documents.js';
import { checkMembers, dataWarnings, MemberLoader, type PortfolioReference } from './portfolio/members.js';
import { jointProvenanceOf, type JointProvenance } from './portfolio/provenance.js';
import { provenanceOf, type Provenance } from './provenance.js';
import { loadSeriesFor, withThinDaysExplained, type SeriesReference } from './tasks/fit.js';

/** `through` is the last date to use, which is closed. */
export type SubjectReference = (SeriesReference & { through: EpochDay }) | PortfolioReference;

type PlainHistory = Omit<History, 'calendar'>;

/** A subject as it was when the job began, so that every unit sees the same days whatever is posted meanwhile. */
export type SourceData =
  { history: PlainHistory } | { portfolio: Portfolio; members: Member[]; histories: PlainHistory[] };

export interface LoadedSubject {
  owner: StoredSubject;
  /** That of a portfolio's positions. */
  version?: number;
  data: SourceData;
  stateThrough(through: EpochDay): DataState;
  provenanceThrough(through: EpochDay): Provenance | JointProvenance;
  /** Of the data's quality between two dates. */
  warnings(from: EpochDay, through: EpochDay): Promise<Warning[]>;
  /** Adds what the subject knows about the cause of a refusal. */
  explain(error: unknown): unknown;
}

const MOST_MEMBER_BYTES = 2 ** 30;

export function sourceOf(data: SourceData): BacktestSource {
  const withCalendar = (history: PlainHistory): History => ({ ...history, ...rulesOf(history.options) });
  return 'history' in data
    ? seriesSource(withCalendar(data.history))
    : new PortfolioSource(data.portfolio, data.members, data.histories.map(withCalendar));
}

async function loadSeriesSubject(
  store: Store,
  reference: SeriesReference & { through: EpochDay },
  { models }: BacktestRequest,
): Promise<LoadedSubject> {
  const ids = models?.map((entry) => (typeof entry === 'string' ? entry : entry.model));
  const series = await loadSeriesFor(store, reference, ids ?? DEFAULT_MODELS);
  const { calendar: _calendar, ...history } = historyThrough(series, reference.through);
  return {
    owner: ownerOf(series.record),
    data: { history },
    stateThrough: (through) => stateOf(series.record, through),
    provenanceThrough: (through) => provenanceOf(series.record, history.days, EARLIEST_DATE, through),
    warnings: (from, through) =>
      Promise.resolve(
        forecastWarnings(
          assessQuality(daysBetween(series.days, EARLIEST_DATE, through), series),
          from,
          through,
        ),
      ),
    explain: (error) => withThinDaysExplained(error, series, reference.through),
  };
}

/** A copy that threads share and need not copy again. The measures that a series lacks take one column between them. */
function shared(days: DayTable): DayTable {
  const kept = Object.values(days).filter(
    (column) => typeof column !== 'number' && !column.every(Number.isNaN),
  );
  const buffer = new SharedArrayBuffer(8 * days.length * (kept.length + 1));
  const columnAt = (place: number): Float64Array =>
    new Float64Array(buffer, 8 * days.length * place, days.length);
  return dayTable(days.length, (field) => {
    const column = columnAt(kept.indexOf(days[field]) + 1);
    column.set(days[field]);
    return column;
  });
}

async function loadPortfolioSubject(store: Store, reference: PortfolioReference): Promise<LoadedSubject> {
  const { name, members } = reference;
  const portfolio = await loadPortfolio(store, name);
  if (subjectRevision(portfolio) !== reference.revision) {
    const detail = `The positions of ${quote(name)} changed after this backtest was asked for. Ask for it again.`;
    throw new Problem('conflict', 'portfolio_changed', detail);
  }
  const loader = new MemberLoader(store, reference);
  const histories: PlainHistory[] = [];
  let bytes = 0;
  for (const member of members) {
    const { days, options } = (await loader.load(member)).history;
    histories.push({ days: shared(days), options });
    if ((bytes += histories[histories.length - 1].days.date.buffer.byteLength) > MOST_MEMBER_BYTES) {
      const detail = `The days of the members take more than ${MOST_MEMBER_BYTES / 2 ** 20} MB, which is too much for a backtest. Test a part of the book.`;
      throw new Problem('invalid', 'backtest_too_large', detail);
    }
  }
  checkMembers(
    members.map((member, at) => ({ ...member, ...histories[at] })),
    reference.through,
  );
  return {
    owner: { kind: 'portfolio', name, id: portfolio.id },
    version: portfolio.version,
    data: { portfolio, members, histories },
    stateThrough: (through) => ({ ...loader.stateThrough(through), id: reference.revision }),
    provenanceThrough: (through) =>
      jointProvenanceOf(
        { ...reference, through },
        histories.map(({ days }) => days),
      ),
    warnings: async (from, through) => {
      const warnings: PortfolioWarning[] = [];
      for (const member of members)
        warnings.push(...dataWarnings(member, await loader.load(member, through), from));
      return foldWarnings(warnings).map(({ symbol: _symbol, ...warning }) => warning);
    },
    explain: (error) => error,
  };
}

export function loadSubject(
  store: Store,
  reference: SubjectReference,
  request: BacktestRequest,
): Promise<LoadedSubject> {
  return 'symbol' in reference
    ? loadSeriesSubject(store, reference, request)
    : loadPortfolioSubject(store, reference);
}
