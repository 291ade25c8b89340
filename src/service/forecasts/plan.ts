// Turns a request about a series into a plan: the key of its answer, and the job that computes it.
import { isDeepStrictEqual } from 'node:util';
import type { ForecastSettings } from '../../engine/forecast/contract.js';
import { readDate } from '../../engine/market/dates.js';
import { chooseModel, DEFAULT_MODEL } from '../../engine/models/registry.js';
import { Problem } from '../../engine/problem.js';
import { quote } from '../../engine/wording.js';
import { digest } from '../../jobs/digest.js';
import { computationKey, requireFit, stateOf, ownerOf } from '../../jobs/documents.js';
import type { ForecastJobRequest, ForecastRequest } from '../../jobs/forecast-request.js';
import { kindOf, type Question } from '../../jobs/questions.js';
import { queryOf } from '../../jobs/reference.js';
import type { SeriesRecord } from '../../store/series/record.js';
import { DEFAULT_WINDOW } from '../models.js';
import { freshnessOf, type Freshness } from '../series/lookup.js';
import type { Service } from '../service.js';
import { checkSize, forecastCost } from './cost.js';
import type { Computation } from './obtain.js';
import { DEFAULTS, type CommonInput } from './schemas.js';

export interface Plan extends Computation {
  record: SeriesRecord;
  freshness: Freshness;
  request: ForecastRequest;
}

export function settingsOf({
  horizon = DEFAULTS.horizon,
  cumulative = true,
  seed = DEFAULTS.seed,
  paths = DEFAULTS.paths,
}: CommonInput): ForecastSettings {
  return { horizons: [...new Set(horizon)], cumulative, seed, paths };
}

/** Takes the model and the window from the fit that the caller named, and refuses an input that contradicts it. */
async function reusedFit(
  service: Service,
  record: SeriesRecord,
  input: CommonInput & { fit: string },
): Promise<Omit<ForecastRequest, 'question'>> {
  const { fit, window } = await requireFit(service.store, ownerOf(record), input.fit);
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
  const key = computationKey(stateOf(record, through), request);
  const subject = { kind: 'series', name: symbol } as const;
  const { symbol: _symbol, wait: _wait, ...fields } = input;
  const result = kindOf(question).shownAt ?? { subject, resource: question.route, query: queryOf(fields) };
  const work: ForecastJobRequest = { symbol, seriesId: record.id, through, request, result };
  const standard = Object.keys(queryOf(fields)).every((name) => name === 'position');
  // Callers who differ only in their position share the answer, but not the job: its result names the position, and
  // would lead one caller to the other's amounts.
  const id = `forecast-${digest(key, JSON.stringify(result))}`;
  return {
    record,
    freshness,
    request,
    owner: record,
    key,
    job: { id, kind: 'forecast', subject, request: work, cost: forecastCost(request), standard },
  };
}
