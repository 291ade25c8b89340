// The package's entry. What is exported here is a promise to programs, so add with care and never take away.
import { Series, type LoadOptions } from './series.js';
import type { Source } from './sources.js';

export { describeModels as listModels } from '../engine/models/registry.js';
export type { ModelDescription } from '../engine/models/fit.js';
export { Problem, type Warning } from '../engine/problem.js';
export { ENGINE_VERSION as version } from '../engine/version.js';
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
