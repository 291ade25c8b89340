import { hasNight, type History } from '../../realized/history.js';
import { count, quote } from '../../wording.js';
import { estimate, type Estimator } from '../estimator.js';
import type { Filter } from './filter.js';
import type { AutoParameters } from './parameters.js';
import { blendPriors, type PooledPriors } from './priors.js';
import { fitReturnDistribution } from './return-distribution.js';
import { RETURN_TERMS } from './return-terms.js';
import { collectSample } from './sample.js';
import { fitSurpriseDistribution } from './surprise-distribution.js';
import { TERMS } from './terms.js';
import { fitVarianceEquation, logVarianceForecasts } from './variance-equation.js';
import { measureScale } from './window-scale.js';

const SETTLED_DAYS = 250;
/** With fewer past announcements than this, a list's weight may well be off by a factor of two. */
const SETTLED_ANNOUNCEMENTS = 6;

export function fitAuto(window: History, estimator: Estimator, priors: PooledPriors): AutoParameters {
  const days = window.days.length;
  const scale = measureScale(window);
  if (days < SETTLED_DAYS) {
    const detail = `The fit has only ${count(days, 'day')}, so it leans on what is typical of other markets and may not have seen this one's worst days. Use at least ${SETTLED_DAYS}.`;
    estimator.warn('short_history', detail);
  }
  const nightUnknown = lacksNight(window);
  if (nightUnknown) {
    const detail =
      'Most days have rv but no overnight return, so the variance forecast covers trading hours only. Send open and close with each row to include the night.';
    estimator.warn('night_unknown', detail);
  }

  const sample = collectSample(window, scale);
  const [variancePrior, returnPrior] = [priors.variance, priors.return].map((table) =>
    blendPriors(table, sample),
  );
  const variance = fitVarianceEquation(sample, variancePrior, estimator);
  const forecasts = logVarianceForecasts(sample, variance);
  const returns = fitReturnDistribution(sample, forecasts, returnPrior, nightUnknown, estimator);
  const surprise = fitSurpriseDistribution(sample, forecasts.whole, estimator);
  recordAnnouncements(sample.filter, estimator);
  const pooled = {
    variance: {
      constant: variancePrior('constant') + variancePrior('uplift'),
      weights: TERMS.map(({ name }) => variancePrior(name)),
    },
    returns: returns && { weights: RETURN_TERMS.map(({ name }) => returnPrior(name)) },
  };
  return { days, scale, variance, returns, surprise, pooled };
}

/** Whether returns span a night that most days' variances leave out. */
function lacksNight(window: History): boolean {
  const { rv, overnightReturn, length } = window.days;
  let days = 0;
  for (let row = 0; row < length; row++) if (rv[row] >= 0 && Number.isNaN(overnightReturn[row])) days++;
  return hasNight(window) && days > length / 2;
}

/** Shows each list's weight at the window's end, and warns of those that rest on few announcements. */
function recordAnnouncements({ announcements, date }: Filter, estimator: Estimator): void {
  const { lists } = announcements;
  if (lists.length === 0) return;
  const weights = lists.map(({ name, weight }) => estimate(name, weight));
  estimator.record(
    'announcements',
    weights,
    lists.reduce((sum, { observed }) => sum + observed, 0),
  );
  for (const list of lists) {
    if (list.observed >= SETTLED_ANNOUNCEMENTS || announcements.isImpliedAfter(list, date)) continue;
    const detail = `The window holds only ${count(list.observed, 'date')} of the announcements ${quote(list.name)}, so their effect is largely a guess. List at least ${SETTLED_ANNOUNCEMENTS} past dates, or give each coming one an expectedMove.`;
    estimator.warn('few_announcements', detail);
  }
}
