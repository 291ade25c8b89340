import type { Origin } from '../origin.js';
import type { MemberForecaster } from './member-forecaster.js';
import { drawDays, type PortfolioModel } from './model.js';

const knownDraws = new WeakMap<Origin, Int32Array[]>();

/** Every member takes the same past days, which keeps their dependence. */
function sharedDraws(origin: Origin, rows: number): Int32Array[] {
  const daysAhead = origin.datesAhead[origin.datesAhead.length - 1] - origin.date;
  const draws = knownDraws.get(origin) ?? drawDays(origin, rows, daysAhead);
  knownDraws.set(origin, draws);
  return draws;
}

/** A member's returns at each horizon. One day ahead, they are all of its residuals at tomorrow's mean and volatility. */
function returnsOf(forecaster: MemberForecaster, origin: Origin, member: number): Float64Array[] {
  const { horizons } = origin.settings;
  const [residuals, ownHorizons] = [forecaster.residuals(origin), origin.ownHorizons(member)];
  const resampled = horizons.some((horizon) => horizon > 1)
    ? forecaster.resampledReturns(origin, residuals, sharedDraws(origin, residuals.length), ownHorizons)
    : [];
  return horizons.map((horizon, at) => {
    if (horizon > 1) return resampled[at];
    const [firstDay, whole] = forecaster.predict(origin, [1, ownHorizons[at]]);
    const mean = ownHorizons[at] * (firstDay?.returnDistribution().mean ?? 0);
    const volatility = Math.sqrt(whole?.moments().variance ?? 0);
    return residuals.map((residual) => mean + volatility * residual);
  });
}

export const filteredHistorical: PortfolioModel<Float64Array[]> = {
  id: 'filtered-historical',
  summary: "The window's joint returns, each rescaled from its day's GARCH volatility to today's.",
  reference: 'Barone-Adesi, Giannopoulos and Vosper (1999)',
  minimumDays: 250,
  mostDays: Infinity,
  options: [],
  members: { model: 'garch', part: returnsOf },
  resamples: true,
  scenarios: ({ settings }, parts) =>
    settings.horizons.map((_, at) => ({ kind: 'sampled', returns: parts.map((part) => part[at]) })),
};
