import type { Warning } from '../problem.js';

export type ModelOptions = Record<string, string | number | boolean>;

/** A model with every option settled, so that equal choices are equal as JSON. */
export interface ModelChoice {
  model: string;
  options: ModelOptions;
}

export interface OptionDescription {
  name: string;
  type: 'string' | 'number' | 'boolean';
  summary: string;
  default?: string | number | boolean;
  /** The allowed values of a string. */
  choices?: string[];
  minimum?: number;
  maximum?: number;
}

export interface ModelDescription {
  id: string;
  summary: string;
  /** Author and year. */
  reference: string;
  /** Fields of a day, and `intradayReturns`. */
  needs: string[];
  minimumDays: number;
  options: OptionDescription[];
}

export interface Estimate {
  name: string;
  value: number;
  /** Robust; null for a parameter that is fixed or at a bound. */
  standardError: number | null;
}

export interface Diagnostic {
  name: string;
  statistic: number;
  pValue: number | null;
}

/** One equation of a model, for returns in percent. */
export interface FitPart {
  name: string;
  parameters: Estimate[];
  logLikelihood: number | null;
  aic: number | null;
  bic: number | null;
  observations: number;
  converged: boolean;
  diagnostics: Diagnostic[];
}

/** An estimated model. It survives JSON unchanged, so a stored fit forecasts exactly as a fresh one does. */
export interface Fit extends ModelChoice {
  /** The first and the last date fitted on. */
  from: string;
  asOf: string;
  days: number;
  converged: boolean;
  parts: FitPart[];
  warnings: Warning[];
  /** What the model needs to forecast. Only the model reads it. */
  state: unknown;
}
