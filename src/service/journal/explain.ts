// Why the VaR moved. The engine explains the change on today's data, and the journal says what was in force.
import { type Cause, type Explanation, ranked } from '../../engine/explain/causes.js';
import { type EpochDay, formatDate, readDate } from '../../engine/market/dates.js';
import { chooseModel, DEFAULT_MODEL } from '../../engine/models/registry.js';
import { membersOf, type Portfolio } from '../../engine/portfolio/portfolio.js';
import { Problem, type Warning } from '../../engine/problem.js';
import { advise, optionName } from '../../engine/remedy.js';
import { ENGINE_VERSION } from '../../engine/version.js';
import { digest } from '../../jobs/digest.js';
import { computationKey, stateOf } from '../../jobs/documents.js';
import type { ExplainJobRequest } from '../../jobs/tasks/explain.js';
import { USUAL_COST_MS } from '../../jobs/tiers.js';
import { type Entry, Journal, keyAfter, type PortfolioResult } from '../../store/journal.js';
import { subjectOf, type SubjectRecord } from '../../store/subject.js';
import { closed, symbol, warnings } from '../fields.js';
import { answer } from '../forecasts/answers.js';
import { RISK } from '../forecasts/forecasts.js';
import { type Computation, obtainAnswer } from '../forecasts/obtain.js';
import { DEFAULTS } from '../forecasts/schemas.js';
import { DEFAULT_WINDOW } from '../models.js';
import { countDown, defineOperation, Pending, type Table } from '../operation.js';
import { bookWarnings, evaluate } from '../portfolios/evaluate.js';
import { requirePortfolio } from '../portfolios/portfolios.js';
import { type Obtained, obtainScenarios } from '../portfolios/scenarios.js';
import { bookFields, name, portfolioWarnings, version } from '../portfolios/schemas.js';
import { requireSeries } from '../series/lookup.js';
import type { Service } from '../service.js';
import { UNSETTLED_DAYS } from './issue.js';
import { explainFilters, explanationFields } from './schemas.js';
import { JOURNAL_CONFIDENCES } from './source.js';

const [confidence] = JOURNAL_CONFIDENCES;
/** Two fits, and a dozen passes over the window. */
const SERIES_COST_MS = 4 * USUAL_COST_MS;
const PORTFOLIO_STAGES = 5;

function readSince(since: string | undefined, asOf: string): EpochDay {
  const latest = readDate(asOf, 'asOf');
  const day = since === undefined ? latest - 1 : readDate(since, 'since');
  if (day <= latest) return day;
  const message = advise`The latest VaR is as of ${asOf}, which is before ${formatDate(day)}. Choose an earlier ${optionName('since')}.`;
  throw new Problem('invalid', 'invalid_range', message);
}

/** Says which of the two forecasts a refusal is about. */
function asOfSince(since: EpochDay): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof Problem) || error.kind !== 'unprocessable') throw error;
    const message = advise`There is no VaR as of ${formatDate(since)} to compare with, so choose a later ${optionName('since')}. ${error}`;
    throw new Problem(error.kind, error.code, message);
  };
}

function movedWarnings(asked: string | undefined, since: string): Warning[] {
  if (asked === undefined || asked === since) return [];
  return [
    {
      code: 'as_of_moved',
      detail: `${asked} is not a final day, so this is since ${since}, the last one before it.`,
    },
  ];
}

async function entriesAsOf({ store }: Service, record: SubjectRecord, asOf: string): Promise<Entry[]> {
  const days = await new Journal(store, record).days('journal', { from: keyAfter(asOf) }, 1);
  return days.flat().filter((entry) => entry.asOf === asOf);
}

function correctionOf({ asOf, engineVersion }: Entry): Omit<Cause, 'change'> {
  const upgrade =
    engineVersion === ENGINE_VERSION ? '' : `, or the engine's upgrade from ${engineVersion} changed it`;
  return {
    cause: 'corrections',
    detail: `The days up to ${asOf} were corrected after that VaR was issued${upgrade}.`,
  };
}

/** Starts the explanation from the number that was in force. `rest` is the cause of its difference from today's. */
function startingFrom(inForce: number, rest: Omit<Cause, 'change'>, explained: Explanation): Explanation {
  return {
    ...explained,
    from: inForce,
    causes: [...explained.causes, { ...rest, change: explained.from - inForce }],
  };
}

function isSameBook(...books: Portfolio[]): boolean {
  return (
    new Set(books.map(({ positions, cash, rates }) => JSON.stringify([positions, cash, rates]))).size === 1
  );
}

function causeTable(reply: Explanation & { since: string; asOf: string }): Table {
  const { since, asOf, from, to } = reply;
  return {
    columns: ['since', 'asOf', 'from', 'to', 'cause', 'change', 'detail'],
    rows: reply.causes.map((cause) => ({ since, asOf, from, to, ...cause })),
  };
}

