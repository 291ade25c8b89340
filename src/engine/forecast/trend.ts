import type { Fit } from '../models/fit.js';
import type { History } from '../realized/history.js';
import type { Forecast } from './contract.js';
import { Forecaster } from './forecaster.js';
import { forecastLatest } from './latest.js';
import type { Prediction } from './prediction.js';
import { WARM_UP_DAYS } from './recent-exceptions.js';

export interface TrendRequest {
  confidence: number;
  /** How many of the latest days to look back over. */
  days: number;
  seed: number;
  paths: number;
}

/** One-day forecasts for a long position, in decimal log-return units. A series without returns has no VaR. */
export interface TrendResult {
  var?: number;
  es?: number;
  /** As of the day before. */
  previousVar?: number;
  annualizedVolatility: number;
  /** `annualizedVolatility` as of each of the latest days, oldest first. */
  volatilityTrend: number[];
}

const TREND_DIGITS = 3;

/** The next day's forecast, and those that the same parameters give from earlier days: one fit serves them all. */
export function forecastTrend(
  fit: Fit,
  history: History,
  { confidence, days, seed, paths }: TrendRequest,
): Forecast<TrendResult> {
  const settings = { horizons: [1], cumulative: true, seed, paths };
  const volatilityOf = (prediction: Prediction): number =>
    Math.sqrt(prediction.moments().variance * history.calendar.daysPerYear);

  return forecastLatest(fit, history, settings, (latest) => {
    const last = history.days.length - 1;
    const forecaster = new Forecaster(fit, history);
    const origins = forecaster.rows.slice(WARM_UP_DAYS).filter((row) => row < last && row > last - days);
    let previousVar: number | undefined;
    const earlier = origins.map((row) => {
      const [prediction] = forecaster.moveTo(row).predict(settings).predictions;
      if (row === last - 1 && prediction.hasReturns) previousVar = prediction.risk(confidence).var;
      return volatilityOf(prediction);
    });
    const risk = latest.hasReturns ? latest.risk(confidence) : undefined;
    const annualizedVolatility = volatilityOf(latest);
    return {
      var: risk?.var,
      es: risk?.es,
      previousVar,
      annualizedVolatility,
      volatilityTrend: [...earlier, annualizedVolatility].map((each) =>
        Number(each.toPrecision(TREND_DIGITS)),
      ),
    };
  });
}
