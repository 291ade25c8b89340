import { hasNight, type History } from '../../realized/history.js';
import { count } from '../../wording.js';
import type { Model } from '../model.js';
import type { AutoParameters } from './parameters.js';
import { AutoProcess } from './process.js';
import { measureScale } from './day-measures.js';
import { fitReturnDistribution } from './return-distribution.js';
import { collectSample } from './sample.js';
import { fitSurpriseDistribution } from './surprise-distribution.js';
import { fitVarianceEquation } from './variance-equation.js';

const SETTLED_DAYS = 250;

export const auto: Model<AutoParameters> = {
  id: 'auto',
  summary:
    'The default: recent variance, returns and the calendar, with weights shrunk toward what suits most markets, and skewed t returns. It needs rv or return, and uses whatever else the series has.',
  reference: 'volcast, after Corsi (2009) and Hansen (1994)',
  needs: [],
  minimumDays: 30,
  options: [],
  acceptsIdleDays: true,

  fit(window, estimator) {
    const days = window.days.length;
    const levels = measureScale(window);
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

    const sample = collectSample(window, levels);
    const { equation, logForecasts } = fitVarianceEquation(sample, estimator);
    return {
      days,
      levels,
      variance: equation,
      returns: fitReturnDistribution(
        sample,
        { weights: equation.weights, logForecasts },
        nightUnknown,
        estimator,
      ),
      surprise: fitSurpriseDistribution(sample, logForecasts, estimator),
    };
  },

  start: (parameters, history) => new AutoProcess(parameters, history),
};

/** Whether returns span a night that most days' variances leave out. */
function lacksNight(window: History): boolean {
  const { rv, overnightReturn, length } = window.days;
  let days = 0;
  for (let row = 0; row < length; row++) if (rv[row] >= 0 && Number.isNaN(overnightReturn[row])) days++;
  return hasNight(window) && days > length / 2;
}
