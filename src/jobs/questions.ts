import type { DensityRequest, Forecast, ForecastSettings, RiskRequest } from '../engine/forecast/contract.js';
import { forecastDensity } from '../engine/forecast/density.js';
import { forecastRisk } from '../engine/forecast/risk.js';
import { forecastTrend, type TrendRequest } from '../engine/forecast/trend.js';
import { forecastVariance } from '../engine/forecast/variance.js';
import type { Fit } from '../engine/models/fit.js';
import type { History } from '../engine/realized/history.js';
import type { ResultReference } from './reference.js';

interface Requests {
  var: RiskRequest;
  forecast: ForecastSettings;
  density: DensityRequest;
  trend: TrendRequest;
}

/** What a caller wants to know from a fitted model. */
export type Question = { [Route in keyof Requests]: { route: Route } & Requests[Route] }[keyof Requests];

interface QuestionKind<Request> {
  answer(fit: Fit, history: History, request: Request): Forecast<unknown>;
  /** How many times the distribution of one path at one horizon is evaluated. */
  evaluations(request: Request): number;
  /** Where a client finds the answer, if that is not under the series by the route's name. */
  shownAt?: ResultReference;
}

/** The search for a quantile evaluates the distribution about this many times. */
const EVALUATIONS_PER_QUANTILE = 10;

const QUESTIONS: { [Route in keyof Requests]: QuestionKind<Requests[Route]> } = {
  var: {
    answer: forecastRisk,
    evaluations: ({ horizons, paths, confidences }) =>
      horizons.length * paths * EVALUATIONS_PER_QUANTILE * confidences.length,
  },
  forecast: { answer: forecastVariance, evaluations: ({ horizons, paths }) => horizons.length * paths },
  density: {
    answer: forecastDensity,
    evaluations: ({ horizons, paths, points, quantiles }) =>
      horizons.length * paths * (points + EVALUATIONS_PER_QUANTILE * quantiles.length),
  },
  trend: { answer: forecastTrend, evaluations: () => 0, shownAt: { resource: 'overview' } },
};

export function kindOf({ route }: Question): QuestionKind<Requests[keyof Requests]> {
  return QUESTIONS[route];
}
