// All that live risk needs from a series' past. It is made once a day, and its size does not depend on the history.
import { Forecaster } from '../forecast/forecaster.js';
import type { EpochDay } from '../market/dates.js';
import type { MinuteTable } from '../market/minute-table.js';
import type { Fit } from '../models/fit.js';
import { sum } from '../numerics/statistics.js';
import { oneDayMarginal } from '../portfolio/models/marginal.js';
import type { Marginal } from '../portfolio/scenarios.js';
import type { History } from '../realized/history.js';
import { withAnnouncements } from './announced.js';
import { tracePath } from './day-path.js';
import { meanResponse, projectDay } from './next-day.js';
import { learnPattern, PATTERN_DAYS, type PastDay, type Pattern } from './pattern.js';
import { measureResponses, ONE_DAY, type Response } from './response.js';

/** The expected realized variance of a stretch of time, and the distribution of its log return. */
export interface Spell extends Marginal {
  variance: number;
}

export interface Forecasts {
  /** The model's own, as of the last close. */
  today: Spell;
  tomorrow: Spell;
  pattern: Pattern;
  responses: Record<'variance' | 'scale', Response>;
  /** For each, the model's own forecast for tomorrow over the response to the day that is expected before it opens. */
  anchors: Record<'variance' | 'scale', number>;
}

/** It survives JSON. */
export interface Basis {
  /** The last final day, and the day that the basis is for. */
  asOf: EpochDay;
  date: EpochDay;
  /** Adjusted. A series of returns alone has none. */
  lastClose?: number;
  /** A price that never moves has none. */
  forecasts?: Forecasts;
}

/** Gives at least the minutes of a past day. */
export type MinutesOfDay = (date: EpochDay) => MinuteTable;

/** The rows of a history that a pattern is learnt from: its latest days that come from prices. */
export function patternRows({ days }: History): number[] {
  const rows: number[] = [];
  for (let row = Math.max(1, days.length - PATTERN_DAYS); row < days.length; row++)
    if (!Number.isNaN(days.coverage[row])) rows.push(row);
  return rows;
}

/** Moves the forecaster through the days that it gives. */
function pastDays(forecaster: Forecaster, history: History, minutesOf: MinutesOfDay): PastDay[] {
  const { days } = history;
  return patternRows(history).flatMap((row) => {
    if (row <= forecaster.rows[0] || !(days.rv[row] > 0)) return [];
    const date = days.date[row];
    const lastClose = Number.isNaN(days.overnightReturn[row]) ? NaN : days.close[row - 1];
    const path = tracePath(minutesOf(date), date, history, lastClose);
    const [prediction] = forecaster.moveTo(row - 1).predict(ONE_DAY).predictions;
    return path ? { date, path, forecast: prediction.moments().variance } : [];
  });
}

function forecastsFor(fit: Fit, history: History, date: EpochDay, minutesOf: MinutesOfDay): Forecasts {
  const forecaster = new Forecaster(fit, history);
  const usual = learnPattern(pastDays(forecaster, history, minutesOf), date, history);
  const { predictions } = forecaster
    .moveTo(history.days.length - 1)
    .predict({ ...ONE_DAY, horizons: [1, 2], cumulative: false, paths: 2000 });
  const [variance, nextVariance] = predictions.map((prediction) => prediction.moments().variance);
  const today = { variance, ...oneDayMarginal(predictions[0].returnDistribution(), forecaster.shock) };
  const pattern = withAnnouncements(usual, fit, history, date, variance);
  const responses = measureResponses(fit, history, date, variance);
  const expected = projectDay([], undefined, variance, pattern, 1 + pattern.pending / sum(pattern.variance));
  const anchor = nextVariance / meanResponse(responses.variance, expected);
  const anchors = { variance: anchor, scale: Math.sqrt(anchor) };
  const scale = anchors.scale * meanResponse(responses.scale, expected);
  return { today, tomorrow: { ...today, variance: nextVariance, scale }, pattern, responses, anchors };
}

/** The basis for a day after the history's last. Without a fit, the price is taken to be constant. */
export function makeBasis(
  fit: Fit | undefined,
  history: History,
  date: EpochDay,
  minutesOf: MinutesOfDay,
): Basis {
  const { days } = history;
  const lastClose = days.close[days.length - 1];
  return {
    asOf: days.date[days.length - 1],
    date,
    ...(lastClose > 0 && { lastClose }),
    ...(fit && { forecasts: forecastsFor(fit, history, date, minutesOf) }),
  };
}
