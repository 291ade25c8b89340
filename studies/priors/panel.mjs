import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { parseDate } from '../../dist/engine/market/dates.js';
import { Source } from '../../dist/engine/models/auto/day-measures.js';
import { median } from '../../dist/engine/numerics/selection.js';
import { completeDailyRows } from '../../dist/engine/realized/daily-rows.js';
import { blankDay, dayTable, tabulateDays } from '../../dist/engine/realized/day.js';
import { measureHistory } from '../../dist/engine/realized/measure-history.js';
import { readPrices, seriesOf } from '../instruments.mjs';

/** The highest and lowest of fewer prices than this make a poor daily bar. */
const LEAST_INTERVALS = 20;
const BAR_FIELDS = ['date', 'open', 'high', 'low', 'close'];

const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

/** The instruments of a panel's intraday and daily files, each as `{symbol, group, source, history}`. */
export function readPanel(folder) {
  const intraday = readJson(folder, 'manifest.json').map(({ symbol, group, file, series }) => {
    const history = measureHistory(readPrices(join(folder, file)), seriesOf(series));
    return { symbol, group, source: Source.realized, history };
  });
  return [
    ...intraday,
    ...readJson(folder, 'daily', 'manifest.json').flatMap((entry) => readDaily(folder, entry)),
  ];
}

/** A gzipped CSV of `symbol,date` and then prices, which its header names. */
function readDaily(folder, { file, group, series }) {
  const text = gunzipSync(readFileSync(join(folder, 'daily', file))).toString();
  const [header, ...lines] = text.trim().split(/\r?\n/);
  const fields = header.split(',').slice(2);
  const source = fields.includes('high') ? Source.range : Source.return;
  const bySymbol = new Map();
  for (const line of lines) {
    const [symbol, ...cells] = line.split(',');
    if (!bySymbol.has(symbol)) bySymbol.set(symbol, []);
    bySymbol.get(symbol).push(cells);
  }
  const rules = seriesOf(series);
  return [...bySymbol].map(([symbol, rows]) => {
    const days = rows.map(([date, ...prices]) => {
      const day = blankDay(parseDate(date));
      fields.forEach((field, j) => (day[field] = Number(prices[j])));
      return day;
    });
    return {
      symbol,
      group,
      source,
      history: { ...rules, days: completeDailyRows(tabulateDays(days), rules) },
    };
  });
}

/**
 * An intraday instrument as daily closes, and as daily bars where it has enough prices a day. The daily files hold
 * only shares, so these show the priors for daily rows what other markets are like.
 */
export function asDailyRows({ symbol, group, history }) {
  const { days, calendar } = history;
  // The measured prices are already adjusted.
  const rules = { calendar, options: { ...history.options, adjustments: [] } };
  const keeping = (fields, source) => {
    const rows = dayTable(days.length, (field) =>
      fields.includes(field) ? days[field] : new Float64Array(days.length).fill(NaN),
    );
    return { symbol, group, source, history: { ...rules, days: completeDailyRows(rows, rules) } };
  };
  const closes = keeping(['date', 'close'], Source.return);
  return median(days.intervals) < LEAST_INTERVALS ? [closes] : [closes, keeping(BAR_FIELDS, Source.range)];
}
