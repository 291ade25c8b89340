import { observe } from './observations.mjs';
import { poolReturns, poolVariance } from './pooled.mjs';

/** The price of a change in the VaR, for each `Source`. Higher values give a steadier VaR, and a slower one. */
export const STEADINESS = [0.46, 0.6, 0.55];

/** Adds to each instrument its `observed` days, from fits that start at the given priors. */
export function observeAll(instruments, priors) {
  return instruments.map((instrument) => ({ ...instrument, observed: observe(instrument, priors) }));
}

/**
 * A table like `POOLED_PRIORS`, with each source's column estimated on the instruments that have that source. The
 * columns of sources that are not asked for hold 0.
 */
export function estimatePriors(instruments, sources = [0, 1, 2]) {
  const columns = STEADINESS.map((steadiness, source) => {
    if (!sources.includes(source)) return undefined;
    const observed = instruments.filter((each) => each.source === source).map((each) => each.observed);
    return { variance: poolVariance(observed), return: poolReturns(observed, steadiness) };
  });
  const rowOf = (part, name) => columns.map((column) => Number((column?.[part][name] ?? 0).toFixed(3)));
  const tableOf = (part) =>
    Object.fromEntries(Object.keys(columns[sources[0]][part]).map((name) => [name, rowOf(part, name)]));
  return { variance: tableOf('variance'), return: tableOf('return') };
}
