import { Problem } from '../problem.js';
import { advise, optionName, type Message } from '../remedy.js';
import { count } from '../wording.js';
import type { BacktestSettings } from './contract.js';

export const MOST_RECORDS = 300_000;
const MOST_PAIR_TESTS = 50_000;
/** Summed over all fits. */
const MOST_DAYS_FITTED = 200_000_000;
/** About an hour of one core. */
const MOST_PATH_STEPS = 50_000_000_000;
/** Finding a quantile over the paths costs about as much as simulating them for this many days. */
const STEPS_PER_QUANTILE = 20;
/** Of one origin; the forecast layer keeps no more. */
const MOST_PATHS_KEPT = 10_000_000;

function refuse(finding: string, remedy: string | Message): never {
  throw new Problem('invalid', 'backtest_too_large', advise`This backtest ${finding}. ${remedy}`);
}

/** Refuses a backtest that would not finish in reasonable time and space. A portfolio fits and simulates each member. */
export function checkSize(settings: BacktestSettings, origins: number, members = 1): void {
  const { models, horizons, confidences, paths, scheme, window, refitEvery } = settings;
  const forecasts = models.length * origins;
  const records = forecasts * horizons.length * confidences.length;
  if (records > MOST_RECORDS) {
    refuse(
      `would make ${count(records, 'record')}, and the limit is ${count(MOST_RECORDS, 'record')}`,
      'Ask for fewer models, horizons or confidences, or a shorter range.',
    );
  }
  // With details, each horizon has five rankings, and four more for each confidence.
  const pairs = ((models.length * (models.length - 1)) / 2) * horizons.length * (5 + 4 * confidences.length);
  if (settings.details && pairs > MOST_PAIR_TESTS) {
    refuse(
      `would make ${count(pairs, 'test')} of pairs of models, and the limit is ${count(MOST_PAIR_TESTS, 'test')}`,
      advise`Ask for fewer models, horizons or confidences, or leave ${optionName('details')} out.`,
    );
  }
  const meanWindow = scheme === 'expanding' ? window + origins / 2 : window;
  const refits = scheme === 'rolling' || scheme === 'expanding';
  const fits = members * (refits ? Math.ceil(forecasts / refitEvery) : models.length);
  if (fits * meanWindow > MOST_DAYS_FITTED) {
    refuse(
      `would make ${count(fits, 'fit')} of about ${count(Math.round(meanWindow), 'day')}, and their product may be ${MOST_DAYS_FITTED / 1e6} million`,
      advise`Raise ${optionName('refitEvery')}, or ask for fewer models, a shorter window or a shorter range.`,
    );
  }
  const quantiles = horizons.filter((horizon) => horizon > 1).length * confidences.length;
  const steps =
    (quantiles > 0 ? members : 1) *
    forecasts *
    paths *
    (Math.max(...horizons) + STEPS_PER_QUANTILE * quantiles);
  if (steps > MOST_PATH_STEPS || paths * horizons.length > MOST_PATHS_KEPT) {
    refuse(
      `would simulate ${count(paths, 'path')} for ${count(horizons.length, 'horizon')} of up to ${count(Math.max(...horizons), 'day')}, ${count(forecasts, 'time')} over, which is too much`,
      'Ask for fewer paths, models or horizons, or a shorter range.',
    );
  }
}
