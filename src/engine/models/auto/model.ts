import type { Model } from '../model.js';
import { fitAuto } from './fit.js';
import type { AutoParameters } from './parameters.js';
import { POOLED_PRIORS } from './priors.js';
import { AutoProcess } from './process.js';

export const auto: Model<AutoParameters> = {
  id: 'auto',
  summary:
    'The default: recent variance, returns and the calendar, with weights shrunk toward what suits most markets, and skewed t returns. It needs rv or return, and uses whatever else the series has.',
  reference: 'volcast, after Corsi (2009) and Hansen (1994)',
  needs: [],
  minimumDays: 30,
  options: [],
  acceptsIdleDays: true,
  fit: (window, estimator) => fitAuto(window, estimator, POOLED_PRIORS),
  start: (parameters, history) => new AutoProcess(parameters, history),
};
