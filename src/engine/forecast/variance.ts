import { formatDate } from '../market/dates.js';
import type { Fit } from '../models/fit.js';
import type { History } from '../realized/history.js';
import type { Forecast, ForecastSettings, VarianceResult } from './contract.js';
import { forecastLatest } from './latest.js';

/** With this many paths `expectedVolatility` errs by about 1%, and adds little to the time of a forecast. */
const VOLATILITY_PATHS = 2048;

export function forecastVariance(
  fit: Fit,
  history: History,
  request: ForecastSettings,
): Forecast<VarianceResult> {
  const settings = { ...request, withoutVarianceDistribution: true, volatilityPaths: VOLATILITY_PATHS };
  return forecastLatest(fit, history, settings, (prediction) => {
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
