import { Problem } from '../../problem.js';
import type { History } from '../../realized/history.js';
import { count } from '../../wording.js';
import { Filter } from './filter.js';
import { LEAST_DAYS, type Levels } from './readings.js';
import { TERMS } from './terms.js';

/** The first days only fill the memory. */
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

export function collectSample(window: History, levels: Levels): Sample {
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
  const { memory, reading } = filter;
  for (let row = 0; row < days; row++) {
    const t = sample.length;
    const daysSinceClose = date[row] - filter.date;
    filter.writeMarketTerms();
    filter.writeCalendarTerms(date[row], daysSinceClose);
    sample.terms.set(filter.terms, t * TERMS.length);
    sample.logMonth[t] = Math.log(memory.total25.value);
    sample.logYear[t] = Math.log(memory.total250.value);
    sample.afterBreak[t] = Number(daysSinceClose > 1);
    if (!filter.observe(row) || row < WARM_UP_DAYS) continue;
    sample.outcomes[t] = reading.outcome;
    sample.measured[t] = Number(reading.measured);
    sample.returns[t] = reading.return;
    sample.recency[t] = Math.exp((row + 1 - days) / MEMORY_DAYS);
    sample.length++;
  }
  if (sample.length < LEAST_DAYS) {
    const detail = `After its first ${WARM_UP_DAYS} days and without runs of unchanged prices, the window has ${count(sample.length, 'day')} with rv or return, and auto needs ${LEAST_DAYS}. Check that the prices are live, or use the model historical.`;
    throw new Problem('unprocessable', 'no_variation', detail);
  }
  return sample;
}
