import { auto as seriesAuto } from '../../models/auto/model.js';
import { addMultiple } from '../../numerics/columns.js';
import { clamp, meanSquare } from '../../numerics/statistics.js';
import type { Origin } from '../origin.js';
import type { Marginal } from '../scenarios.js';
import { decayingWeights, meanPersistence, type PortfolioModel, weightedScenarios } from './model.js';

const DAYS = 500;
/** Correlations are a blend of the last week's, the last month's and the last year's. The slowest takes the rest. */
const PASSING_MEMORIES = [
  { decay: 0.8, share: 0.25 },
  { decay: 0.97, share: 0.45 },
];
const SLOWEST_DECAY = 0.995;
/** A return counts for at most this many of its recent standard deviations, so that one bad print cannot rule. */
const MOST_DEVIATIONS = 5;
const DEVIATION_DECAY = 0.94;
/** After a calm, the recent variance is taken to be at least this share of that of all the days. */
const LEAST_VARIANCE_SHARE = 0.05;
/** Markets whose closes lie this many hours apart book the same news on different days. */
export const ASYNCHRONOUS_HOURS = 2;
const MOST_DAYS_SUMMED = 5;

function clipped(returns: Float64Array): Float64Array {
  const overall = meanSquare(returns);
  let recent = overall;
  for (let row = 0; row < returns.length; row++) {
    const most = MOST_DEVIATIONS * Math.sqrt(Math.max(recent, LEAST_VARIANCE_SHARE * overall));
    returns[row] = clamp(returns[row], -most, most);
    recent = DEVIATION_DECAY * recent + (1 - DEVIATION_DECAY) * returns[row] * returns[row];
  }
  return returns;
}

/** Sums of `days` days over their root. Their products hold those of nearby days, with the weights of Bartlett's kernel. */
function overlappingSums(returns: Float64Array, days: number): Float64Array {
  const sums = new Float64Array(returns.length);
  for (let lag = 0; lag < days; lag++)
    addMultiple(sums.subarray(lag), 1 / Math.sqrt(days), returns.subarray(0, returns.length - lag));
  return sums;
}

/** The weighted rows from which `auto` takes the members' correlations over a horizon. */
export function jointPast(
  origin: Origin,
  horizon: number,
): { returns: Float64Array[]; weights: Float64Array } {
  const { days, row } = origin;
  const summed = days.hoursBetweenCloses(row) >= ASYNCHRONOUS_HOURS ? Math.min(horizon, MOST_DAYS_SUMMED) : 1;
  const returns = days.members.map((_, member) => {
    const column = clipped(origin.recentReturns(member, DAYS));
    return summed > 1 ? overlappingSums(column, summed) : column;
  });
  const weights = new Float64Array(returns[0].length);
  let rest = 1;
  for (const { decay, share } of PASSING_MEMORIES) {
    // A memory counts for less over a horizon that outlasts it.
    const lasting = share * meanPersistence(decay, horizon);
    addMultiple(weights, lasting, decayingWeights(weights.length, decay));
    rest -= lasting;
  }
  return { returns, weights: addMultiple(weights, rest, decayingWeights(weights.length, SLOWEST_DECAY)) };
}

/** The weighted mean number of a member's own days in a row, so that its holidays are not taken for calm days. */
function ownDaysPerRow({ days, row }: Origin, member: number, weights: Float64Array): number {
  const ownRows = days.ownRows[member].subarray(row + 1 - weights.length, row + 1);
  let total = weights[0];
  for (let at = 1; at < weights.length; at++) total += weights[at] * (ownRows[at] - ownRows[at - 1]);
  return total;
}

export const auto: PortfolioModel<Marginal[]> = {
  id: 'auto',
  summary:
    "The default: each member's own auto forecast, joined by the correlations of their recent returns.",
  reference: 'volcast',
  minimumDays: 30,
  mostDays: DAYS,
  options: [],
  members: { model: seriesAuto.id, part: (forecaster, origin) => forecaster.marginals(origin) },
  scenarios: (origin, parts) =>
    origin.settings.horizons.map((horizon, at) => {
      const { returns, weights } = jointPast(origin, horizon);
      const scenarios = weightedScenarios(
        returns,
        weights,
        parts.map((marginals) => marginals[at]),
      );
      const volatilityGaps = scenarios.spreads.map((spread, member) => {
        const { scale } = scenarios.marginals[member];
        const rows = origin.ownHorizons(member)[at] / ownDaysPerRow(origin, member, weights);
        return scale > 0 ? Math.log(scale / (spread * Math.sqrt(rows))) : 0;
      });
      return { ...scenarios, volatilityGaps };
    }),
};
