import type { Fit } from '../models/fit.js';
import type { History } from '../realized/history.js';
import type { Forecast, RiskRequest, RiskResult } from './contract.js';
import { forecastLatest } from './latest.js';

/** VaR and expected shortfall, by horizon and then by confidence. */
export function forecastRisk(fit: Fit, history: History, request: RiskRequest): Forecast<RiskResult> {
  return forecastLatest(fit, history, request, (prediction) =>
    request.confidences.map((confidence) => prediction.risk(confidence, request.side, request.drift)),
  );
}
