// What a forecast costs and how large its reply is, judged from the request alone, and the limits on both.
import { DEFAULT_MODEL } from '../../engine/models/registry.js';
import { Problem } from '../../engine/problem.js';
import { count } from '../../engine/wording.js';
import type { ForecastRequest } from '../../jobs/forecast-request.js';
import { kindOf, type Question } from '../../jobs/questions.js';
import { USUAL_COST_MS } from '../../jobs/tiers.js';
import { DEFAULT_WINDOW } from '../models.js';

/** A forecast with this many evaluations of a distribution takes under a minute. */
const MOST_EVALUATIONS = 2e8;
/** Results, quantiles and points of a grid in one reply, which then has at most about 25 MB. */
const MOST_REPLY_ROWS = 100_000;
/** Half an hour of one core, for all the forecasts of one request. */
const MOST_COST_MS = 1_800_000;

/**
 * Milliseconds of one core, for a fit on the default window and for one day of one path. Only the order of magnitude
 * counts. The other models differ thirtyfold, so all are rated as a slow one: none may hold up a default forecast.
 */
const RATES = { usual: { fit: USUAL_COST_MS, pathDay: 5e-5 }, other: { fit: 150, pathDay: 5e-4 } };
const EVALUATION_MS = 5e-5;
/** A distribution in closed form takes about as long to evaluate as this many paths. */
const PATHS_PER_CLOSED_FORM = 100;

type Fitting = Pick<ForecastRequest, 'choice' | 'window'>;

const ratesOf = ({ choice }: Fitting): (typeof RATES)['usual'] =>
  choice.model === DEFAULT_MODEL ? RATES.usual : RATES.other;

export function fitCost(request: Fitting): number {
  return Math.round(ratesOf(request).fit * Math.max(1, request.window / DEFAULT_WINDOW));
}

/** It includes the fit, stored or not, since equal requests must have equal costs. */
export function forecastCost(request: ForecastRequest): number {
  const [{ question }, kind] = [request, kindOf(request.question)];
  const days = kind.daysSimulated(question);
  const evaluations = kind.evaluations(question) * (days > 0 ? 1 : PATHS_PER_CLOSED_FORM / question.paths);
  return (
    fitCost(request) +
    Math.round(days * question.paths * ratesOf(request).pathDay + evaluations * EVALUATION_MS)
  );
}

function refuse(finding: string, remedy: string): never {
  throw new Problem('invalid', 'request_too_large', `${finding}. ${remedy}.`);
}

/** Refuses a reply that would hold too many results, quantiles or points. */
export function checkReplyRows(rows: number): void {
  if (rows <= MOST_REPLY_ROWS) return;
  refuse(
    `The reply would have ${count(rows, 'row')}, and the limit is ${count(MOST_REPLY_ROWS, 'row')}`,
    'Divide the symbols or the horizons among several requests, or ask for fewer confidences or points',
  );
}

/** Refuses a request whose jobs would take too long in all. `cost` is in milliseconds of one core. */
export function checkCost(cost: number): void {
  if (cost <= MOST_COST_MS) return;
  refuse(
    `This would take about ${count(Math.ceil(cost / 60_000), 'minute')} of one core, and the limit is ${MOST_COST_MS / 60_000}`,
    'Ask for fewer symbols, horizons, confidences or paths',
  );
}

/** Refuses a question that is too large for one series, or whose answers for so many would not fit in a reply. */
export function checkSize(question: Question, series = 1): void {
  const kind = kindOf(question);
  if (kind.evaluations(question) > MOST_EVALUATIONS) {
    refuse(
      `${count(kind.rows(question), 'result')} on ${count(question.paths, 'path')} would take too long`,
      'Ask for fewer horizons, paths, confidences, quantiles or points',
    );
  }
  // The limits on each option already bound the answer for one series, at 550,000 rows.
  if (series > 1) checkReplyRows(series * kind.rows(question));
}
