import { dayMovedBy, readAnnouncements } from '../market/announcements.js';
import { checkExpiry } from '../market/calendars/expiry.js';
import { type EpochDay, formatDate, readDate } from '../market/dates.js';
import type { Fit } from '../models/fit.js';
import { findModel } from '../models/registry.js';
import { LONG_RUN_LIMIT } from '../models/parts/fitting/long-run-mean.js';
import { mean } from '../numerics/statistics.js';
import { Problem, type Warning } from '../problem.js';
import { type History, realizedVariance } from '../realized/history.js';
import { advise, optionName } from '../remedy.js';
import { count } from '../wording.js';
import type { Forecast, ForecastSettings } from './contract.js';
import { Forecaster } from './forecaster.js';
import type { Prediction } from './prediction.js';
import { checkRecentExceptions } from './recent-exceptions.js';

/** A state that misses more of the latest days than this is too old to forecast from. */
const MOST_DAYS_MISSED = 5;
/** A daily variance this many times beyond every recent average is flagged. */
const IMPLAUSIBLE_RATIO = 10;
/** Over this many days or more, variance should revert, and not climb far above tomorrow's and every average. */
const LONG_HORIZON = 22;
/** An average says little about a horizon over this many times as long. */
const LONGEST_REACH = 4;
/** Last week's variance and tomorrow's are extreme when both are this many times the window's mean. */
const EXTREME_RATIO = 10;

/**
 * Forecasts from the history's last day, reads each horizon's results, and gathers every doubt about them. A forecaster
 * of this fit and history that is `started` already saves a pass over the days, and with it the count of exceptions.
 */
export function forecastLatest<Result>(
  fit: Fit,
  history: History,
  settings: ForecastSettings,
  read: (prediction: Prediction) => Result | Result[],
  started?: Forecaster,
): Forecast<Result> {
  const last = history.days.length - 1;
  if (!(history.days.date[last] >= readDate(fit.asOf, 'asOf'))) {
    const message = advise`This fit has seen the days up to ${fit.asOf}, so it cannot forecast from an earlier one. Use a later ${optionName('asOf')}, or leave the fit out.`;
    throw new Problem('unprocessable', 'fit_after_origin', message);
  }
  const forecaster = started ?? new Forecaster(fit, history);
  const exceptions = started ? [] : checkRecentExceptions(fit.model, forecaster, last);
  forecaster.moveTo(last);
  const missed = checkLatestDays(fit, history, forecaster.rows);
  const { predictions, warnings } = forecaster.predict(settings);
  const results = predictions.flatMap(read);
  const [tomorrow] = forecaster.predict({ ...settings, horizons: [1] }).predictions;
  const implausible = checkPlausible(
    predictions,
    tomorrow.moments().variance,
    history,
    fit,
    settings.cumulative,
  );
  const expired = checkExpiry(history.calendar, Math.max(...predictions.map(({ endDate }) => endDate)));
  return {
    results,
    warnings: [...fit.warnings, ...missed, ...warnings, ...exceptions, ...implausible, ...expired],
  };
}

export function checkLatestDays(fit: Fit, { days }: History, usable: readonly number[]): Warning[] {
  const lastUsable = usable[usable.length - 1];
  const missed = days.length - 1 - lastUsable;
  if (missed === 0) return [];
  const finding = `${fit.model} needs ${findModel(fit.model).needs.join(', ')}, which the series lacks on its last ${count(missed, 'day')}`;
  if (missed > MOST_DAYS_MISSED) {
    throw new Problem('unprocessable', 'missing_field', `${finding}. Supply it, or choose another model.`);
  }
  const detail = `${finding}, so the forecast knows nothing after ${formatDate(days.date[lastUsable])}.`;
  return [{ code: 'latest_days_skipped', detail }];
}

/** A day's squared return stands in for its realized variance. */
function knownVariances(history: History): Float64Array {
  const variances = realizedVariance(history);
  const returns = history.days.return;
  let length = 0;
  for (let row = 0; row < variances.length; row++) {
    variances[length] = Number.isNaN(variances[row]) ? returns[row] * returns[row] : variances[row];
    if (!Number.isNaN(variances[length])) length++;
  }
  return variances.subarray(0, length);
}

/** Whether the fit weighs announcements and one is due by `endDate`, which may rightly dwarf every past average. */
function hasAnnouncement({ parts }: Fit, { options, calendar, days }: History, endDate: EpochDay): boolean {
  if (!parts.some(({ name }) => name === 'announcements')) return false;
  return Object.entries(options.announcements ?? {})
    .flatMap(([name, list]) => readAnnouncements(name, list))
    .map((announcement) => dayMovedBy(announcement, calendar))
    .some((date) => date > days.date[days.length - 1] && date <= endDate);
}

function checkPlausible(
  predictions: readonly Prediction[],
  tomorrow: number,
  history: History,
  fit: Fit,
  cumulative: boolean,
): Warning[] {
  const seen = knownVariances(history);
  const lengths = [5, 22, 250, fit.days];
  const averages = lengths.map((length) => mean(seen.subarray(-length)));
  const highest = Math.max(...averages);
  for (const prediction of predictions) {
    const { horizon } = prediction;
    const daily = prediction.moments().variance / (cumulative ? horizon : 1);
    // A single day far ahead may well stand out: it can be an earnings date.
    const climbs =
      cumulative && horizon >= LONG_HORIZON && daily > LONG_RUN_LIMIT * Math.max(highest, tomorrow);
    const tooHigh =
      (climbs || daily > IMPLAUSIBLE_RATIO * highest) && !hasAnnouncement(fit, history, prediction.endDate);
    const telling = averages.filter((_, i) => LONGEST_REACH * lengths[i] >= horizon);
    // A run of unchanged prices must not make a forecast near 0 look ordinary.
    const lowest = Math.max(Math.min(...telling), averages[3] / 100);
    if (!tooHigh && !(daily < lowest / IMPLAUSIBLE_RATIO)) continue;
    const detail =
      `At the horizon ${horizon} the daily volatility is forecast at ${percent(daily)}, far ` +
      `${tooHigh ? 'above' : 'below'} the window's ${percent(averages[3])}; the last month's is ${percent(averages[1])}. ` +
      'Check the latest prices, and compare with another model.';
    return [{ code: 'implausible_forecast', detail }];
  }
  const extreme = Math.min(tomorrow, averages[0]) > EXTREME_RATIO * averages[3];
  if (!extreme || predictions.every(({ horizon }) => horizon === 1)) return [];
  const detail =
    `Tomorrow's volatility is forecast at ${percent(tomorrow)}, against the window's ${percent(averages[3])}. Beyond one day ` +
    'the result rests on how fast such turmoil fades, of which history has few examples. Compare with another model.';
  return [{ code: 'extreme_volatility', detail }];
}

/** A daily variance as a volatility. */
function percent(variance: number): string {
  return `${(100 * Math.sqrt(variance)).toPrecision(3)}%`;
}
