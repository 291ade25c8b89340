import type { Explanation } from '../../engine/explain/causes.js';
import { explainPortfolio, type ValuedBook } from '../../engine/explain/portfolio.js';
import { explainSeries, type Fitted } from '../../engine/explain/series.js';
import { type EpochDay, formatDate } from '../../engine/market/dates.js';
import type { ModelChoice } from '../../engine/models/fit.js';
import { valueHoldings } from '../../engine/portfolio/holdings.js';
import type { Portfolio } from '../../engine/portfolio/portfolio.js';
import type { WeightedScenarios } from '../../engine/portfolio/scenarios.js';
import { historyThrough } from '../../store/series/history.js';
import { keepAnswer } from '../answers.js';
import { computationKey, stateOf } from '../documents.js';
import type { ScenarioSet } from '../portfolio/scenarios.js';
import type { ResultReference } from '../reference.js';
import { cacheFit, loadSeriesFor, obtainFit, type SeriesReference, type TaskReport } from './fit.js';
import type { TaskContext } from './index.js';

export interface ExplainRequest {
  since: EpochDay;
  choice: ModelChoice;
  window: number;
  confidence: number;
}

export interface ExplainJobRequest extends SeriesReference {
  through: EpochDay;
  request: ExplainRequest;
  result: ResultReference;
}

export async function seriesExplanation({ store }: TaskContext, job: ExplainJobRequest): Promise<TaskReport> {
  const { request, through } = job;
  const series = await loadSeriesFor(store, job, [request.choice.model]);
  const report: TaskReport = { result: job.result, unconverged: [] };
  const fittedThrough = async (date: EpochDay): Promise<Fitted> => {
    const history = historyThrough(series, date);
    const { stored, unconverged, fresh } = await obtainFit(store, series, history, {
      ...request,
      through: date,
    });
    if (fresh) await cacheFit(store, series, stored);
    report.unconverged.push(...unconverged);
    return { fit: stored.fit, history };
  };
  const key = computationKey(stateOf(series.record, through), request);
  await keepAnswer(
    store,
    { owner: series.record, key },
    async (): Promise<Explanation & { since: string }> => {
      const [before, after] = [await fittedThrough(request.since), await fittedThrough(through)];
      const since = formatDate(before.history.days.date[before.history.days.length - 1]);
      return { since, ...explainSeries(before, after, request.confidence) };
    },
  );
  return report;
}

/** The set is of the default model at one day. `closes` replace its own. */
interface BookAt {
  set: ScenarioSet;
  portfolio: Portfolio;
  closes?: number[];
}

function valued({ set, portfolio, closes = set.closes }: BookAt): ValuedBook {
  return {
    holdings: valueHoldings(portfolio, set.symbols, closes),
    scenarios: set.scenarios[0] as WeightedScenarios,
  };
}

export function portfolioExplanation(
  _context: TaskContext,
  { held, before, after, confidence }: { held?: BookAt; before: BookAt; after: BookAt; confidence: number },
): Promise<Explanation> {
  const books = { held: held && valued(held), before: valued(before), after: valued(after) };
  return Promise.resolve(explainPortfolio(books, confidence));
}