export const explainVar = defineOperation({
  summary: "Says why a series' one-day VaR has changed",
  access: 'read',
  input: closed({ symbol, ...explainFilters }),
  output: closed({ symbol, ...explanationFields, warnings }),
  run: async (service, { symbol, since: asked, wait = DEFAULTS.wait }, call) => {
    const waitLeft = countDown(wait);
    const latest = await answer(service, { symbol, wait }, RISK, call);
    if (latest instanceof Pending) return latest;
    const { model, asOf, stale, engineVersion } = latest;
    const since = readSince(asked, asOf);
    const makePlan = async (): Promise<Computation & { owner: SubjectRecord }> => {
      const [owner, through] = [await requireSeries(service, symbol), readDate(asOf, 'asOf')];
      const request = { since, choice: chooseModel(DEFAULT_MODEL), window: DEFAULT_WINDOW, confidence };
      const [key, subject] = [computationKey(stateOf(owner, through), request), subjectOf(owner)];
      const result = { subject, resource: 'explain', query: { since: formatDate(since) } };
      const work: ExplainJobRequest = { symbol, seriesId: owner.id, through, request, result };
      const id = `forecast-${digest(key)}`;
      return {
        owner,
        key,
        job: {
          id,
          kind: 'forecast',
          task: 'seriesExplanation',
          subject,
          request: work,
          cost: SERIES_COST_MS,
        },
      };
    };
    const obtained = await obtainAnswer<
      Explanation & { since: string },
      Awaited<ReturnType<typeof makePlan>>
    >(service, makePlan, { ...call, waitSeconds: waitLeft() }).catch(asOfSince(since));
    if (obtained instanceof Pending) return obtained;
    const explained = obtained.answer;
    const entry = (await entriesAsOf(service, obtained.plan.owner, explained.since)).at(-1);
    return {
      ...{ symbol, model, confidence, since: explained.since, asOf, stale, engineVersion },
      ...ranked(entry ? startingFrom(entry.results[0].var, correctionOf(entry), explained) : explained),
      ...(entry && { fromRevision: entry.revision }),
      warnings: [...movedWarnings(asked, explained.since), ...latest.warnings],
    };
  },
  table: causeTable,
});

export const explainPortfolioVar = defineOperation({
  summary: "Says why a portfolio's one-day VaR has changed",
  access: 'read',
  input: closed({ name, ...explainFilters }),
  output: closed({
    portfolio: name,
    version,
    baseCurrency: bookFields.baseCurrency,
    ...explanationFields,
    warnings: portfolioWarnings,
  }),
  run: async (service, { name, since: asked, wait = DEFAULTS.wait }, call) => {
    const [portfolio, waitLeft] = [await requirePortfolio(service, name), countDown(wait)];
    const result = {
      subject: subjectOf(portfolio),
      resource: 'explain',
      ...(asked && { query: { since: asked } }),
    };
    const scenariosOf = (held: Portfolio, asOf?: string): Promise<Obtained | Pending> =>
      obtainScenarios(service, membersOf(held), { asOf, wait: waitLeft() }, result, call);
    const after = await scenariosOf(portfolio);
    if (after instanceof Pending) return after;
    const { model, asOf, stale, engineVersion } = after.envelope;
    const day = readSince(asked, asOf);
    const before = await scenariosOf(portfolio, formatDate(day)).catch(asOfSince(day));
    if (before instanceof Pending) return before;
    const since = before.envelope.asOf;

    // The trades of a day count from its opening.
    const entries = (await entriesAsOf(service, portfolio, since)).filter(
      ({ baseCurrency }) => baseCurrency === portfolio.baseCurrency,
    );
    const entry = entries.findLast(({ secondsLate }) => secondsLate === 0) ?? entries.at(0);
    const book = entry && (await new Journal(service.store, portfolio).book(entry));
    const traded = book ? !isSameBook(book.portfolio, portfolio) : entry?.version !== portfolio.version;
    // A series that was sold may have been deleted since.
    const earlier =
      book &&
      traded &&
      (await scenariosOf(book.portfolio, since).catch((error: unknown) => {
        if (!(error instanceof Problem) || !['not-found', 'unprocessable'].includes(error.kind)) throw error;
      }));
    if (earlier instanceof Pending) return earlier;
    const held = earlier ? { set: earlier.set, portfolio: book.portfolio, closes: book.closes } : undefined;
    const books = {
      held,
      before: { set: before.set, portfolio },
      after: { set: after.set, portfolio },
      confidence,
    };
    let explained = await evaluate(
      service,
      'portfolioExplanation',
      books,
      PORTFOLIO_STAGES * after.size,
      call,
    );
    if (entry) {
      const detail = `The positions changed from version ${entry.version}. Their rows are kept for ${UNSETTLED_DAYS} days and while their series exist, so any correction of the prices counts here too.`;
      const rest = held || !traded ? correctionOf(entry) : { cause: 'trades' as const, detail };
      explained = startingFrom((entry.results[0] as PortfolioResult).varAmount, rest, explained);
    }
    const unknown = {
      code: 'positions_unknown',
      detail: `The journal has no entry in ${portfolio.baseCurrency} as of ${since}, so today's positions stand for that day's, and no trade is shown.`,
    };
    return {
      ...{ portfolio: name, version: portfolio.version, baseCurrency: portfolio.baseCurrency },
      ...{ model, confidence, since, asOf, stale, engineVersion },
      ...ranked(explained),
      ...(entry && { fromRevision: entry.revision }),
      warnings: [
        ...movedWarnings(asked, since),
        ...(entry ? [] : [unknown]),
        ...bookWarnings(after, portfolio),
      ],
    };
  },
  table: causeTable,
});
