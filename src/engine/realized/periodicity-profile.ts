import { formatTime, weekdayOf } from '../market/dates.js';
import { WEEKDAYS } from '../market/series-options.js';
import { resolveTimeZone } from '../market/time-zone.js';
import { jumpGridMinutes, stepAt } from './grid.js';
import type { History } from './history.js';
import { DAYS_PER_WEEKDAY, SAMPLE_DAYS, scaleDay } from './intraday-jumps.js';
import { estimatePeriodicity } from './periodicity.js';

export interface PeriodicityStep {
  /** `all`, or the weekday whose days alone were used. */
  weekday: string;
  /** The step's end on the market's clock, as `HH:MM`. */
  time: string;
  /** f: its standard deviation relative to the day's root mean square. Null where the step has too few returns. */
  volatility: number | null;
  observations: number;
}

/**
 * The intraday periodicity of Boudt, Croux and Laurent (2011) over the latest days from `firstRow` on, estimated as the
 * intraday jump test does: for all days together, and for each weekday that has enough of them.
 */
export function periodicityProfile(
  history: History,
  firstRow: number,
): { days: number; steps: PeriodicityStep[] } {
  const { days, calendar, options } = history;
  const sample = [...days.date.keys()].slice(Math.max(firstRow, days.length - SAMPLE_DAYS)).flatMap((row) => {
    const day = scaleDay(history, row);
    return day ? { ...day, date: days.date[row] } : [];
  });
  const groups = WEEKDAYS.map(
    (name, weekday) => [name, sample.filter(({ date }) => weekdayOf(date) === weekday)] as const,
  ).filter(([, group]) => group.length >= DAYS_PER_WEEKDAY);
  const zone = resolveTimeZone(calendar.timezone);

  const steps = [['all', sample] as const, ...groups].flatMap(([weekday, group]) => {
    const { variance, observations } = estimatePeriodicity(group);
    // The latest of the longest days has every step, and gives each its time.
    const named = group.findLast(({ returns }) => returns.length === variance.length);
    const sessions = named ? calendar.sessions(named.date) : [];
    return Array.from(variance, (value, step) => {
      const { end } = stepAt(sessions, jumpGridMinutes(options), step);
      return {
        weekday,
        time: formatTime(end + zone.offsetAt(end)).slice(11, 16),
        volatility: observations[step] > 0 ? Math.sqrt(value) : null,
        observations: observations[step],
      };
    });
  });
  return { days: sample.length, steps };
}
