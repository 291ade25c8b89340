import type { DensityRequest, ForecastSettings, RiskRequest } from '../engine/forecast/contract.js';
import type { TrendRequest } from '../engine/forecast/trend.js';
import type { EpochDay } from '../engine/market/dates.js';
import type { ModelChoice } from '../engine/models/fit.js';
import type { ProblemData, Warning } from '../engine/problem.js';

export type Question =
  | ({ route: 'var' } & RiskRequest)
  | ({ route: 'forecast' } & ForecastSettings)
  | ({ route: 'density' } & DensityRequest)
  | ({ route: 'trend' } & TrendRequest);

/** All that a forecast depends on besides the series. Equal requests are equal as JSON. */
export interface ForecastRequest {
  choice: ModelChoice;
  window: number;
  /** A stored fit whose parameters are used. */
  fit?: string;
  question: Question;
}

export interface ForecastJobRequest {
  symbol: string;
  seriesId: string;
  through: EpochDay;
  request: ForecastRequest;
  /** Where a client gets the result. */
  path: string;
}

export interface Answer<Result = unknown> {
  asOf: string;
  forDate: string;
  fitId: string;
  results: Result[];
  warnings: Warning[];
}

export type StoredAnswer = Answer | { refusal: ProblemData };
