// From a caller's input to the computation that answers it.
import { isDeepStrictEqual } from 'node:util';
import type { ForecastSettings } from '../../engine/forecast/contract.js';
import { readDate } from '../../engine/market/dates.js';
import { chooseModel, DEFAULT_MODEL } from '../../engine/models/registry.js';
import { Problem } from '../../engine/problem.js';
import { count, quote } from '../../engine/wording.js';
import { digest } from '../../jobs/digest.js';
import { computationKey, requireFit, seriesPath } from '../../jobs/documents.js';
import type { ForecastJobRequest, ForecastRequest, Question } from '../../jobs/forecast-request.js';
import type { Job } from '../../jobs/job.js';
import type { SeriesRecord } from '../../store/series/record.js';
import { DEFAULT_WINDOW } from '../models.js';
import { freshnessOf, type Freshness } from '../series/lookup.js';
import type { Service } from '../service.js';
import { DEFAULTS, type CommonInput } from './schemas.js';

/** Values asked for, times paths: about a minute's work at the most. */
const MOST_EVALUATIONS = 2e8;

export interface Plan {
  record: SeriesRecord;
  freshness: Freshness;
  request: ForecastRequest;
  /** Of the result. */
  key: string;
  job: Job;
}

export function settingsOf({
  horizon = DEFAULTS.horizon,
  cumulative = true,
  seed = DEFAULTS.seed,
  paths = DEFAULTS.paths,
}: CommonInput): ForecastSettings {
  return { horizons: [...new Set(horizon)], cumulative, seed, paths };
}

function checkSize(question: Question): void {
  if (question.route === 'trend') return;
  const each =
    question.route === 'var'
      ? 10 * question.confidences.length
      : question.route === 'density'
        ? question.points + 10 * question.quantiles.length
        : 1;
  if (question.horizons.length * each * question.paths <= MOST_EVALUATIONS) return;
  const asked = `${count(question.horizons.length, 'horizon')} on ${count(question.paths, 'path')}`;
  throw new Problem(
    'invalid',
    'request_too_large',
    `${asked} would take too long. Ask for fewer horizons, paths, confidences, quantiles or points.`,
  );
}

async function reusedFit(
  service: Service,
  record: SeriesRecord,
  input: CommonInput & { fit: string },
): Promise<Omit<ForecastRequest, 'question'>> {
  const { fit, window } = await requireFit(service.store, record, input.fit);
  const choice = { model: fit.model, options: fit.options };
  const conflict = (detail: string): Problem =>
    new Problem('invalid', 'fit_conflict', `Fit ${input.fit} ${detail}`);
  if ((input.model ?? fit.model) !== fit.model)
    throw conflict(`is of ${fit.model}, not ${quote(input.model)}. Leave model out.`);
  if (
    input.options &&
    !isDeepStrictEqual(
      chooseModel(fit.model, { ...fit.options, ...input.options }),
      chooseModel(fit.model, fit.options),
    )
  ) {
    throw conflict(`has the options ${quote(fit.options)}. Leave options out.`);
  }
  if ((input.window ?? window) !== window) throw conflict(`has a window of ${window}. Leave window out.`);
  if (input.asOf !== undefined && input.asOf < fit.asOf) {
    throw conflict(
      `has seen the days up to ${fit.asOf}, so a forecast as of ${input.asOf} would look ahead. Use an earlier fit.`,
    );
  }
  return { choice, window, fit: input.fit };
}

/** The GET that gives this result. */
function pathOf({ symbol, options = {}, wait: _wait, ...fields }: CommonInput, { route }: Question): string {
  if (route === 'trend') return '/v1/overview';
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(fields)) query.set(name, String(value));
  for (const [name, value] of Object.entries(options)) query.set(`options.${name}`, String(value));
  query.sort();
  return `${seriesPath(symbol)}/${route}${query.size > 0 ? '?' : ''}${query.toString().replaceAll('%2C', ',')}`;
}

export async function planForecast(
  service: Service,
  record: SeriesRecord,
  input: CommonInput,
  question: Question,
): Promise<Plan> {
  const { symbol, model = DEFAULT_MODEL, options = {}, asOf, window = DEFAULT_WINDOW, fit } = input;
  checkSize(question);
  const freshness = freshnessOf(record, Date.now());
  const through = Math.min(asOf === undefined ? Infinity : readDate(asOf, 'asOf'), freshness.through);
  const source =
    fit === undefined
      ? { choice: chooseModel(model, options), window }
      : await reusedFit(service, record, { ...input, fit });
  const request: ForecastRequest = { ...source, question };
  const key = computationKey(record, through, request);
  const work: ForecastJobRequest = {
    symbol,
    seriesId: record.id,
    through,
    request,
    path: pathOf(input, question),
  };
  // The path is part of the id, or a caller who follows the job would be led to another caller's position.
  return {
    record,
    freshness,
    request,
    key,
    job: { id: `forecast-${digest(key, work.path)}`, kind: 'forecast', symbol, request: work },
  };
}
