import { Problem } from '../../problem.js';
import type { History } from '../../realized/history.js';
import { count } from '../../wording.js';
import { Filter } from './filter.js';
import { LEAST_DAYS, type WindowScale } from './day-measures.js';
import { TERMS } from './terms.js';

/** The first days only start the moving averages. */
export const WARM_UP_DAYS = 5;
/** A day this far back counts 1/e as much as the latest. */
const MEMORY_DAYS = 600;

/** The window's days as observations, each with what was known the evening before. */
export interface Sample {
  length: number;
  /** A row of `TERMS` for each day. */
  terms: Float64Array;
  /** The log of the month's and of the year's mean variance. */
  logMonth: Float64Array;
  logYear: Float64Array;
  /** 1 after a weekend or a holiday, else 0. */
  afterBreak: Float64Array;
  outcomes: Float64Array;
  /** 1 where the outcome is a realized variance, 0 where it is a squared return. */
  measured: Float64Array;
  returns: Float64Array;
  recency: Float64Array;
}

export function collectSample(window: History, levels: WindowScale): Sample {
  const { date, length: days } = window.days;
  const column = (): Float64Array => new Float64Array(days);
  const sample: Sample = {
    length: 0,
    terms: new Float64Array(days * TERMS.length),
    logMonth: column(),
    logYear: column(),
    afterBreak: column(),
    outcomes: column(),
    measured: column(),
    returns: column(),
    recency: column(),
  };
  const filter = new Filter(window, levels);
  const { averages, measures } = filter;
  for (let row = 0; row < days; row++) {
    const t = sample.length;
    const daysSinceClose = date[row] - filter.date;
    filter.writeMarketTerms();
    filter.writeCalendarTerms(date[row], daysSinceClose);
    sample.terms.set(filter.terms, t * TERMS.length);
    sample.logMonth[t] = Math.log(averages.total25.value);
    sample.logYear[t] = Math.log(averages.total250.value);
    sample.afterBreak[t] = Number(daysSinceClose > 1);
    if (!filter.observe(row) || row < WARM_UP_DAYS) continue;
    sample.outcomes[t] = measures.outcome;
    sample.measured[t] = Number(measures.measured);
    sample.returns[t] = measures.return;
    sample.recency[t] = Math.exp((row + 1 - days) / MEMORY_DAYS);
    sample.length++;
  }
  if (sample.length < LEAST_DAYS) {
    const detail = `After its first ${WARM_UP_DAYS} days and without runs of unchanged prices, the window has ${count(sample.length, 'day')} with rv or return, and auto needs ${LEAST_DAYS}. Check that the prices are live, or use the model historical.`;
    throw new Problem('unprocessable', 'no_variation', detail);
  }
  return sample;
}
