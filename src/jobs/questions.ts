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
  journal: Omit<RiskRequest, 'side'>;
}

/** What a caller wants to know from a fitted model. */
export type Question = { [Route in keyof Requests]: { route: Route } & Requests[Route] }[keyof Requests];

interface QuestionKind<Request> {
  answer(fit: Fit, history: History, request: Request): Forecast<unknown>;
  /** How many times the distribution of one path at one horizon is evaluated. */
  evaluations(request: Request): number;
  /** How many days ahead its paths run, or 0 when it is answered without paths. */
  daysSimulated(request: Request): number;
  /** How many results, quantiles and points of a grid the answer holds. */
  rows(request: Request): number;
  /** Where a client finds the answer, if that is not under the series by the route's name. */
  shownAt?: ResultReference;
}

/** The search for a quantile evaluates the distribution about this many times. */
const EVALUATIONS_PER_QUANTILE = 10;

const beyondOneDay = ({ horizons }: ForecastSettings): number =>
  horizons.some((horizon) => horizon > 1) ? Math.max(...horizons) : 0;

const QUESTIONS: { [Route in keyof Requests]: QuestionKind<Requests[Route]> } = {
  var: {
    answer: forecastRisk,
    evaluations: ({ horizons, paths, confidences }) =>
      horizons.length * paths * EVALUATIONS_PER_QUANTILE * confidences.length,
    daysSimulated: beyondOneDay,
    rows: ({ horizons, confidences }) => horizons.length * confidences.length,
  },
  forecast: {
    answer: forecastVariance,
    evaluations: ({ horizons, paths }) => horizons.length * paths,
    daysSimulated: beyondOneDay,
    rows: ({ horizons }) => horizons.length,
  },
  density: {
    answer: forecastDensity,
    evaluations: ({ horizons, paths, points, quantiles }) =>
      horizons.length * paths * (points + EVALUATIONS_PER_QUANTILE * quantiles.length),
    daysSimulated: (request) => Math.max(beyondOneDay(request), request.target === 'variance' ? 1 : 0),
    rows: ({ horizons, points, quantiles }) => horizons.length * (points + quantiles.length),
  },
  trend: {
    answer: forecastTrend,
    evaluations: () => 0,
    daysSimulated: () => 0,
    rows: () => 1,
    shownAt: { resource: 'overview' },
  },
  journal: {
    answer: (fit, history, request) => {
      const [long, short] = (['long', 'short'] as const).map((side) =>
        forecastRisk(fit, history, { ...request, side }),
      );
      return { results: [...long.results, ...short.results], warnings: long.warnings };
    },
    evaluations: () => 0,
    daysSimulated: () => 0,
    rows: ({ confidences }) => 2 * confidences.length,
  },
};

export function kindOf({ route }: Question): QuestionKind<Requests[keyof Requests]> {
  return QUESTIONS[route];
}
