import type { EpochDay } from '../engine/market/dates.js';
import type { ModelChoice } from '../engine/models/fit.js';
import type { Warning } from '../engine/problem.js';
import type { Question } from './questions.js';
import type { ResultReference } from './reference.js';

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
  result: ResultReference;
}

export interface Answer<Result = unknown> {
  asOf: string;
  forDate: string;
  fitId: string;
  results: Result[];
  warnings: Warning[];
}
