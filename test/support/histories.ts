import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { createCalendar } from '../../src/engine/market/calendars/create.js';
import { readDate } from '../../src/engine/market/dates.js';
import { DEFAULT_SERIES_OPTIONS, type SeriesOptions } from '../../src/engine/market/series-options.js';
import type { PriceProcess } from '../../src/engine/market/simulator/presets.js';
import { simulatePrices } from '../../src/engine/market/simulator/simulate-prices.js';
import { measureHistory } from '../../src/engine/realized/measure-history.js';
import { SHARED } from './optional.js';

export const REAL_SYMBOLS = ['TQQQ', 'AAPL', 'USDJPY', 'BTCUSD', 'VN30F1M'];

/** Series options with their defaults and their calendar. */
export function seriesOf(given: Partial<SeriesOptions> = { calendar: 'XNYS' }) {
  const options = { ...DEFAULT_SERIES_OPTIONS, ...given };
  return { options, calendar: createCalendar(options) };
}

interface Simulation {
  days?: number;
  seed?: number;
  from?: string;
  preset?: string;
  process?: Partial<PriceProcess>;
  /** The series' sampling by default. */
  stepMinutes?: number;
  /** On XNYS unless they name a calendar or sessions. */
  options?: Partial<SeriesOptions>;
}

/** `{times, prices, truth, series}`: by default 750 days of 5-minute prices on XNYS. */
export function simulatedPrices({
  days = 750,
  seed = 1,
  from = '2015-01-02',
  options,
  ...rest
}: Simulation = {}) {
  const series = seriesOf(options?.sessions ? options : { calendar: 'XNYS', ...options });
  const request = {
    days,
    seed,
    from: readDate(from, 'from'),
    stepMinutes: series.options.samplingMinutes,
    ...rest,
  };
  return { ...simulatePrices({ ...request, calendar: series.calendar }), series };
}

/** A History of simulated prices, with the `truth` of each of its days. */
export function simulatedHistory(simulation: Simulation = {}) {
  const { series, truth, ...prices } = simulatedPrices(simulation);
  return { ...measureHistory(prices, series), truth };
}

/** One of the real instruments, with the options that its manifest gives. Use inside `describeWithRealData`. */
export function realInstrument(symbol: string) {
  const manifest = JSON.parse(readFileSync(join(SHARED, 'data/manifest.json'), 'utf8'));
  const { file, series } = manifest.find((entry) => entry.symbol === symbol);
  const text = gunzipSync(readFileSync(join(SHARED, 'data', file))).toString();
  const lines = text.trim().split('\n').slice(1);
  const times = lines.map((line) => Date.parse(line.slice(0, 20)));
  return { file, options: series, times, prices: lines.map((line) => Number(line.slice(21))) };
}

/** A real instrument's History; `options` replace its manifest's. */
export function realHistory(symbol: string, options: Partial<SeriesOptions> = {}) {
  const instrument = realInstrument(symbol);
  return measureHistory(instrument, seriesOf({ ...instrument.options, ...options }));
}
