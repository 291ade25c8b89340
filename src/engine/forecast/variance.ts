import { formatDate } from '../market/dates.js';
import type { Fit } from '../models/fit.js';
import type { History } from '../realized/history.js';
import type { Forecast, ForecastSettings, VarianceResult } from './contract.js';
import { forecastLatest } from './latest.js';

export function forecastVariance(
  fit: Fit,
  history: History,
  request: ForecastSettings,
): Forecast<VarianceResult> {
  return forecastLatest(fit, history, request, (prediction) => {
    const { variance, ...rest } = prediction.moments();
    const days = request.cumulative ? prediction.horizon : 1;
    return {
      horizon: prediction.horizon,
      endDate: formatDate(prediction.endDate),
      variance,
      volatility: Math.sqrt(variance),
      annualizedVolatility: Math.sqrt((variance / days) * history.calendar.daysPerYear),
      ...rest,
      expectedVolatility: prediction.expectedVolatility(),
    };
  });
}
