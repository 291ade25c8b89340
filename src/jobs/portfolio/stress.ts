import { formatDate, type EpochDay } from '../../engine/market/dates.js';
import { firstAtLeast } from '../../engine/numerics/selection.js';
import { grossExposure, type Holding, valueHoldings } from '../../engine/portfolio/holdings.js';
import type { JointDays } from '../../engine/portfolio/joint-days.js';
import { auto } from '../../engine/portfolio/models/auto.js';
import { Origin } from '../../engine/portfolio/origin.js';
import type { TailRisk } from '../../engine/portfolio/risk.js';
import {
  conditionalReturns,
  revalue,
  type Revaluation,
  type Spell,
  stressedRisk,
  worstSpells,
} from '../../engine/portfolio/stress.js';
import {
  checkJointDays,
  foldWarnings,
  jointWarnings,
  lateListings,
  missingDayWarnings,
  type PortfolioWarning,
  whyDaysBegin,
} from '../../engine/portfolio/warnings.js';
import { Problem } from '../../engine/problem.js';
import { loadPortfolio, type PortfolioRecord } from '../../store/portfolio/record.js';
import { subjectRevision } from '../../store/subject.js';
import { keepAnswer } from '../answers.js';
import { computationKey, type DataState } from '../documents.js';
import type { ResultReference } from '../reference.js';
import type { TaskReport } from '../tasks/fit.js';
import type { TaskContext } from '../tasks/index.js';
import { dataWarnings, MemberLoader, type PortfolioReference } from './members.js';

export type StressQuestion =
  | { kind: 'spell'; from: EpochDay; to: EpochDay }
  | { kind: 'worst'; confidence: number }
  /** Simple returns, by symbol. */
  | { kind: 'shocks'; shocks: [string, number][]; others: 'expected' | 'fixed' };

export interface StressJobRequest extends PortfolioReference {
  question: StressQuestion;
  result: ResultReference;
}

export interface StressAnswer extends Partial<Revaluation> {
  asOf: string;
  grossExposure: number;
  from?: string;
  to?: string;
  worstDays?: Spell[];
  worstSpells?: Spell[];
  stressed?: TailRisk & { from: string; to: string; confidence: number };
  moves?: { symbol: string; return: number; shocked: boolean }[];
  warnings: PortfolioWarning[];
}

/** Members times days. A larger portfolio is stressed on its latest days. */
const MOST_RETURNS = 10_000_000;
const [MOST_SPELLS, SPELL_DAYS] = [10, 10];
/** The warnings that bear on how other series answer a shock. */
const ABOUT_JOINT_MOVES = ['short_joint_history', 'missing_days'];

export function stressKey(state: DataState, record: PortfolioRecord, question: StressQuestion): string {
  return computationKey(state, [subjectRevision(record), question]);
}

type Findings = Omit<StressAnswer, 'asOf' | 'grossExposure'>;

function replaySpell(
  days: JointDays,
  holdings: Holding[],
  { from, to }: { from: EpochDay; to: EpochDay },
): Findings {
  const { dates } = days;
  const [first, last] = [firstAtLeast(dates, from), firstAtLeast(dates, to + 1) - 1];
  // A range that the history covers only in part would pass for the whole.
  const cutShort =
    days.nextTradingDay(from - 1) < dates[0] || days.nextTradingDay(dates[dates.length - 1]) <= to;
  if (cutShort || first > last) {
    const span = `The portfolio's days run from ${formatDate(dates[0])} to ${formatDate(dates[dates.length - 1])}`;
    const detail = `${span}, and ${cutShort ? 'do not cover all of this range' : 'none lies in this range'}. ${from < dates[0] ? `${whyDaysBegin(days)}, or choose` : 'Choose'} from and to within them.`;
    throw new Problem('unprocessable', 'range_not_held', detail);
  }
  const warnings = missingDayWarnings(days, first, last);
  return {
    from: formatDate(dates[first]),
    to: formatDate(dates[last]),
    ...revalue(holdings, days.totalReturns(first, last)),
    warnings,
  };
}

