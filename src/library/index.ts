// The package's entry. What is exported here is a promise to programs, so add with care and never take away.
import { Portfolio, type PortfolioOptions, type Positions } from './portfolio.js';
import type { Prices } from './price-files.js';
import { Series, type LoadOptions } from './series.js';
import type { Source } from './sources.js';

export { describeModels as listModels } from '../engine/models/registry.js';
export type { ModelDescription } from '../engine/models/fit.js';
export { Problem, type Warning } from '../engine/problem.js';
export { ENGINE_VERSION as version } from '../engine/version.js';
export type { Portfolio, PortfolioOptions, Positions } from './portfolio.js';
export type { Prices } from './price-files.js';
export type { LoadOptions, Options, ReadOptions, Receipt, Reply, RunOptions, Series } from './series.js';
export { simulate, type Simulation, type SimulationOptions } from './simulate.js';
export type { Source } from './sources.js';

/**
 * Reads prices or daily rows into a series in memory.
 *
 * @example
 * const spy = await loadSeries('spy.csv', { calendar: 'XNYS' });
 * const { results } = await spy.var({ confidence: [0.99], horizon: [1, 10] });
 */
export function loadSeries(source: Source, options: LoadOptions): Promise<Series> {
  return Series.load(source, options);
}

/**
 * Reads a file of many symbols, long or wide, into a series for each.
 *
 * @example
 * const all = await loadManySeries('closes.csv', { calendar: 'XNYS' });
 * for (const [symbol, series] of all) console.log(symbol, (await series.var()).results[0].var);
 */
export function loadManySeries(
  source: Source,
  options: Omit<LoadOptions, 'symbol'>,
): Promise<Map<string, Series>> {
  return Series.loadMany(source, options);
}

/**
 * Reads positions, and the prices of their series, into a portfolio in memory.
 *
 * @example
 * const book = await loadPortfolio('positions.csv', 'prices/', { calendar: 'XNYS' });
 * const { results } = await book.var({ horizon: [1, 10] });
 */
export function loadPortfolio(
  positions: Positions,
  prices: Prices,
  options: PortfolioOptions,
): Promise<Portfolio> {
  return Portfolio.load(positions, prices, options);
}
