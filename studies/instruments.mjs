import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { createCalendar } from '../dist/engine/market/calendars/create.js';
import { DEFAULT_SERIES_OPTIONS } from '../dist/engine/market/series-options.js';
import { measureHistory } from '../dist/engine/realized/measure-history.js';

/** Series options with their defaults and their calendar. */
export function seriesOf(given) {
  const options = { ...DEFAULT_SERIES_OPTIONS, ...given };
  return { options, calendar: createCalendar(options) };
}

/** A gzipped CSV of `time,price`, with ISO instants. */
export function readPrices(path) {
  const lines = gunzipSync(readFileSync(path)).toString().trim().split('\n').slice(1);
  const [times, prices] = [new Float64Array(lines.length), new Float64Array(lines.length)];
  lines.forEach((line, row) => {
    const [time, price] = line.split(',');
    times[row] = Date.parse(time);
    prices[row] = Number(price);
  });
  return { times, prices };
}

/**
 * The instruments of a folder's `scoreboard.json`, each with its files from `manifest.json`. An instrument's
 * `history(options)` measures its prices, with `options` in place of the manifest's.
 */
export function readInstruments(folder) {
  const readJson = (name) => JSON.parse(readFileSync(join(folder, name), 'utf8'));
  const manifest = readJson('manifest.json');
  const { design, instruments } = readJson('scoreboard.json');
  return Object.entries(instruments).map(([symbol, { from, to, peers }]) => {
    const { file, series } = manifest.find((entry) => entry.symbol === symbol);
    let prices;
    const history = (options = {}) =>
      measureHistory((prices ??= readPrices(join(folder, file))), seriesOf({ ...series, ...options }));
    return { symbol, history, design: { ...design, from, to }, peers };
  });
}
