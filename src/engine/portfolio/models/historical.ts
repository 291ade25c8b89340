import { drawDays, type PortfolioModel } from './model.js';

const DAYS = 250;

/** Tomorrow is one of the last 250 portfolio days, and a longer horizon is that many independent draws of them. */
export const historical: PortfolioModel = {
  id: 'historical',
  summary: "Today's exposures under the returns of the last 250 portfolio days.",
  reference: 'Market practice',
  minimumDays: DAYS,
  mostDays: DAYS,
  options: [],
  resamples: true,
  scenarios(origin) {
    const { horizons, paths } = origin.settings;
    const past = origin.days.members.map((_, member) => origin.recentReturns(member, DAYS));
    const longest = Math.max(...horizons);
    const draws = longest > 1 ? drawDays(origin, past[0].length, longest) : [];
    const summed = (column: Float64Array, horizon: number): Float64Array => {
      const totals = new Float64Array(paths);
      for (const rows of draws.slice(0, horizon))
        for (let path = 0; path < paths; path++) totals[path] += column[rows[path]];
      return totals;
    };
    return horizons.map((horizon) => ({
      kind: 'sampled',
      returns: horizon === 1 ? past : past.map((column) => summed(column, horizon)),
    }));
  },
};
