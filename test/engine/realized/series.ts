import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { createCalendar } from '../../../src/engine/market/calendars/create.js';
import { allocateMinutes, minuteOf, sliceMinutes } from '../../../src/engine/market/minute-table.js';
import { DEFAULT_SERIES_OPTIONS } from '../../../src/engine/market/series-options.js';
import { isThin, tabulateDays } from '../../../src/engine/realized/day.js';
import { measureDay, tradingDaysIn } from '../../../src/engine/realized/measure-day.js';
import { SHARED } from '../../support/optional.js';

export function seriesOf(given) {
  const options = { ...DEFAULT_SERIES_OPTIONS, ...given };
  return { options, calendar: createCalendar(options) };
}

/** A minute table of prices in time order; `barOpens[i]` marks a bar's open. */
export function minutesOf({ times, prices, barOpens = [] }) {
  const table = allocateMinutes(times.length);
  let row = -1;
  for (let i = 0; i < times.length; i++) {
    if (i === 0 || minuteOf(times[i]) !== minuteOf(times[i - 1])) {
      table.firstTime[++row] = times[i];
      table.firstPrice[row] = prices[i];
      table.flags[row] = barOpens[i] ? 1 : 0;
    }
    table.lastTime[row] = times[i];
    table.lastPrice[row] = prices[i];
    table.flags[row] = (table.flags[row] & 1) | (barOpens[i] ? 2 : 0);
  }
  return sliceMinutes(table, 0, row + 1);
}

/** Measures every day: `all` includes the thin ones, and `history` does not. */
export function measureAll(prices, series) {
  const minutes = minutesOf(prices);
  const [all, final] = [[], []];
  for (const date of tradingDaysIn(minutes, series.calendar)) {
    const measured = measureDay(minutes, date, series, final.at(-1)?.day);
    all.push(measured.day);
    if (!isThin(measured.day.coverage)) final.push(measured);
  }
  const days = tabulateDays(final.map(({ day }) => day));
  return { all, history: { ...series, days, intradayReturns: final.map((day) => day.intradayReturns) } };
}

/** One of the real instruments, with the options that its manifest gives. */
export function realInstrument(symbol) {
  const manifest = JSON.parse(readFileSync(join(SHARED, 'data/manifest.json'), 'utf8'));
  const { file, series } = manifest.find((entry) => entry.symbol === symbol);
  const lines = gunzipSync(readFileSync(join(SHARED, 'data', file)))
    .toString()
    .trim()
    .split('\n')
    .slice(1);
  const times = lines.map((line) => Date.parse(line.slice(0, 20)));
  return { file, options: series, times, prices: lines.map((line) => Number(line.slice(21))) };
}
