import type { Calendar } from '../../engine/market/calendar.js';
import type { DayTable } from '../../engine/realized/day.js';
import { closeTimeOf, stageOf } from '../../engine/realized/row-stage.js';
import { rowFrom } from './day-edits.js';

/**
 * Stamps the rows whose days have not closed with the time now. A `held` row's stamp is kept while it says the same, so
 * that sending a file twice changes nothing.
 */
export function withSentTimes(rows: DayTable, held: DayTable, calendar: Calendar, now: number): DayTable {
  const sentTime = new Float64Array(rows.length).fill(NaN);
  for (let row = rows.length - 1; row >= 0 && now < closeTimeOf(rows.date[row], calendar); row--) {
    const [date, at] = [rows.date[row], rowFrom(held, rows.date[row])];
    const before = (held.date[at] === date && held.sentTime[at]) || now;
    sentTime[row] = stageOf(date, before, calendar) === stageOf(date, now, calendar) ? before : now;
  }
  return { ...rows, sentTime };
}
