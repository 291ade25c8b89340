// The model, horizon and confidence of a report that the reader is looking at.
import type { Backtest } from '../client/replies.js';

type HorizonScores = Backtest['models'][number]['horizons'][number];
export type RiskScores = HorizonScores['risk'][number];
export type DensityScores = HorizonScores['densities'][number];

export interface Focus {
  model: string;
  horizon: number;
  confidence: number;
  /** Undefined for a series without returns. */
  risk?: RiskScores;
  density?: DensityScores;
}

/** What the URL asks for, where the report has it, and otherwise the report's first. */
export function readFocus({ settings, models }: Backtest, query: URLSearchParams): Focus {
  const among = (values: number[], name: string): number =>
    values.find((value) => String(value) === query.get(name)) ?? values[0];
  // A contestant's name need not be a model's, so it has a setting of its own, which stays on this view.
  const model = models.find(({ name }) => name === (query.get('tested') ?? query.get('model'))) ?? models[0];
  const [horizon, confidence] = [
    among(settings.horizons, 'horizon'),
    among(settings.confidences, 'confidence'),
  ];
  const scores = model.horizons.find((each) => each.horizon === horizon);
  return {
    model: model.name,
    horizon,
    confidence,
    risk: scores?.risk.find((each) => each.confidence === confidence),
    density: scores?.densities.find(({ target }) => target === 'return'),
  };
}
