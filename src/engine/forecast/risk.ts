import type { Fit } from '../models/fit.js';
import type { History } from '../realized/history.js';
import { count } from '../wording.js';
import type { Forecast, RiskRequest, RiskResult } from './contract.js';
import { forecastLatest } from './latest.js';

const LEAST_TAIL_PATHS = 10;

/** VaR and expected shortfall, by horizon and then by confidence. */
export function forecastRisk(fit: Fit, history: History, request: RiskRequest): Forecast<RiskResult> {
  const forecast = forecastLatest(fit, history, request, (prediction) =>
    request.confidences.map((confidence) => prediction.risk(confidence, request.side, request.drift)),
  );
  const confidence = Math.max(...request.confidences);
  const needed = Math.round(LEAST_TAIL_PATHS / (1 - confidence));
  if (request.paths < needed && request.horizons.some((horizon) => horizon > 1)) {
    const detail = `Beyond one day, a confidence of ${confidence} rests on the worst few of ${count(request.paths, 'path')}, so VaR, ES and their error are unreliable. Ask for at least ${count(needed, 'path')}.`;
    forecast.warnings.push({ code: 'few_paths', detail });
  }
  return forecast;
}