function findWorst(days: JointDays, holdings: Holding[], confidence: number): Findings {
  const last = days.dates.length - 1;
  const stressed = stressedRisk(days, last, holdings, confidence);
  const shortfall = stressed
    ? lateListings(days).length > 0 &&
      "The search leaves out the other members' earlier days, and any crash in them"
    : 'The portfolio has under 250 days, and so no stressed VaR';
  return {
    from: formatDate(days.dates[0]),
    to: formatDate(days.dates[last]),
    worstDays: worstSpells(days, last, holdings, 1, MOST_SPELLS),
    worstSpells: worstSpells(days, last, holdings, SPELL_DAYS, MOST_SPELLS),
    stressed: stressed && { confidence, ...stressed },
    warnings: shortfall
      ? [{ code: 'short_joint_history', detail: `${shortfall}. ${whyDaysBegin(days)}.` }]
      : [],
  };
}

function applyShocks(
  days: JointDays,
  holdings: Holding[],
  { shocks, others }: StressQuestion & { kind: 'shocks' },
): Findings {
  const places = new Map(days.members.map(({ symbol }, member) => [symbol, member]));
  const shocked = new Map(shocks.map(([symbol, size]) => [places.get(symbol) as number, Math.log1p(size)]));
  const origin = new Origin(days, days.dates.length - 1, {
    horizons: [1],
    window: Infinity,
    seed: 0,
    paths: 0,
  });
  if (others === 'expected') checkJointDays(auto, origin);
  const returns =
    others === 'expected'
      ? conditionalReturns(origin, shocked)
      : days.members.map((_, member) => shocked.get(member) ?? 0);
  const moves = days.members.map(({ symbol }, member) => ({
    symbol,
    return: Math.expm1(returns[member]),
    shocked: shocked.has(member),
  }));
  const warnings =
    others === 'expected'
      ? jointWarnings(auto, origin).filter(({ code }) => ABOUT_JOINT_MOVES.includes(code))
      : [];
  return { ...revalue(holdings, returns), moves, warnings };
}

export async function portfolioStress({ store }: TaskContext, job: StressJobRequest): Promise<TaskReport> {
  const { members, question, through } = job;
  const report: TaskReport = { result: job.result, unconverged: [] };
  const record = await loadPortfolio(store, job.name);
  // The caller finds no answer under its key, and asks again for the new positions.
  if (subjectRevision(record) !== job.revision) return report;
  const loader = new MemberLoader(store, job);
  const [from, to] =
    question.kind === 'spell'
      ? [question.from, question.to]
      : [question.kind === 'worst' ? -Infinity : through - 365, through];
  const ofMembers: PortfolioWarning[] = [];
  const days = await loader.jointDays(Math.floor(MOST_RETURNS / members.length), (loaded, at) => {
    if (loaded.history.days.length > 0) ofMembers.push(...dataWarnings(members[at], loaded, from, to));
  });
  await keepAnswer(
    store,
    { owner: record, key: stressKey(loader.stateThrough(), record, question) },
    (): Promise<StressAnswer> => {
      const last = days.dates.length - 1;
      const holdings = valueHoldings(
        record,
        members.map(({ symbol }) => symbol),
        days.closes(last),
      );
      const { warnings, ...findings } =
        question.kind === 'spell'
          ? replaySpell(days, holdings, question)
          : question.kind === 'worst'
            ? findWorst(days, holdings, question.confidence)
            : applyShocks(days, holdings, question);
      return Promise.resolve({
        asOf: formatDate(days.dates[last]),
        grossExposure: grossExposure(holdings),
        ...findings,
        warnings: foldWarnings([...warnings, ...ofMembers]),
      });
    },
  );
  return report;
}
