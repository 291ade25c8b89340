import { Problem } from '../../problem.js';
import type { History } from '../../realized/history.js';
import { count } from '../../wording.js';
import { Filter } from './filter.js';
import { TERMS } from './terms.js';
import { LEAST_DAYS, type WindowScale } from './window-scale.js';

/** The first days only start the moving averages. */
export const WARM_UP_DAYS = 5;
/** A day this far back counts 1/e as much as the latest. */
const MEMORY_DAYS = 600;

const COLUMNS = [
  'rows', // of the window
  'logMonth', // the log of the month's mean variance
  'announced', // the log of the announcements' factor
  'year', // these three are the fields of `MarketState`
  'typical',
  'trend',
  'daysSinceClose',
  'outcomes',
  'sources', // the `Source` of each outcome
  'returns',
  'recency', // the day's weight in the fit, which is 0 up to a break in regime
] as const;

/** The window's days as observations, each with what was known the evening before. */
export interface Sample extends Record<(typeof COLUMNS)[number], Float64Array> {
  length: number;
  /** A row of `TERMS` for each day. */
  terms: Float64Array;
  /** The filter that made the sample, after the window's last day. */
  filter: Filter;
}

export function collectSample(window: History, scale: WindowScale): Sample {
  const { date, length: days } = window.days;
  const filter = new Filter(window, scale);
  const columns = Object.fromEntries(COLUMNS.map((name) => [name, new Float64Array(days)]));
  const sample = { ...columns, length: 0, terms: new Float64Array(days * TERMS.length), filter } as Sample;
  for (let row = 0; row < days; row++) {
    const { averages, measures } = filter;
    const t = sample.length;
    const daysSinceClose = date[row] - filter.date;
    filter.writeMarketTerms();
    filter.writeCalendarTerms(date[row], daysSinceClose, averages.pilotForecast);
    sample.terms.set(filter.terms, t * TERMS.length);
    sample.logMonth[t] = Math.log(averages.total25.value);
    sample.announced[t] = filter.day.announced;
    sample.year[t] = averages.total250.value;
    sample.typical[t] = averages.typicalYears;
    sample.trend[t] = averages.shock10.value;
    sample.daysSinceClose[t] = daysSinceClose;
    if (!filter.observe(row) || row < WARM_UP_DAYS) continue;
    sample.rows[t] = row;
    sample.outcomes[t] = measures.outcome;
    sample.sources[t] = measures.source;
    sample.returns[t] = measures.return;
    sample.recency[t] = Math.exp((row + 1 - days) / MEMORY_DAYS);
    sample.length++;
    if (filter.breakRow === row) sample.recency.fill(0, 0, sample.length);
  }
  if (sample.length < LEAST_DAYS) {
    const detail = `After its first ${WARM_UP_DAYS} days and without runs of unchanged prices, the window has ${count(sample.length, 'day')} with rv or return, and auto needs ${LEAST_DAYS}. Check that the prices are live, or use the model historical.`;
    throw new Problem('unprocessable', 'no_variation', detail);
  }
  return sample;
}
