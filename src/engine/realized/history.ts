import type { Calendar } from '../market/calendar.js';
import type { SeriesOptions } from '../market/series-options.js';
import { type DayTable, sliceDays } from './day.js';

/** A series' options, with the calendar that they describe. */
export interface SeriesRules {
  options: SeriesOptions;
  calendar: Calendar;
}

/** All that a model may know: a series' final days up to and including the forecast's origin. */
export interface History extends SeriesRules {
  days: DayTable;
  /**
   * For each day, its returns on the grid of the intraday jump test; empty for a ready-made daily row.
   * Loaded only for models that need `intradayReturns`.
   */
  intradayReturns?: readonly Float64Array[];
  /** The history that these days were picked from, for verdicts that rest on earlier days than a window holds. */
  whole?: History;
}

/** Whether the close-to-close return has a part outside trading hours. */
export function hasNight({ options, calendar }: SeriesRules): boolean {
  return options.returns === 'close-to-close' && !calendar.roundTheClock;
}

/** What variance forecasts aim at: rv + overnightReturn², or rv alone where the night is left out or unknown. */
export function realizedVariance({ days, options }: Pick<History, 'days' | 'options'>): Float64Array {
  const variances = days.rv.slice();
  if (options.returns !== 'close-to-close') return variances;
  for (let row = 0; row < variances.length; row++) {
    const night = days.overnightReturn[row];
    if (!Number.isNaN(night)) variances[row] += night * night;
  }
  return variances;
}

/** The history as it stood after a row, sharing its memory. */
export function historyUpTo(history: History, row: number): History {
  const { days, intradayReturns } = history;
  return {
    ...history,
    days: sliceDays(days, 0, row + 1),
    intradayReturns: intradayReturns?.slice(0, row + 1),
  };
}
