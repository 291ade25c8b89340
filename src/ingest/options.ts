import type { ReadOptions, SeriesContext } from './contract.js';

/** The options of a request, over those saved on its series. */
export function withSavedOptions(options: ReadOptions, series: SeriesContext): ReadOptions {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return { ...series.saved, ...Object.fromEntries(given) };
}
