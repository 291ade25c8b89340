import { ewma as seriesEwma } from '../../models/ewma.js';
import { spreadsOf } from '../scenarios.js';
import { NO_MOVE } from './marginal.js';
import { decayingWeights, type PortfolioModel, weightedScenarios } from './model.js';

/** Days that together have less of the weight than this are left out. */
const NEGLIGIBLE_WEIGHT = 1e-8;
const MOST_DAYS = 2000;

/** Σ_{t+1} = λ Σ_t + (1 − λ) r_t r_t′. Every day ahead has that covariance, so h days have h times it. */
export const ewma: PortfolioModel = {
  id: 'ewma',
  summary: 'Normal log returns with zero means and an exponentially weighted covariance.',
  reference: seriesEwma.reference,
  minimumDays: 30,
  mostDays: MOST_DAYS,
  options: seriesEwma.options,
  scenarios(origin, _parts, { options }) {
    const lambda = Number(options.lambda);
    const days = Math.min(MOST_DAYS, Math.ceil(Math.log(NEGLIGIBLE_WEIGHT) / Math.log(lambda)));
    const returns = origin.days.members.map((_, member) => origin.recentReturns(member, days));
    const weights = decayingWeights(returns[0].length, lambda);
    const spreads = [...spreadsOf(returns, weights)];
    return origin.settings.horizons.map((horizon) =>
      weightedScenarios(
        returns,
        weights,
        spreads.map((spread) => ({ ...NO_MOVE, scale: spread * Math.sqrt(horizon) })),
      ),
    );
  },
};
