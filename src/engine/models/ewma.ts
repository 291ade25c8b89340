import { meanSquare } from '../numerics/statistics.js';
import { estimate } from './estimator.js';
import { type Model, PERCENT_SQUARED } from './model.js';
import type { GarchEquation } from './parts/garch/garch-likelihood.js';
import { GarchProcess } from './parts/garch/garch-process.js';
import { GarchVariance, NO_GARCH } from './parts/garch/garch-variance.js';

/** h_{t+1} = λ h_t + (1 − λ) r_t², with normal returns of mean 0: a GARCH(1,1) with nothing to estimate. */
export const ewma: Model<GarchEquation> = {
  id: 'ewma',
  summary: 'Exponentially weighted mean of squared returns, with normal errors.',
  reference: 'J.P. Morgan and Reuters (1996), RiskMetrics',
  needs: ['return'],
  minimumDays: 30,
  options: [
    {
      name: 'lambda',
      type: 'number',
      summary: 'The daily decay.',
      default: 0.94,
      minimum: 0.5,
      maximum: 0.999,
    },
  ],
  fit({ days }, estimator, options) {
    const lambda = Number(options.lambda);
    estimator.record('ewma', [estimate('lambda', lambda)], days.length);
    const backcast = meanSquare(days.return) * PERCENT_SQUARED;
    const garch = { ...NO_GARCH, alpha: 1 - lambda, beta: lambda, backcast };
    return { mean: [0], garch, variance: [], degreesOfFreedom: null };
  },
  start: (equation, history) => new GarchProcess(equation, new GarchVariance(equation.garch), history),
};
